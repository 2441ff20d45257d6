// Keeps a desk page in contact. When that is lost the page says so, and shows nothing as current.

import { get } from "./api.js";
import { $, pause, write } from "./dom.js";
import { follow } from "./stream.js";

const RETRY_MS = 1000;
const UNKNOWN = "Nothing on this page is current.";
const TROUBLES = {
  lost: `Contact lost: the gateway does not answer. ${UNKNOWN}`,
  unreachable: `Contact lost: the control process does not answer. ${UNKNOWN}`,
  stalled: `Contact lost: the control cycle has stalled. ${UNKNOWN}`,
  tripped: `The gateway has dropped every output, and must be restarted. ${UNKNOWN}`,
};

const watchers = [];
let clockMs = null;
let awaited = 0;

/** The time by the gateway's clock; undefined if it has never been heard. */
export const gatewayTime = () => (clockMs === null ? undefined : new Date(Date.now() + clockMs));

/** The latest status, or null. */
export let status = null;

/** Calls back now and with each status; null means that contact is lost. */
export function watch(watcher) {
  watchers.push(watcher);
  watcher(status);
}

/** Fetches what the page cannot work without. Until it has come, the page does not say that it is live. */
export async function needed(path) {
  awaited += 1;
  let found;
  while (!(found = await get(path).catch(() => null))) await pause(RETRY_MS);
  awaited -= 1;
  return found;
}

export function toSignIn() {
  location.assign(`/sign-in?then=${document.body.dataset.page}`);
}

function take(news, contact) {
  status = news;
  document.body.dataset.contact = contact;
  write($("contact-lost"), TROUBLES[contact]);
  write($("contact"), { ok: "Live", tripped: "Tripped" }[contact] ?? "No contact");
  $("contact").dataset.tone = contact === "ok" ? "good" : "bad";
  for (const watcher of watchers) watcher(news);
}

function hear(news, _, signedOut) {
  if (signedOut) toSignIn();
  if (news) clockMs = Date.parse(news.time) - Date.now();
  if (!news || !awaited) take(news, news?.control ?? "lost");
}

// By then every script of the page has said what it needs.
addEventListener("DOMContentLoaded", () => follow("events", "status", hear));
