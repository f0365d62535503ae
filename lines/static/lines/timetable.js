// The import's pages: refuse a file that is too large before sending it, and show the progress.
const MEGABYTE = 1024 * 1024;
const POLL_MS = 400;
const form = document.getElementById("timetable-import");
const progress = document.getElementById("import-progress");
const refusal = document.getElementById("too-large");
let polling;

function tooLarge() {
  const file = form.elements.file?.files[0];
  if (!file) return false;
  const limit = Number(refusal.dataset[/\.zip$/i.test(file.name) ? "archive" : "table"]);
  refusal.textContent = refusal.dataset.text
    .replace("{size}", Math.ceil(file.size / MEGABYTE))
    .replace("{limit}", limit / MEGABYTE);
  refusal.hidden = file.size <= limit;
  return !refusal.hidden;
}

async function poll() {
  // The page that replaces this one cuts the request off.
  const answer = await fetch(form.dataset.progress).then((r) => r.json()).catch(() => ({}));
  if (answer.part) progress.querySelector("progress").value = answer.part;
}

form.addEventListener("change", tooLarge);
form.addEventListener("submit", (event) => {
  if (polling || tooLarge()) return event.preventDefault();
  progress.hidden = false;
  polling = setInterval(poll, POLL_MS);
});
addEventListener("pageshow", () => {
  polling = clearInterval(polling);
  progress.hidden = true;
});
