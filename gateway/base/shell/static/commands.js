// Gives an operator's commands.

import { api } from "./api.js";
import { ask, attempt, tell } from "./desk.js";
import { status } from "./live.js";

export const mayCommand = "operator" in document.body.dataset;

/** Asks first if there is a `warning`. It names the status it was given on, so it cannot act late. */
export async function command(parts, { what, of, warning, done }) {
  if (warning && !(await ask(`${what}: ${of}?`, [warning], what))) return;
  await attempt(async () => {
    const path = parts.map(encodeURIComponent).join("/");
    const { remark } = await api("POST", path, { as_of: status?.time ?? new Date(0) });
    if (remark) tell(`${what} accepted, but ${remark}.`, "warn");
    else tell(done ?? "");
  }, what);
}
