// Talks to the gateway, and keeps sending a press until it has an answer.

import { pause } from "/static/dom.js";
import { keep, randomText, recall, secondsSince, stamp } from "./memory.js";

// The gateway answers a press within 1.5 s, if only to say that it is still at work.
const PATIENCE_MS = 3000;
const RETRY_MS = 1000;
// Retries are quiet and keep their own pace; this bounds the wait for a verdict on a live link.
const VERDICT_GRACE_S = 15;
// An error from another day must not stand between its holder and the button.
const ERROR_SHOWN_S = 300;

/** Resolves to {status, body}; the status is 0 if nothing came back. */
export async function post(path, secret, body) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
  try {
    const response = await fetch(`/api/v1/terminal/${path}`, {
      method: "POST",
      credentials: "omit",
      headers: { Authorization: `Bearer ${secret}`, "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: abort.signal,
    });
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0 };
  } finally {
    clearTimeout(timer);
  }
}

/** One press at a time. It outlives a reload. */
export class Sender {
  /** Null, or {body, at, crossingName, attempts, validS, failures, outcome, reason}. */
  press = recall("press");
  #key;
  #changed;

  constructor(key, changed) {
    this.#key = key;
    this.#changed = changed;
    if (this.press && secondsSince(this.press.at) > this.press.validS + ERROR_SHOWN_S) this.drop();
    if (this.sending) this.#deliver(this.press);
  }

  get sending() {
    return this.press?.outcome === "notifying";
  }

  /** After the set failures the person is sent to the fixed button, but sending goes on. */
  get failed() {
    const press = this.press;
    if (!press || press.outcome === "completed") return false;
    return !this.sending || press.failures >= press.attempts;
  }

  send({ fix, at = stamp() }, view) {
    this.press = {
      body: { id: randomText(16), fix, crossing: view.crossing?.id ?? null },
      at,
      crossingName: view.crossing?.name,
      attempts: view.attempts,
      validS: view.press_valid_s,
      failures: 0,
      outcome: "notifying",
    };
    this.#deliver(this.press);
    keep("press", this.press);
  }

  drop() {
    this.press = null;
    keep("press", null);
  }

  async #deliver(press) {
    while (this.press === press && this.sending) {
      const pace = pause(RETRY_MS);
      const pressed_ago_s = secondsSince(press.at);
      const { status, body } = await post("notifications", this.#key, { ...press.body, pressed_ago_s });
      if (this.press !== press) return;
      if (status === 200) Object.assign(press, { outcome: body.outcome, reason: body.reason });
      else if (status === 401) Object.assign(press, { outcome: "refused", reason: "unregistered" });
      else Object.assign(press, { failures: press.failures + 1, reason: "no-link" });
      const limitS = press.validS + (status === 200 ? VERDICT_GRACE_S : 0);
      if (this.sending && secondsSince(press.at) > limitS) press.outcome = "failed";
      if (!this.sending) press.endedAt = stamp();
      keep("press", press);
      this.#changed();
      await pace;
    }
  }
}
