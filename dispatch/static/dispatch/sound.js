// The alarm's sound. It loops in the audio thread, because a hidden tab's timers may sleep for a minute.

/** Each beep of a sound as its pitch in hertz, its start and its length in seconds. */
const SOUNDS = {
  ignored: { everyS: 1, beeps: [[1320, 0, 0.35]] },
  danger: { everyS: 1, beeps: [[1100, 0, 0.3], [760, 0.35, 0.3]] },
  new: { everyS: 1.5, beeps: [[880, 0, 0.35]] },
  call: { everyS: 3, beeps: [[600, 0, 0.15], [600, 0.25, 0.15]] },
};
const LOUDNESS = 0.15;

const button = document.getElementById("sound-off");
const audio = "listens" in document.body.dataset ? new AudioContext() : null;
let playing = {};

function recording({ everyS, beeps }) {
  const rate = audio.sampleRate;
  const buffer = new AudioBuffer({ length: everyS * rate, sampleRate: rate });
  const samples = buffer.getChannelData(0);
  for (const [pitch, start, length] of beeps) {
    for (let i = 0; i < length * rate; i++) {
      samples[Math.floor(start * rate) + i] = LOUDNESS * Math.sign(Math.sin((2 * Math.PI * pitch * i) / rate));
    }
  }
  return buffer;
}

/** Play the most urgent of these sounds over and over, or nothing if there is none. */
export function play(names) {
  const name = Object.keys(SOUNDS).find((each) => names.includes(each));
  if (!audio || name === playing.name) return;
  playing.source?.stop();
  const source = name && new AudioBufferSourceNode(audio, { buffer: recording(SOUNDS[name]), loop: true });
  playing = { name, source };
  source?.connect(audio.destination);
  source?.start();
}

// A browser may play nothing before the page's first key or click, so the page says so.
if (audio) {
  const tell = () => (button.hidden = audio.state === "running");
  audio.addEventListener("statechange", tell);
  setTimeout(tell, 500);
  for (const gesture of ["keydown", "click"]) document.addEventListener(gesture, () => audio.resume());
}
