// The graph's own page: its keys work wherever the focus is, and dialogs open on the desk.

import { holder, pressKey } from "./graph.js";
import { isPlain, isTyping } from "./shortcuts.js";

const days = document.getElementById("days");
const { desk } = document.body.dataset;
let day = days.elements.day.value;

document.addEventListener("keydown", (event) => {
  if (isTyping(event.target) || !isPlain(event)) return;
  const link = { PageUp: "[rel=prev]", PageDown: "[rel=next]", Home: "#today", Escape: "[data-key=d]" }[event.key];
  if (link) document.querySelector(link)?.click();
  pressKey(event);
});

document.addEventListener("click", ({ target }) => {
  const url = target.closest("[data-open]")?.dataset.open;
  if (url) location.href = `${desk}#${url.slice(desk.length)}`;
});

// Today's page is tomorrow's after midnight.
holder.addEventListener("drawn", ({ detail }) => {
  if (detail.day === day) return;
  days.elements.day.value = day = detail.day;
  days.querySelector("[rel=prev]").search = `day=${detail.before}`;
  days.querySelector("[rel=next]").search = `day=${detail.after}`;
});
