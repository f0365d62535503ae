// A book's page follows the line, and stays at its end while the reader does.

import "./link.js";
import "./shortcuts.js";

const page = document.getElementById("page");
const toTheEnd = () => (page.scrollTop = page.scrollHeight);
let following;

document.addEventListener("board", ({ detail }) => detail.changed && htmx.trigger(page, "recheck"));
page.addEventListener("htmx:beforeSwap", () => {
  following = page.scrollHeight - page.scrollTop - page.clientHeight < 40;
});
page.addEventListener("htmx:afterSwap", () => following && toTheEnd());

document.getElementById("print").addEventListener("click", () => print());
document.getElementById("alarms").addEventListener("click", ({ target }) => {
  if (target.closest("[data-open]")) location.href = document.body.dataset.desk;
});
if (page.hasAttribute("hx-get") && !location.hash) document.fonts.ready.then(toTheEnd);
