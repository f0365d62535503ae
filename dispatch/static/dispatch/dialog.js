// The open dialog: loading it, where its focus goes, and keeping its conditions current.

import { linkIsLost } from "./link.js";

const holder = document.getElementById("dialog");
const trouble = document.getElementById("trouble");
const within = (selector) => holder.querySelector(selector);

export function open(url) {
  if (!linkIsLost()) htmx.ajax("GET", url, { source: holder, target: holder });
}

export function close() {
  trouble.hidden = true;
  holder.replaceChildren(document.getElementById("keys").content.cloneNode(true));
}

export const trainShown = () => within(".dialog")?.dataset.train;
export const takeRemedy = () => within(".remedy")?.click();

/** Only the conditions are fetched again, so nothing typed is touched. */
export function recheck() {
  const verdict = within("#verdict");
  const remedyHasFocus = verdict?.contains(document.activeElement);
  if (verdict && !remedyHasFocus && !within("form.htmx-request")) htmx.trigger(verdict, "recheck");
}

/** The control that wants attention first, or null where the dialog asks nothing more. */
export function firstControl() {
  const unanswered = [...holder.querySelectorAll(".needed :is(input, select), .fields .choices")]
    .find((field) => (field.matches(".choices") ? !field.querySelector(":checked") : !field.value));
  return (
    within(".wrong :is(input, select)") ??
    within(".final .remedy") ??
    unanswered?.querySelector("input") ??
    unanswered ??
    within("[name=standing]:not(:checked)") ??
    within(".fields [name=at]") ??
    within("[type=submit]") ??
    within(".groups button")
  );
}

/** Enter ticks a choice and goes on to whatever is still unanswered; after the last, it records. */
function enter(event) {
  const { target } = event;
  if (target.matches("button") || !target.form) return;
  event.preventDefault();
  if (target.matches("[type=radio], [name=standing]")) target.checked = true;
  const next = firstControl();
  const stillOpen = next !== target && next.closest(".needed, .choices") && !next.closest(".wrong");
  if (stillOpen) next.focus();
  else target.form.requestSubmit();
}

function moveInMenu(event, by) {
  const buttons = [...holder.querySelectorAll(".groups button")];
  if (!buttons.includes(event.target)) return;
  event.preventDefault();
  buttons.at((buttons.indexOf(event.target) + by) % buttons.length).focus();
}

function moveBetweenColumns(event, sibling) {
  event.target.closest(".groups section")?.[sibling]?.querySelector("button").focus();
}

holder.addEventListener("keydown", (event) => {
  if (event.key === "Enter") event.repeat ? event.preventDefault() : enter(event);
  if (event.key === "ArrowDown") moveInMenu(event, 1);
  if (event.key === "ArrowUp") moveInMenu(event, -1);
  if (event.key === "ArrowRight") moveBetweenColumns(event, "nextElementSibling");
  if (event.key === "ArrowLeft") moveBetweenColumns(event, "previousElementSibling");
});

holder.addEventListener("change", ({ target }) => target.closest(".confirm_read_back") || recheck());

holder.addEventListener("input", ({ target }) => {
  const known = [...(target.list?.options ?? [])].find((option) => option.value === target.value);
  if (known && !target.form.phone.value) target.form.phone.value = known.dataset.phone;
});

holder.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.target !== holder) return;
  const { forbidden, loggedOut, unanswered } = trouble.dataset;
  trouble.textContent = { 401: loggedOut, 403: forbidden }[detail.xhr.status] ?? unanswered;
  trouble.hidden = Boolean(detail.successful);
});

document.addEventListener("link", () => {
  for (const button of holder.querySelectorAll("[type=submit]")) {
    button.setAttribute("aria-disabled", linkIsLost());
  }
});
