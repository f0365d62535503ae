// The open dialog: loading it, where its focus goes, and keeping its conditions current.

import { listUnfinished } from "./drafts.js";
import { linkIsLost } from "./link.js";
import { hasMoreBelow } from "./overflow.js";
import { clearTrouble } from "./trouble.js";

const PAGE_TURN = 0.8;

const holder = document.getElementById("dialog");
const within = (selector) => holder.querySelector(selector);

export function open(url) {
  if (!linkIsLost()) htmx.ajax("GET", url, { source: holder, target: holder });
}

export function close() {
  clearTrouble();
  holder.replaceChildren(document.getElementById("keys").content.cloneNode(true));
  htmx.process(holder);
  listUnfinished();
}

export const trainShown = () => within(".dialog")?.dataset.train;
export const fillsTheScreen = () => Boolean(within(".emergency, .situation"));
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
  if (field.id === "confirmation") return field.value !== "" && field.value !== field.defaultValue;
  if (field.matches(".choices")) return field.querySelector(":checked");
  if (field.matches(".either > *")) return alternatives().some((each) => each.value);
  return field.type === "checkbox" ? field.checked : field.value;
}

function firstUnanswered() {
  const asked = holder.querySelectorAll(":is(.needed, .either) > :is(input, select), .fields .choices, [data-deliberate]");
  const challenged = within(".challenge") ? [within("#confirmation")] : [];
  const field = [...asked, ...challenged].find((each) => !isAnswered(each));
  return field?.querySelector("input") ?? field;
}

/**
 * The control that wants attention first, or null where the dialog asks nothing more.
 * After a refusal that is the refusal itself, and in an emergency the view, so that Enter does nothing.
 */
export function firstControl() {
  return (
    within(".emergency") ??
    within(".wrong :is(input, select)") ??
    (within(".confirm_read_back") && firstUnanswered()) ??
    within("form .final") ??
    firstUnanswered() ??
    within("form:has(.restored:not([hidden])) .fields input") ??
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
  // What was just typed may have settled a challenge, so the server is asked before the user is.
  if (!next || (next.id === "confirmation" && next !== target)) target.form.requestSubmit();
  else if (next !== target) next.focus();
  else if (next.type !== "checkbox" && next.id !== "confirmation") target.form.requestSubmit();
}

// A hand-over is recorded only once its end has been on the screen. Until then, Record turns the page.
holder.addEventListener("htmx:confirm", (event) => {
  const list = event.target.matches("form:has(.situation)") && within(".scroll");
  if (!list || !hasMoreBelow(list)) return;
  event.preventDefault();
  list.scrollBy(0, list.clientHeight * PAGE_TURN);
});

holder.addEventListener("htmx:afterSettle", ({ target }) => {
  if (target === holder && within(".restored:not([hidden])")) recheck();
  if (document.activeElement.id === "confirmation" && !within(".challenge")) within("[type=submit]").focus();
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
