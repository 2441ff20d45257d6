// Keeps a desk page in contact. When that is lost the page says so, and shows nothing as current.

import { api } from "./api.js";
import { $, write } from "./dom.js";

// The gateway speaks twice a second.
const SILENCE_MS = 2500;
const RETRY_MS = 1000;
const UNKNOWN = "Nothing on this page is current.";
const TROUBLES = {
  lost: `Contact lost: the gateway does not answer. ${UNKNOWN}`,
  unreachable: `Contact lost: the control process does not answer. ${UNKNOWN}`,
  stalled: `Contact lost: the control cycle has stalled. ${UNKNOWN}`,
  tripped: `The gateway has dropped every output, and must be restarted. ${UNKNOWN}`,
};

const watchers = [];
let source = null;
let timer = 0;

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

function take(news, contact = news?.control ?? "lost") {
  status = news;
  document.body.dataset.contact = contact;
  write($("contact-lost"), TROUBLES[contact]);
  write($("contact"), { ok: "Live", waiting: "Connecting", tripped: "Tripped" }[contact] ?? "No contact");
  $("contact").dataset.tone = { ok: "good", waiting: "" }[contact] ?? "bad";
  const count = news?.alarms.length ?? 0;
  $("alarm-count").hidden = !count;
  write($("alarm-count"), count === 1 ? "1 alarm" : `${count} alarms`);
  for (const watcher of watchers) watcher(news);
}

function after(milliseconds, then) {
  clearTimeout(timer);
  timer = setTimeout(then, milliseconds);
}

function connect() {
  source?.close();
  source = new EventSource("/api/v1/events");
  source.addEventListener("status", ({ data }) => {
    after(SILENCE_MS, lose);
    take(JSON.parse(data));
  });
  source.onerror = lose;
  after(SILENCE_MS, lose);
}

function lose() {
  source.close();
  take(null);
  after(RETRY_MS, connect);
  api("GET", "session", undefined, RETRY_MS).catch((refusal) => refusal.status === 401 && toSignIn());
}

// A browser allows six connections to one host, so a hidden tab gives its own up.
document.addEventListener("visibilitychange", () => {
  if (!document.hidden) return connect();
  source?.close();
  clearTimeout(timer);
  take(null, "waiting");
});
if (!document.hidden) connect();
