// The link to the server: the socket, its watchdog, and the clock that the heartbeat sets.
// A page's own module imports it, so that its listeners for "board" and "link" miss no frame.

const SILENCE_MS = 3500;
const RETRY_MS = 1000;
const NOT_ALLOWED = 4403;

const page = document.body.dataset;
const clock = document.getElementById("clock");
const railwayTime = new Intl.DateTimeFormat("en-GB", { timeZone: "Europe/Budapest", timeStyle: "medium" });

let socket;
let watchdog;
let connecting;

export const linkIsLost = () => page.link === "lost";

function setLink(state) {
  if (page.link === state) return;
  page.link = state;
  document.getElementById("link-lost").hidden = state !== "lost";
  document.dispatchEvent(new CustomEvent("link"));
}

function expectNews() {
  clearTimeout(watchdog);
  watchdog = setTimeout(giveUp, SILENCE_MS);
}

// A dead connection may never close by itself, so it is dropped without waiting for that.
function giveUp() {
  clearTimeout(watchdog);
  socket.onmessage = socket.onclose = null;
  socket.close();
  setLink("lost");
  clearTimeout(connecting);
  connecting = setTimeout(reconnect, RETRY_MS);
}

// A refused handshake looks like a server that is down, so a plain request tells them apart.
async function reconnect() {
  const options = { method: "HEAD", redirect: "manual", signal: AbortSignal.timeout(SILENCE_MS) };
  const answer = await fetch(page.desk, options).catch(() => null);
  if (answer?.type === "opaqueredirect" || answer?.status === 403) location.reload();
  else connect();
}

function connect() {
  socket = new WebSocket(location.origin.replace(/^http/, "ws") + page.socket);
  socket.onmessage = (message) => hear(JSON.parse(message.data));
  socket.onclose = (closing) => (closing.code === NOT_ALLOWED ? location.reload() : giveUp());
  expectNews();
}

// The link counts as up only once a board has come, so a stale screen is never shown as live.
function hear(frame) {
  expectNews();
  if (frame.now) clock.textContent = railwayTime.format(frame.now);
  if (!frame.regions) return;
  const sameJournal = frame.journal === Number(page.journal);
  if (sameJournal && frame.number < Number(page.number) && page.link === "up") return;
  const changed = !sameJournal || frame.number !== Number(page.number);
  Object.assign(page, { journal: frame.journal, number: frame.number });
  replace("alarms", frame.regions.alarms);
  replace("status", frame.regions.status);
  if (frame.regions.simulation) {
    replace("simulation", frame.regions.simulation);
    htmx.process(document.getElementById("simulation"));
  }
  document.dispatchEvent(new CustomEvent("board", { detail: { ...frame, changed, newJournal: !sameJournal } }));
  setLink("up");
}

const lastHtml = new Map();

/** Swap a region's content if it differs, keeping the focus on the same control. */
export function replace(id, html) {
  if (lastHtml.get(id) === html) return;
  lastHtml.set(id, html);
  const region = document.getElementById(id);
  const focused = region.contains(document.activeElement) && document.activeElement.dataset.open;
  region.innerHTML = html;
  if (focused) region.querySelector(`[data-open="${CSS.escape(focused)}"]`)?.focus();
}

document.addEventListener("htmx:beforeRequest", (event) => linkIsLost() && event.preventDefault());
connect();
