// Reports to the gateway once a second, and works out the stage from what it last heard.

import { aged } from "/terminal/position.js";
import { secondsSince, stamp } from "/terminal/memory.js";
import { call, overdue } from "/terminal/trying.js";

const PATIENCE_MS = 2500;
const SLOW_S = 3;
const DEGREE_M = 111_320;

export class Contact {
  briefing = null;
  signedOff = false;
  answered = false;
  key;
  #line;
  /** When the question was sent that was last answered. */
  #heard = null;
  #sentFix = null;
  /** When "We have heard" was pressed, until the gateway has answered since. */
  #replied = null;

  constructor(key, line) {
    [this.key, this.#line] = [key, line];
  }

  get silentS() {
    return this.#heard ? secondsSince(this.#heard) : Infinity;
  }

  get slow() {
    return this.silentS > SLOW_S;
  }

  get replyUnanswered() {
    return !this.signedOff && overdue(this.#replied);
  }

  /** Every report carries it, until one is answered. */
  reply() {
    this.answered = this.briefing?.wants_answer ?? false;
    this.#replied ??= stamp();
  }

  async report(fix, showing, battery) {
    const [asked, acknowledged] = [stamp(), this.answered];
    const sends = fix && (!this.briefing || this.briefing.wants_fix || this.#differs(fix));
    const body = { fix: sends ? aged(fix) : null, has_position: Boolean(fix), showing, acknowledged, battery };
    const { status, body: briefing } = await call("POST", "party/report", this.key, body, PATIENCE_MS, true);
    if (status === 401) this.signedOff = true;
    if (status !== 200 || (this.#heard && this.#heard.steady > asked.steady)) return;
    [this.briefing, this.#heard] = [briefing, asked];
    if (sends) this.#sentFix = fix;
    if (acknowledged) this.answered = false;
    if (this.#replied?.steady <= asked.steady) this.#replied = null;
  }

  /** Silence adds "leave the track" to a countdown or an alarm, and never ends either. */
  outlook(ownCauses) {
    const { party, announcement } = this.briefing ?? {};
    const lost = this.signedOff ? ["signed-off"] : this.silentS > this.#line.silence_s ? ["no-server"] : [];
    const causes = [...new Set([...lost, ...ownCauses, ...(party?.causes ?? [])])];
    const left = (seconds) => (seconds === null || seconds === undefined ? null : Math.max(0, seconds - this.silentS));
    let stage = party?.stage;
    if (left(announcement?.alarm_in_s) === 0) stage = "alarm";
    else if (causes.length && stage !== "alarm" && stage !== "countdown") stage = "do-not-use";
    return { stage, causes, announcement, arrivesInS: left(announcement?.arrives_in_s) };
  }

  #differs(fix) {
    const old = this.#sentFix;
    if (!old || fix.accuracy_m > this.#line.worst_accuracy_m) return true;
    const east = (((fix.lon - old.lon + 540) % 360) - 180) * Math.cos((fix.lat * Math.PI) / 180);
    return DEGREE_M * Math.hypot(fix.lat - old.lat, east) > this.#line.moved_m;
  }
}
