// A book's page follows the line, and stays at its end while the reader does.

import "./link.js";
import { isPlain, isTyping } from "./shortcuts.js";

const page = document.getElementById("page") ?? document.querySelector("main");
const toTheEnd = () => (page.scrollTop = page.scrollHeight);
let following;

document.addEventListener("board", ({ detail }) => detail.changed && htmx.trigger(page, "recheck"));
page.addEventListener("htmx:beforeSwap", () => {
  following = page.scrollHeight - page.scrollTop - page.clientHeight < 40;
});
page.addEventListener("htmx:afterSwap", () => following && toTheEnd());

document.querySelector(".strip").addEventListener("click", ({ target }) => {
  const { desk } = document.body.dataset;
  const url = target.closest("[data-open]")?.dataset.open;
  if (url) location.href = `${desk}#${url.slice(desk.length)}`;
});

document.addEventListener("keydown", (event) => {
  const way = { ArrowLeft: "prev", ArrowRight: "next" }[event.key];
  if (way && isPlain(event) && !isTyping(event.target)) document.querySelector(`[rel=${way}]`)?.click();
});

if (page.matches("[hx-get]:is(.journal, .entries)")) document.fonts.ready.then(toTheEnd);
