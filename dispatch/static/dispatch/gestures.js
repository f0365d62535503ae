// Dragging, pinching and the wheel, each told as a zoom about `x` and a move by `dx` pixels.

const SLACK_PX = 5;
const WHEEL_PX = [1, 30, 300];
const PX_TO_DOUBLE = 350;
const PINCH_GAIN = 4;

export function watchGestures(element, tell) {
  const pointers = new Map();
  let dragged = false;
  const waiting = [];

  const wake = () => waiting.splice(0).forEach((done) => setTimeout(done));

  function grip() {
    const [one, other = one] = pointers.values();
    return { x: (one.x + other.x) / 2, apart: Math.hypot(one.x - other.x, one.y - other.y) };
  }

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    if (!pointers.size) dragged = false;
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
  });

  window.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last || (!dragged && pointers.size === 1 && Math.abs(event.clientX - last.x) < SLACK_PX)) return;
    dragged = true;
    element.classList.add("dragged");
    for (const id of pointers.keys()) element.setPointerCapture(id);
    wake();
    const before = grip();
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    const { x, apart } = grip();
    tell({ zoom: apart && before.apart ? apart / before.apart : 1, x, dx: x - before.x });
  });

  for (const type of ["pointerup", "pointercancel"]) {
    window.addEventListener(type, (event) => {
      pointers.delete(event.pointerId);
      if (pointers.size) return;
      element.classList.remove("dragged");
      wake();
    });
  }

  // A touchpad's pinch comes as a wheel with Ctrl, in small steps.
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    const [across, down] = [event.deltaX, event.deltaY].map((delta) => delta * WHEEL_PX[event.deltaMode]);
    const gain = event.ctrlKey ? PINCH_GAIN : 1;
    if (event.shiftKey || Math.abs(across) > Math.abs(down)) tell({ zoom: 1, x: event.clientX, dx: -(across || down) });
    else tell({ zoom: 2 ** ((-down * gain) / PX_TO_DOUBLE), x: event.clientX, dx: 0 });
  }, { passive: false });

  return {
    /** Replacing what is under a pressed pointer would lose its click. */
    noClickUnderWay: () => (pointers.size && !dragged ? new Promise((done) => waiting.push(done)) : null),
  };
}
