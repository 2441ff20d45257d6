// Keeps a desk page in contact. When that is lost the page says so, and shows nothing as current.

import { api } from "./api.js";
import { $, write } from "./dom.js";
import { RETRY_MS, follow } from "./stream.js";

const UNKNOWN = "Nothing on this page is current.";
const TROUBLES = {
  lost: `Contact lost: the gateway does not answer. ${UNKNOWN}`,
  unreachable: `Contact lost: the control process does not answer. ${UNKNOWN}`,
  stalled: `Contact lost: the control cycle has stalled. ${UNKNOWN}`,
  tripped: `The gateway has dropped every output, and must be restarted. ${UNKNOWN}`,
};

const watchers = [];

/** The latest status, or null. */
export let status = null;

/** Calls back now and with each status; null means that contact is lost. */
export function watch(watcher) {
  watchers.push(watcher);
  watcher(status);
}

export function toSignIn() {
  location.assign(`/sign-in?then=${document.body.dataset.page}`);
}

function take(news, contact) {
  status = news;
  document.body.dataset.contact = contact;
  write($("contact-lost"), TROUBLES[contact]);
  write($("contact"), { ok: "Live", waiting: "Connecting", tripped: "Tripped" }[contact] ?? "No contact");
  $("contact").dataset.tone = { ok: "good", waiting: "" }[contact] ?? "bad";
  for (const watcher of watchers) watcher(news);
}

follow("events", "status", (news, lost) => {
  take(news, news?.control ?? (lost ? "lost" : "waiting"));
  const signedOut = (refusal) => refusal.status === 401 && toSignIn();
  if (lost) api("GET", "session", undefined, RETRY_MS).catch(signedOut);
});
