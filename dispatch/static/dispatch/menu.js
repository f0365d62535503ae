// A menu of steps: letters narrow it down, the arrows move in it, and Enter opens the marked one.

const holder = document.getElementById("dialog");

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const steps = () => [...holder.querySelectorAll(":is(.usual, .groups, .standing) button")];
const shown = () => steps().filter((button) => !button.hidden);

/** 2 where the title begins with the letters, 1 where it has them all, 0 where it does not. */
function likeness(button, typed) {
  const text = folded(button.textContent.trim());
  return text.startsWith(typed) ? 2 : Number(typed.split(" ").every((word) => text.includes(word)));
}

function sift(typed) {
  for (const button of steps()) button.hidden = !likeness(button, typed);
  const best = shown().find((button) => likeness(button, typed) === 2) ?? shown()[0];
  for (const button of steps()) button.classList.toggle("marked", button === best);
  holder.querySelector("#no-step").hidden = Boolean(best);
}

function move(from, by) {
  const buttons = shown();
  const here = buttons.indexOf(from.id === "sieve" ? holder.querySelector(".marked") : from);
  buttons.at((here + by) % buttons.length)?.focus();
}

function moveAcross(from, by) {
  const column = from.closest(".groups section");
  if (!column) return move(from, by);
  const columns = [...new Set(shown().map((button) => button.closest(".groups section")))];
  columns[columns.indexOf(column) + by]?.querySelector("button:not([hidden])").focus();
}

const ON_A_STEP = {
  ArrowDown: (from) => move(from, 1),
  ArrowUp: (from) => move(from, -1),
  ArrowRight: (from) => moveAcross(from, 1),
  ArrowLeft: (from) => moveAcross(from, -1),
};
const IN_THE_SIEVE = {
  ArrowDown: ON_A_STEP.ArrowDown,
  ArrowUp: ON_A_STEP.ArrowUp,
  Enter: () => holder.querySelector(".marked")?.click(),
};

holder.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const action = target.id === "sieve" ? IN_THE_SIEVE[key] : steps().includes(target) && ON_A_STEP[key];
  if (!action) return;
  event.preventDefault();
  if (!(event.repeat && key === "Enter")) action(target);
});
holder.addEventListener("input", ({ target }) => target.id === "sieve" && sift(folded(target.value).trim()));
holder.addEventListener("htmx:afterSwap", () => holder.querySelector("#sieve") && sift(""));
