// Gives an operator's commands.

import { api } from "./api.js";
import { ask, attempt, field, tell } from "./desk.js";
import { make } from "./dom.js";
import { status } from "./live.js";

const UNCONFIRMED = 428;

export const mayCommand = "operator" in document.body.dataset;

/** It names the status that it was given on, so it cannot act late. */
const post = (parts, more) =>
  api("POST", parts.map(encodeURIComponent).join("/"), { as_of: status?.time ?? new Date(0), ...more });

function report({ remark }, { what, done }) {
  if (remark) tell(`${what} accepted, but ${remark}.`, "warn");
  else tell(done ?? "");
}

export const reasonField = () => field("Reason", { name: "reason", maxLength: 200, pattern: ".*\\S.*", autocomplete: "off" });

/** Asks first if there is a `warning`. `more` goes with it, such as a reason. */
export async function command(parts, words, more) {
  const { what, of, warning } = words;
  if (warning && !(await ask(`${what}: ${of}?`, [warning], what))) return;
  await attempt(async () => report(await post(parts, more), words), what);
}

/** Asks for a reason, and then shows what the gateway wants the operator to vouch for. */
export async function countedCommand(parts, words) {
  const { what, of } = words;
  const said = await ask(`${what}: ${of}`, [reasonField()], "Next");
  if (!said) return;
  await attempt(async () => {
    const first = await post(parts, said).catch((refusal) => {
      if (refusal.status !== UNCONFIRMED) throw refusal;
      return refusal.answer;
    });
    if (!first.confirmation) return report(first, words);
    // A box to tick, so that a double click cannot pass through both steps.
    const tick = make("label", { className: "inline" }, make("input", { type: "checkbox", required: true }), "I vouch for this");
    const recorded = `It is counted, and journalled under your name with the reason: ${said.reason}`;
    if (!(await ask(`${what}: ${of}?`, [first.vouch, recorded, tick], what))) return;
    report(await post(parts, { ...said, confirmation: first.confirmation }), words);
  }, what);
}
