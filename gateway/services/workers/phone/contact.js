// Reports to the gateway once a second, and works out the stage from what it last heard.

import { aged } from "/terminal/position.js";
import { secondsSince, stamp } from "/terminal/memory.js";
import { call, overdue } from "/terminal/trying.js";

const PATIENCE_MS = 2500;
const SLOW_S = 3;

export class Contact {
  briefing = null;
  signedOff = false;
  answered = false;
  key;
  #line;
  /** When the question was sent that was last answered. */
  #heard = null;
  /** The last fix that the gateway is known to have. */
  #sentFix = null;
  /** The train for which the countdown ran out here, so that no later briefing can resume it. */
  #alarmedFor = null;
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

  /** Until the gateway has said otherwise, a fix is due. */
  get fixDue() {
    return !this.signedOff && !this.#left(this.briefing?.fix_due_in_s);
  }

  /** The fix, if it is fresh and the gateway does not have it yet. */
  unsent(fix) {
    return fix && fix !== this.#sentFix && secondsSince(fix.at) <= this.#line.silence_s ? fix : null;
  }

  /** Every report carries it, until one is answered. */
  reply() {
    this.answered = this.briefing?.wants_answer ?? false;
    this.#replied ??= stamp();
  }

  async report(fix, showing, battery) {
    const [asked, acknowledged] = [stamp(), this.answered];
    const sends = this.unsent(fix);
    const body = { fix: aged(sends), paced: true, has_position: Boolean(fix), showing, acknowledged, alarmed_for: this.#alarmedFor, battery };
    const { status, body: briefing } = await call("POST", "party/report", this.key, body, PATIENCE_MS, true);
    if (status === 401) this.signedOff = true;
    if (status !== 200 || (this.#heard && this.#heard.steady > asked.steady)) return;
    [this.briefing, this.#heard] = [briefing, asked];
    if (sends) this.#sentFix = fix;
    if (acknowledged) this.answered = false;
    if (this.#replied?.steady <= asked.steady) this.#replied = null;
  }

  /** Silence or a late fix adds "leave the track" to a countdown or an alarm, and never ends either. */
  outlook(fix, ownCauses) {
    const { party, announcement, also_alarming: also = [], fix_late_in_s } = this.briefing ?? {};
    const lost = this.signedOff ? ["signed-off"] : this.silentS > this.#line.silence_s ? ["no-server"] : [];
    const late = !this.signedOff && this.#left(fix_late_in_s) === 0 && !this.unsent(fix);
    const unplaced = !fix ? ["no-position"] : late ? ["late-fix"] : [];
    const causes = [...new Set([...lost, ...unplaced, ...ownCauses, ...(party?.causes ?? [])])];
    const alarmInS = this.#left(announcement?.alarm_in_s);
    let stage = party?.stage;
    if (alarmInS === 0) this.#alarmedFor = announcement.train.id;
    else if (stage !== "countdown" || announcement.train.id !== this.#alarmedFor) this.#alarmedFor = null;
    if (this.#alarmedFor !== null) stage = "alarm";
    else if (causes.length && stage !== "alarm" && stage !== "countdown") stage = "do-not-use";
    // While a signal holds the train each briefing starts the count afresh, so it is shown at rest.
    const held = announcement?.held_at && !this.slow;
    return { stage, causes, announcement, also, held, alarmInS: held ? announcement.alarm_in_s : alarmInS, arrivesInS: this.#left(announcement?.arrives_in_s) };
  }

  #left(seconds) {
    return seconds === null || seconds === undefined ? null : Math.max(0, seconds - this.silentS);
  }
}
