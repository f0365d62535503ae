// Single-key shortcuts: a key presses the control whose `data-key` names it.

/** Whether a key typed here is text. The finder takes only digits, so letters there are not. */
export const isTyping = (target) =>
  target.matches("select, textarea, input:not([type=radio], [type=checkbox], #finder)");

export const isPlain = (event) => !(event.ctrlKey || event.altKey || event.metaKey);

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isText = isTyping(target) && !(key === "?" && target.id === "sieve");
  if (!isPlain(event) || isText || key.length !== 1) return;
  const control = document.querySelector(`[data-key="${CSS.escape(key.toLowerCase())}"]:not(.gone *)`);
  if (!control) return;
  event.preventDefault();
  if (!control.hasAttribute("aria-current")) control.click();
});

const help = document.getElementById("help");
document.getElementById("ask-help").addEventListener("click", () => help.showModal());
// While the list of keys is open, none of them reaches the page under it.
help.addEventListener("keydown", (event) => {
  event.stopPropagation();
  if (event.key === "?") help.close();
});
