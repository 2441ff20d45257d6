// The tabs of one page share a key, and with it one allowance of reports.

import { keep, recall, secondsSince, stamp } from "./memory.js";

const SHOWN_S = 3;

/** Call it before each report. A hidden tab leaves them to one that is in view. */
export function mayReport(page) {
  if (!document.hidden) return keep(`${page}-shown`, stamp()) || true;
  const shown = recall(`${page}-shown`);
  return !shown || shown.life === performance.timeOrigin || secondsSince(shown) > SHOWN_S;
}
