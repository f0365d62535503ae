// An alarm sounds on every live page until this desk acknowledges it, and higher once it is ignored.

const EVERY_MS = 1000;
const PITCH_HZ = { new: 880, ignored: 1320 };

const button = document.getElementById("sound-off");
let audio;

function beep(pitch) {
  const tone = new OscillatorNode(audio, { type: "square", frequency: pitch });
  tone.connect(new GainNode(audio, { gain: 0.15 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.35);
}

// A browser may play nothing before the page's first key or click, so the page says so.
function sound() {
  const alarm = document.querySelector("#alarms [data-sounds=ignored]") ?? document.querySelector("#alarms [data-sounds]");
  if (alarm || "listens" in document.body.dataset) audio ??= new AudioContext();
  button.hidden = !audio || audio.state === "running";
  if (alarm && button.hidden) beep(PITCH_HZ[alarm.dataset.sounds]);
}

for (const gesture of ["keydown", "click"]) document.addEventListener(gesture, () => audio?.resume());
setInterval(sound, EVERY_MS);
