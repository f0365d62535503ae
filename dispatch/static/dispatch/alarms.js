// An alarm sounds on every live page until it is acknowledged. The tabs of one browser share that.
// A detector's alarm has no key here: it is acknowledged in its panel, and the journal records that.

import "./overflow.js";
import { play } from "./sound.js";

const page = document.body.dataset;
const strip = document.getElementById("alarms");
const button = document.getElementById("acknowledge");
const STORE = `acknowledged ${page.user} ${page.desk}`;

const alarms = () => [...strip.querySelectorAll("[data-sounds]")];
const acknowledged = () => JSON.parse(localStorage.getItem(STORE) ?? "[]");

/** The entry with which each alarm appeared on this page. */
const arrivedWith = new Map();
let myLastEntry;

function sound() {
  const heard = acknowledged();
  const unheard = alarms().filter((alarm) => !heard.includes(alarm.dataset.alarm));
  for (const alarm of alarms()) alarm.classList.toggle("unheard", unheard.includes(alarm));
  button.hidden = !unheard.length;
  play(unheard.map((alarm) => alarm.dataset.sounds));
}

/** An alarm that has ended is forgotten, so that it sounds again if it comes back. */
function acknowledge(chosen) {
  const heard = acknowledged();
  const keys = alarms().filter((alarm) => chosen(alarm) || heard.includes(alarm.dataset.alarm));
  localStorage.setItem(STORE, JSON.stringify(keys.map((alarm) => alarm.dataset.alarm).filter(Boolean)));
  sound();
}

/** What the user has just recorded is no news to them. A danger must be before their eyes too. */
function isKnown(alarm) {
  const isTheirOwn = myLastEntry !== undefined && arrivedWith.get(alarm.dataset.alarm) === myLastEntry;
  return isTheirOwn && (!alarm.matches(".danger") || document.querySelector(".dialog.emergency"));
}

document.addEventListener("board", ({ detail }) => {
  const keys = alarms().map((alarm) => alarm.dataset.alarm);
  for (const key of arrivedWith.keys()) if (!keys.includes(key)) arrivedWith.delete(key);
  for (const key of keys) if (!arrivedWith.has(key)) arrivedWith.set(key, detail.number);
  acknowledge(isKnown);
});

document.addEventListener("htmx:afterSettle", ({ target }) => {
  if (target.id !== "dialog") return;
  const shown = target.firstElementChild;
  if (shown.dataset.entry) myLastEntry = Number(shown.dataset.entry);
  acknowledge((alarm) => isKnown(alarm) || (shown.matches(".emergency") && alarm.matches(".danger")));
});

strip.addEventListener("click", ({ target }) => acknowledge((alarm) => alarm.contains(target)));

button.addEventListener("click", () => {
  acknowledge(() => true);
  strip.querySelector(".unheard")?.click();
});

window.addEventListener("storage", sound);
sound();
