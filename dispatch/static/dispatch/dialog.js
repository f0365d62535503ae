// The open dialog: loading it, where its focus goes, and keeping its conditions current.

import { linkIsLost } from "./link.js";
import { clearTrouble } from "./trouble.js";

const holder = document.getElementById("dialog");
const within = (selector) => holder.querySelector(selector);

export function open(url) {
  if (!linkIsLost()) htmx.ajax("GET", url, { source: holder, target: holder });
}

export function close() {
  clearTrouble();
  holder.replaceChildren(document.getElementById("keys").content.cloneNode(true));
  htmx.process(holder);
}

export const trainShown = () => within(".dialog")?.dataset.train;
export const takeRemedy = () => within(".remedy")?.click();

/** Only the conditions are fetched again, so nothing typed is touched. */
export function recheck() {
  const verdict = within("#verdict");
  const remedyHasFocus = document.activeElement.matches(".remedy");
  if (verdict && !remedyHasFocus && !within("form.htmx-request")) htmx.trigger(verdict, "recheck");
}

/** A chainage and a place are alternatives, so either one answers for both. */
const alternatives = () => [...holder.querySelectorAll(".either > :is(input, select)")];

function isAnswered(field) {
  if (field.matches(".choices")) return field.querySelector(":checked");
  if (field.matches(".either > *")) return alternatives().some((each) => each.value);
  return field.type === "checkbox" ? field.checked : field.value;
}

function firstUnanswered() {
  const asked = holder.querySelectorAll(":is(.needed, .either) > :is(input, select), .fields .choices, [data-deliberate]");
  const field = [...asked].find((each) => !isAnswered(each));
  return field?.querySelector("input") ?? field;
}

/**
 * The control that wants attention first, or null where the dialog asks nothing more.
 * After a refusal that is the refusal itself: a remedy may free a section, so Enter never takes it.
 */
export function firstControl() {
  return (
    within(".wrong :is(input, select)") ??
    (within(".confirm_read_back") && firstUnanswered()) ??
    within("form .final") ??
    firstUnanswered() ??
    within(".procedure .due button") ??
    within(".check_in [name=driver]") ??
    within("[type=submit]") ??
    within("#sieve, .groups button")
  );
}

/** Enter ticks a choice and goes on to whatever is still unanswered; after the last, it records. */
function enter(event) {
  const { target } = event;
  if (target.matches("button") || !target.form) return;
  event.preventDefault();
  if (target.type === "radio") target.checked = true;
  const next = firstUnanswered();
  if (next && next !== target) next.focus();
  else if (next?.type !== "checkbox") target.form.requestSubmit();
}

// What was typed into a dialog that was left unrecorded comes back when it is opened again.
const drafts = new Map();
const KEPT = "[name=note], [name=text], [name=subject]";

holder.addEventListener("input", ({ target }) => {
  if (target.matches(KEPT)) drafts.set(`${target.form.action} ${target.name}`, target.value);
});

holder.addEventListener("htmx:afterSwap", ({ target, detail }) => {
  if (target !== holder) return;
  const sent = detail.requestConfig.verb === "post" && new URL(detail.requestConfig.path, location).href;
  for (const key of drafts.keys()) if (sent && key.startsWith(`${sent} `)) drafts.delete(key);
  for (const input of holder.querySelectorAll(KEPT)) {
    input.value ||= drafts.get(`${input.form.action} ${input.name}`) ?? "";
  }
});

holder.addEventListener("keydown", (event) => {
  if (event.key === "Enter") event.repeat ? event.preventDefault() : enter(event);
});

holder.addEventListener("change", ({ target }) => target.closest(".confirm_read_back") || recheck());

// A spot that was only offered gives way to the one that the user enters.
holder.addEventListener("input", ({ target }) => {
  if (!target.matches(".either > *")) return;
  for (const other of alternatives()) {
    const asOffered = other.options ? other.selectedOptions[0]?.defaultSelected : other.value === other.defaultValue;
    if (other !== target && asOffered) other.value = "";
  }
});

// A name from a list fills in what belongs to it. Another driver never inherits a telephone number.
holder.addEventListener("input", ({ target }) => {
  delete target.dataset.filled;
  const phone = target.name === "driver" && target.form.elements.phone;
  if (phone && [phone.defaultValue, phone.dataset.filled].includes(phone.value)) phone.value = "";
  const known = [...(target.list?.options ?? [])].find((option) => option.value === target.value);
  const other = known && target.form.elements[known.dataset.field];
  if (other && !other.value) other.value = other.dataset.filled = known.dataset.fills;
});

document.addEventListener("link", () => {
  for (const button of holder.querySelectorAll("[type=submit]")) {
    button.setAttribute("aria-disabled", linkIsLost());
  }
});
