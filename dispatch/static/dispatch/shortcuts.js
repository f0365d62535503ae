// Single-key shortcuts: a key presses the control whose `data-key` names it.

/** Whether a key typed here is text. The finder takes only digits, so letters there are not. */
export const isTyping = (target) =>
  target.matches("select, textarea, input:not([type=radio], [type=checkbox], #finder)");

export const isPlain = (event) => !(event.ctrlKey || event.altKey || event.metaKey);

document.addEventListener("keydown", (event) => {
  if (!isPlain(event) || isTyping(event.target) || event.key.length !== 1) return;
  const control = document.querySelector(`[data-key="${CSS.escape(event.key.toLowerCase())}"]`);
  if (!control) return;
  event.preventDefault();
  if (!control.hasAttribute("aria-current")) control.click();
});
