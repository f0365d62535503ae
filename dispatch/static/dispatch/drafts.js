// What was typed into a dialog comes back when it is opened again, until it is recorded or discarded.

const KEPT_MS = 12 * 60 * 60 * 1000;
const MOST_LISTED = 3;

const page = document.body.dataset;
const holder = document.getElementById("dialog");
const list = document.getElementById("unfinished");
const STORE = `drafts ${page.user} ${page.desk}`;

const openForm = () => holder.querySelector("form.dialog[data-title]");
const addressOf = (form) => form?.getAttribute("action");

function drafts() {
  const stored = Object.entries(JSON.parse(sessionStorage.getItem(STORE) ?? "{}"));
  return Object.fromEntries(stored.filter(([, draft]) => Date.now() - draft.at < KEPT_MS));
}

function store(address, draft) {
  sessionStorage.setItem(STORE, JSON.stringify({ ...drafts(), [address]: draft }));
}

/** A confirmation, and an answer that must be given deliberately, hold only for the moment. */
function keepable(form) {
  const hasDefault = (radio) => form.querySelector(`[name="${radio.name}"][checked]`);
  return [...form.querySelectorAll("input[name], select[name]")].filter(
    (control) =>
      !control.matches("[type=hidden], [name=confirmation], [data-deliberate]") &&
      (control.type !== "radio" || hasDefault(control)),
  );
}

const isTick = (control) => ["checkbox", "radio"].includes(control.type);
const keyOf = (control) => (isTick(control) ? `${control.name}=${control.value}` : control.name);
const valueOf = (control) => (isTick(control) ? control.checked : control.value);

function offered(control) {
  if (control.options) return (control.querySelector("[selected]") ?? control.options[0])?.value;
  return isTick(control) ? control.defaultChecked : control.defaultValue;
}

function keep(form) {
  const earlier = form.dataset.attempted ? (drafts()[addressOf(form)]?.values ?? {}) : {};
  const changed = keepable(form).filter((each) => valueOf(each) !== offered(each) || keyOf(each) in earlier);
  const values = Object.fromEntries(changed.map((each) => [keyOf(each), valueOf(each)]));
  store(addressOf(form), changed.length ? { title: form.dataset.title, at: Date.now(), values } : undefined);
}

function restore(form) {
  const values = drafts()[addressOf(form)]?.values;
  if (!values) return;
  for (const control of keepable(form).filter((each) => keyOf(each) in values)) {
    control[isTick(control) ? "checked" : "value"] = values[keyOf(control)];
  }
  form.querySelector(".restored").hidden = false;
}

function button(text, data) {
  const made = Object.assign(document.createElement("button"), { type: "button", textContent: text });
  Object.assign(made.dataset, data);
  return made;
}

export function listUnfinished() {
  const others = Object.entries(drafts()).filter(([address]) => address !== addressOf(openForm()));
  const newest = others.sort(([, one], [, other]) => other.at - one.at).slice(0, MOST_LISTED);
  const buttons = newest.flatMap(([address, { title }], index) => {
    const resume = button(title.trim(), index ? { open: address } : { open: address, key: "l" });
    if (!index) resume.append(" ", Object.assign(document.createElement("kbd"), { textContent: "L" }));
    const discard = button("✕", { discard: address });
    discard.ariaLabel = discard.title = list.dataset.discardLabel;
    return [resume, discard];
  });
  list.replaceChildren(list.firstElementChild, ...buttons);
  list.hidden = !buttons.length;
}

export function discard(address) {
  store(address, undefined);
  listUnfinished();
}

export const isOpen = (address) => address === addressOf(openForm());

// On the document, it runs after the listeners that fill in one field from another.
document.addEventListener("input", ({ target }) => target.form && target.form === openForm() && keep(target.form));

holder.addEventListener("htmx:afterSwap", ({ target, detail }) => {
  if (target !== holder) return;
  const { verb, path } = detail.requestConfig;
  const form = openForm();
  if (verb === "post" && isOpen(path)) form.dataset.attempted = "yes";
  else {
    if (verb === "post") store(path, undefined);
    if (form) restore(form);
  }
  listUnfinished();
});

listUnfinished();
