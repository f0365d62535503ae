// The desk: ties the keyboard, the pointer and the pushes to the list and the dialog.

import * as agenda from "./agenda.js";
import * as dialog from "./dialog.js";
import * as drafts from "./drafts.js";
import { replace } from "./link.js";
import "./menu.js";
import { isPlain, isTyping } from "./shortcuts.js";

const SETTLE_MS = 800;

const page = document.body.dataset;
const { finder } = agenda;
let myLastEntry = 0;
let enterIsWaiting = false;

const menuOf = (train) => `${page.desk}trains/${train}/`;

/** A step that somebody else changed a moment ago is not the one that the user meant. */
function openStep(row) {
  const justChanged = performance.now() - (row.changedAt ?? -SETTLE_MS) < SETTLE_MS;
  if (!justChanged || row.changedBy === myLastEntry) dialog.open(row.dataset.step);
}

function openSelected() {
  enterIsWaiting = myLastEntry > Number(page.number);
  if (enterIsWaiting) return;
  const row = agenda.selectedRow();
  if (row) openStep(row);
  else if (finder.value) dialog.open(menuOf(finder.value));
  else agenda.move(0);
}

function openTrain(train) {
  agenda.find("");
  agenda.select(`train-${train}`);
  if (agenda.selectedRow()) openStep(agenda.selectedRow());
  else dialog.open(menuOf(train));
}

function openMenu() {
  const shown = document.activeElement !== finder && dialog.trainShown();
  const row = agenda.selectedRow();
  if (shown || (!row && finder.value)) dialog.open(menuOf(shown || finder.value));
  else if (row) dialog.open(row.dataset.menu);
}

function backToTheList() {
  dialog.close();
  agenda.find("");
  finder.focus();
}

/** A call that the desk knows of opens its step. For any other, the train's digits come next. */
function takeCall() {
  const call = document.querySelector("#simulation .ringing[data-open]") ?? document.querySelector("#alarms .call");
  if (call) call.click();
  else backToTheList();
}

function discard(address) {
  drafts.discard(address);
  if (drafts.isOpen(address)) dialog.open(address);
}

const ANYWHERE = { Escape: backToTheList, F2: dialog.takeRemedy, F4: takeCall };
const UNLESS_TYPING = { m: openMenu, M: openMenu };
const IN_THE_FINDER = {
  Enter: openSelected,
  ArrowDown: () => agenda.move(1),
  ArrowUp: () => agenda.move(-1),
};

document.addEventListener("keydown", (event) => {
  if (!isPlain(event)) return;
  const { key, target } = event;
  const free = !isTyping(target);
  const inList = target === finder || target === document.body || target.id === "agenda";
  const action = ANYWHERE[key] ?? (free ? UNLESS_TYPING[key] : null) ?? (inList ? IN_THE_FINDER[key] : null);
  if (action) {
    event.preventDefault();
    if (!(event.repeat && key === "Enter")) action();
  } else if ((free || (target.id === "sieve" && !target.value)) && target !== finder && /^\d$/.test(key)) {
    if (dialog.fillsTheScreen()) dialog.close();
    finder.value = "";
    finder.focus();
  }
});

document.addEventListener("click", (event) => {
  const { target } = event;
  const row = target.closest("#agenda > li");
  const train = target.closest(":is(#diagram, #graph) [data-train]")?.dataset.train;
  if (target.closest("[data-open]")) dialog.open(target.closest("[data-open]").dataset.open);
  else if (target.closest("[data-discard]")) discard(target.closest("[data-discard]").dataset.discard);
  else if (target.closest("[data-close]")) backToTheList();
  else if (row) {
    agenda.select(row.id);
    if (target.closest(".more")) dialog.open(row.dataset.menu);
    else openStep(row);
  } else if (train) {
    event.preventDefault();
    openTrain(train);
  }
});

document.getElementById("dialog").addEventListener("htmx:afterSettle", ({ target }) => {
  if (target.id === "verdict" && document.activeElement === document.body) {
    (document.querySelector(".dialog.emergency") ?? finder).focus();
  }
  if (target.id !== "dialog") return;
  const { train, entry, alarm } = target.firstElementChild.dataset;
  if (entry) {
    myLastEntry = Number(entry);
    agenda.find("");
  }
  if (alarm || train) agenda.select(alarm ? `alarm-${alarm}` : `train-${train}`);
  const control = dialog.firstControl() ?? finder;
  control.focus();
  if (control.matches(".scroll :is(input, select)")) control.scrollIntoView({ block: "nearest" });
  if (["driver", "confirmation"].includes(control.name)) control.select();
});

document.addEventListener("board", ({ detail }) => {
  replace("diagram", detail.regions.diagram);
  replace("tail", detail.regions.tail);
  agenda.update(detail.regions.agenda, detail.number);
  if (detail.newJournal) myLastEntry = 0;
  if (detail.changed && detail.number > myLastEntry) dialog.recheck();
  if (enterIsWaiting) openSelected();
});

// Other pages open a dialog here by naming it, or a train for its next step, after the "#".
const [named, train] = location.hash.match(/^#(?:train-(\d+)|\w[\w/]*(?:\?.*)?)$/) ?? [];
if (named) {
  history.replaceState(null, "", page.desk);
  const open = () => (train ? openTrain(train) : dialog.open(page.desk + named.slice(1)));
  document.addEventListener("link", open, { once: true });
}
