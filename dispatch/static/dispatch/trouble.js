// Says why the dialog got no answer. It claims that nothing was recorded only where that is certain.

import { linkIsLost } from "./link.js";

const holder = document.getElementById("dialog");
const trouble = document.getElementById("trouble");
const texts = trouble.dataset;

// Forms that may have been recorded. That a later attempt failed outright does not settle it.
const inDoubt = new WeakSet();

function say(text, source) {
  trouble.textContent = inDoubt.has(source) ? texts.inDoubt : text;
  trouble.hidden = false;
}

/** The server's own word that it did nothing, or undefined. */
function refusal(xhr) {
  const explained = [413, 429].includes(xhr.status) || xhr.getResponseHeader("Forgalom-Recorded") === "no";
  const plain = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  return explained && plain ? xhr.responseText : { 401: texts.loggedOut, 403: texts.forbidden }[xhr.status];
}

export function clearTrouble() {
  trouble.hidden = true;
}

holder.addEventListener("htmx:beforeRequest", ({ detail }) => {
  if (detail.target === holder && linkIsLost()) say(texts.unsent, detail.elt);
});

holder.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.target !== holder) return;
  if (detail.successful) return clearTrouble();
  const refused = refusal(detail.xhr);
  if (!refused && detail.requestConfig.verb === "post") inDoubt.add(detail.elt);
  say(refused ?? texts.unanswered, detail.elt);
});
