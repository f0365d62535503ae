// What comes next. The selection follows a row, not a position, and rows hold still under a
// moving pointer, so a push never changes what a click or Enter is about to hit.

const POINTER_REST_MS = 2500;

const list = document.getElementById("agenda");
export const finder = document.getElementById("finder");

let selected = null;
let wanted = [...list.children];
let resting = null;

const visibleRows = () => [...list.children].filter((row) => !row.hidden && !row.matches(".gone"));

export const selectedRow = () => visibleRows().find((row) => row.id === selected);

export function select(id, { scroll = true } = {}) {
  selected = id;
  const row = selectedRow();
  for (const other of list.children) other.setAttribute("aria-selected", other === row);
  if (row) finder.setAttribute("aria-activedescendant", row.id);
  else finder.removeAttribute("aria-activedescendant");
  if (scroll) row?.scrollIntoView({ block: "nearest" });
}

export function move(by) {
  const rows = visibleRows();
  const index = rows.indexOf(selectedRow());
  select(rows[index < 0 ? 0 : Math.min(Math.max(index + by, 0), rows.length - 1)]?.id);
}

function filter() {
  for (const row of list.children) row.hidden = !row.dataset.train.endsWith(finder.value);
  const none = !visibleRows().length;
  document.getElementById("no-match").hidden = !(none && finder.value);
  document.getElementById("no-trains").hidden = !(none && !finder.value);
}

export function find(digits) {
  finder.value = digits.replace(/\D/g, "");
  filter();
  const ownStep = (row) => row.id.startsWith("train-");
  if (finder.value) select((visibleRows().find(ownStep) ?? visibleRows()[0])?.id);
  else if (!selectedRow()) select(visibleRows()[0]?.id);
  else select(selected);
}

export function update(html, entry) {
  const fresh = document.createElement("ul");
  fresh.innerHTML = html;
  wanted = [...fresh.children].map((row) => merge(row, entry));
  for (const row of list.children) row.classList.toggle("gone", !wanted.includes(row));
  if (!resting) arrange();
  filter();
  select(selected, { scroll: false });
}

function merge(fresh, entry) {
  const row = document.getElementById(fresh.id);
  if (!row) return list.appendChild(fresh);
  const stepChanged = row.dataset.step !== fresh.dataset.step;
  if (stepChanged) Object.assign(row, { changedAt: performance.now(), changedBy: entry });
  if (row.innerHTML !== fresh.innerHTML) row.innerHTML = fresh.innerHTML;
  row.className = fresh.className + (stepChanged ? " changed" : "");
  row.dataset.step = fresh.dataset.step;
  return row;
}

function arrange() {
  const rows = [...list.children];
  if (rows.length === wanted.length && rows.every((row, i) => row === wanted[i])) return;
  const top = list.scrollTop;
  list.replaceChildren(...wanted);
  list.scrollTop = top;
}

function release() {
  clearTimeout(resting);
  resting = null;
  arrange();
}

list.addEventListener("pointermove", () => {
  clearTimeout(resting);
  resting = setTimeout(release, POINTER_REST_MS);
});
list.addEventListener("pointerleave", release);
list.addEventListener("animationend", ({ target }) => target.classList.remove("changed"));
finder.addEventListener("input", () => find(finder.value));
find("");
