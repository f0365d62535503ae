// Whatever scrolls says so while there is more below, and nothing is hit that has only just moved.

const SLACK_PX = 4;
const SETTLE_MS = 600;

const page = document.body.dataset;
const scrolling = () => document.querySelectorAll("#dialog .scroll, #alarm-area");

export const hasMoreBelow = (box) => box.scrollHeight - box.scrollTop - box.clientHeight > SLACK_PX;

function mark() {
  for (const box of scrolling()) {
    if (hasMoreBelow(box)) box.dataset.more = page.more;
    else delete box.dataset.more;
  }
}

for (const event of ["scroll", "toggle", "htmx:afterSettle", "board"]) {
  document.addEventListener(event, () => requestAnimationFrame(mark), { capture: true });
}
window.addEventListener("resize", mark);

// The alarm strip grows with its alarms, and then moves all that is under it.
let stripHeight;
let movedAt = -SETTLE_MS;
new ResizeObserver(([{ contentRect }]) => {
  if (stripHeight !== undefined && stripHeight !== contentRect.height) movedAt = performance.now();
  stripHeight = contentRect.height;
}).observe(document.querySelector(".strip"));

// A button with `data-settles` takes the place of the one that was just pressed.
let shownAt = -SETTLE_MS;
document.addEventListener("htmx:afterSwap", ({ target, detail }) => {
  if (target.id === "dialog" && detail.requestConfig.verb === "post") shownAt = performance.now();
});

document.addEventListener("click", (event) => {
  const { target, detail: byPointer } = event;
  const since = Math.max(byPointer && target.closest("main") ? movedAt : -SETTLE_MS, target.closest("[data-settles]") ? shownAt : -SETTLE_MS);
  if (performance.now() - since >= SETTLE_MS) return;
  event.preventDefault();
  event.stopPropagation();
}, { capture: true });
