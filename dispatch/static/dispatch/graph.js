// The train graph: which hours are looked at, and fetching their drawing. The server draws;
// until its answer is here, the last drawing is slid and stretched to fit.

import { watchGestures } from "./gestures.js";
import { linkIsLost } from "./link.js";
import { isPlain } from "./shortcuts.js";

const ZOOM = 1.5;
const STEP = 0.2;
const REST_MS = 60;
const PATIENCE_MS = 10000;
const SMALLEST_REM = 15;

export const holder = document.getElementById("graph");
const notes = document.getElementById("graph-notes");
const buttons = holder.parentElement.querySelectorAll("[data-view]");
const remembered = `graph-span ${location.pathname}`;

const following = () => ({ span: Number(sessionStorage.getItem(remembered)) || holder.dataset.hours * 3600 });

/** In seconds. Without a `start` it follows the clock; without a `span` too, it is the whole day. */
let view = holder.dataset.hours ? following() : {};
let fetching = false;
let outdated = false;
let resting;

const svg = () => holder.querySelector("svg");
const drawn = () => Object.fromEntries(Object.entries(svg().dataset).map(([key, value]) => [key, Number(value)]));

function shown() {
  const { start, end, behind } = drawn();
  const span = view.span ?? end - start;
  return { start: view.start ?? start + (end - start - span) * behind, span };
}

/** The share of the time axis that lies left of a point on the screen. */
function shareAt(clientX) {
  const { left, right } = drawn();
  const box = svg().getBoundingClientRect();
  return (((clientX - box.left) / box.width) * svg().viewBox.baseVal.width - left) / (right - left);
}

/** Zoom about a share of the axis, and move by a share of it. */
function change({ zoom = 1, about, by = 0 }) {
  if (!svg()) return;
  const { first, last, shortest } = drawn();
  const old = shown();
  const span = Math.round(Math.min(Math.max(old.span / zoom, shortest), last - first));
  if (view.span && !view.start && about === undefined && !by) {
    sessionStorage.setItem(remembered, span);
    return look({ span });
  }
  const start = old.start + (old.span - span) * (about ?? 0.5) + span * by;
  look({ start: Math.round(Math.min(Math.max(start, first), last - span)), span });
}

function look(wanted) {
  view = wanted;
  fit();
  resting ??= setTimeout(() => {
    resting = null;
    redraw();
  }, REST_MS);
}

function fit() {
  const mode = view.start ? "" : view.span ? "now" : "day";
  for (const button of buttons) {
    if (!button.dataset.key) button.setAttribute("aria-pressed", button.dataset.view === mode);
  }
  if (!svg()) return;
  const { start, end, left, right } = drawn();
  const wanted = shown();
  const stretch = (end - start) / wanted.span;
  const shift = left * (1 - stretch) + ((start - wanted.start) / wanted.span) * (right - left);
  svg().classList.toggle("stretched", Math.abs(stretch - 1) > 0.01);
  svg().style.setProperty("--unstretch", 1 / stretch);
  for (const group of svg().querySelectorAll(".moving")) {
    group.setAttribute("transform", `matrix(${stretch} 0 0 1 ${shift} 0)`);
  }
}

/** One request at a time; whatever changes meanwhile leads to one more. */
async function redraw() {
  outdated = fetching;
  if (fetching || !holder.clientWidth || linkIsLost()) return;
  fetching = true;
  const scale = parseFloat(getComputedStyle(holder).fontSize) / SMALLEST_REM;
  const [width, height] = [holder.clientWidth, holder.clientHeight].map((px) => Math.max(Math.round(px / scale), 200));
  const query = new URLSearchParams({ ...view, width, height, day: holder.dataset.day ?? "" });
  const options = { redirect: "error", signal: AbortSignal.timeout(PATIENCE_MS) };
  const html = await fetch(`${holder.dataset.url}?${query}`, options)
    .then((answer) => (answer.ok ? answer.text() : null))
    .catch(() => null);
  await gestures.noClickUnderWay();
  document.getElementById("graph-stale").hidden = html !== null;
  if (html) show(html);
  fetching = false;
  if (outdated) redraw();
}

function show(html) {
  const fresh = document.createElement("template");
  fresh.innerHTML = html;
  const [drawing, legend] = fresh.content.children;
  const focused = holder.contains(document.activeElement) && document.activeElement.dataset.run;
  holder.replaceChildren(drawing);
  if (!legend.isEqualNode(notes.firstElementChild)) notes.replaceChildren(legend);
  if (focused) (holder.querySelector(`[data-run="${focused}"]`) ?? holder).focus({ preventScroll: true });
  fit();
  holder.dispatchEvent(new CustomEvent("drawn", { detail: drawing.dataset }));
}

function chooseTrain(by) {
  const runs = [...holder.querySelectorAll(".run[href]:has(text)")];
  const index = runs.indexOf(document.activeElement);
  const first = runs.find((run) => run.dataset.train) ?? runs[0];
  (index < 0 ? first : runs.at((index + by) % runs.length))?.focus({ preventScroll: true });
}

const VIEWS = {
  in: () => change({ zoom: ZOOM }),
  out: () => change({ zoom: 1 / ZOOM }),
  day: () => look({}),
  now: () => look(holder.dataset.hours ? following() : {}),
};
const KEYS = {
  ArrowLeft: () => change({ by: -STEP }),
  ArrowRight: () => change({ by: STEP }),
  ArrowUp: () => chooseTrain(-1),
  ArrowDown: () => chooseTrain(1),
  "=": VIEWS.in,
  Home: VIEWS.now,
  End: VIEWS.day,
};

export function pressKey(event) {
  if (event.defaultPrevented || !isPlain(event) || !KEYS[event.key]) return;
  event.preventDefault();
  KEYS[event.key]();
}

const gestures = watchGestures(holder, ({ zoom, x, dx }) => {
  if (svg()) change({ zoom, about: shareAt(x - dx), by: shareAt(x - dx) - shareAt(x) });
});

for (const button of buttons) button.addEventListener("click", VIEWS[button.dataset.view]);
holder.addEventListener("keydown", pressKey);
// The pointer takes the focus from nothing, so a half-filled dialog keeps its cursor.
for (const each of [holder, ...buttons]) each.addEventListener("mousedown", (event) => event.preventDefault());
// A board comes with each entry and each minute, and after the link was lost.
document.addEventListener("board", () => look(view));
new ResizeObserver(() => look(view)).observe(holder);
