// What every desk page has: contact, questions, outcomes and signing out.

import { Refusal, api, watchOverdue } from "./api.js";
import { $, all, make, sentence, write } from "./dom.js";
import { toSignIn } from "./live.js";

const GOOD_NEWS_MS = 6000;
const NO_ANSWER = "The gateway did not answer in time. Do not take it as done. Still waiting…";
let fading = 0;

/** A refusal stays until it is dismissed. */
export function tell(text, tone = "good") {
  clearTimeout(fading);
  $("outcome").dataset.tone = text ? tone : "";
  write($("outcome").firstElementChild, text);
  if (text && tone === "good") fading = setTimeout(tell, GOOD_NEWS_MS);
  document.dispatchEvent(new CustomEvent("told", { detail: { text: text || "", tone } }));
}

watchOverdue((overdue) => {
  if (overdue) tell(NO_ANSWER, "bad");
  else if ($("outcome").firstElementChild.textContent === NO_ANSWER) tell("");
});

/** For Alt with that key. */
export function onShortcut(code, act) {
  addEventListener("keydown", (event) => {
    if (event.code !== code || !event.altKey || event.ctrlKey || event.metaKey || event.repeat) return;
    event.preventDefault();
    act();
  });
}

/** Runs some work, and tells why if it is refused. */
export async function attempt(work, what = "") {
  try {
    return await work();
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    if (refusal.status === 401) toSignIn();
    const lead = what && `${what}${refusal.status ? " refused" : ""}: `;
    tell(sentence(lead + refusal.message), "bad");
  }
}

/** Resolves to the values of any fields among the parts, or to null if it is cancelled. */
export async function ask(title, parts, yes, { cancel = true } = {}) {
  const dialog = $("question");
  if (dialog.open) {
    // Stop trains may interrupt any other question, which is then cancelled.
    await new Promise((closed) => {
      dialog.addEventListener("close", () => setTimeout(closed), { once: true });
      dialog.close();
    });
  }
  write($("question-title"), title);
  write($("question-yes"), yes);
  $("question-body").replaceChildren(...parts.map((p) => (p.nodeType ? p : make("p", {}, p))));
  $("question-no").hidden = !cancel;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answer) => {
    dialog.onclose = () => {
      const values = Object.fromEntries(new FormData(dialog.firstElementChild));
      $("question-body").replaceChildren();
      answer(dialog.returnValue === "yes" ? values : null);
    };
  });
}

export const field = (label, properties) =>
  make("label", {}, label, make("input", { required: true, ...properties }));

export const newPassword = () =>
  field("New password", { name: "password", type: "password", autocomplete: "new-password" });

/** A secret to copy. */
export const secret = (label, value) =>
  field(label, { value, readOnly: true, onfocus: ({ target }) => target.select() });

export function onSubmit(form, work) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(() => work(Object.fromEntries(new FormData(form))));
  });
}

export async function openDemoPhone(event) {
  event.preventDefault();
  // Opened first: a browser allows it only straight after the click.
  const phone = open("", "", "popup,width=400,height=820") ?? window;
  const holder = await api("POST", "holders", { name: "Demo phone" });
  phone.location = (await api("POST", "terminals", { holder: holder.id })).link;
}

$("question-no").onclick = () => $("question").close();
$("outcome").lastElementChild.onclick = () => tell("");
$("sign-out").onclick = () => attempt(() => api("DELETE", "session").then(toSignIn));
for (const link of all("[data-demo-phone]")) link.onclick = (e) => attempt(() => openDemoPhone(e));
