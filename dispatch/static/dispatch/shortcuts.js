// Single-key shortcuts: a key presses the control whose `data-key` names it.
// A function key does so from inside a text field too, and the open dialog has the first claim.

/** Whether a key typed here is text. The finder takes only digits, so letters there are not. */
export const isTyping = (target) =>
  target.matches("select, textarea, input:not([type=radio], [type=checkbox], #finder)");

export const isPlain = (event) => !(event.ctrlKey || event.altKey || event.metaKey);

const NEVER_TEXT_IN = { sieve: "?", confirmation: "t" };

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isText = isTyping(target) && NEVER_TEXT_IN[target.id] !== key.toLowerCase();
  const isFunctionKey = /^F\d$/.test(key);
  if (!isPlain(event) || !(isFunctionKey || (key.length === 1 && !isText))) return;
  const named = `[data-key="${CSS.escape(isFunctionKey ? key : key.toLowerCase())}"]:not(.gone *)`;
  const control = document.querySelector(`#dialog ${named}`) ?? document.querySelector(named);
  if (!control) return;
  event.preventDefault();
  if (!event.repeat && !control.hasAttribute("aria-current")) control.click();
});

const help = document.getElementById("help");
document.getElementById("ask-help").addEventListener("click", () => help.showModal());
// While the list of keys is open, only those for an alarm reach the page under it.
help.addEventListener("keydown", (event) => {
  const isForAnAlarm = ["F8", "F9"].includes(event.key);
  if (!isForAnAlarm) event.stopPropagation();
  if (isForAnAlarm || event.key === "?") help.close();
});
