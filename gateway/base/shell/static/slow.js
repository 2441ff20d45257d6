// Slow reads. A browser has six connections for all its tabs, so a page keeps one such in flight.

import { get } from "./api.js";
import { pause } from "./dom.js";

const BUSY_PAUSE_MS = 1000;
const MOST_TRIES = 5;

let turn = Promise.resolve();

/** As `get`, in its turn. Resolves to null if `wanted()` has become false by then. */
export function getInTurn(path, wanted = () => true) {
  const answer = turn.then(async () => {
    for (let tries = 1; wanted(); tries++) {
      try {
        return await get(path);
      } catch (refusal) {
        if (refusal.status !== 429 || tries === MOST_TRIES) throw refusal;
        await pause(BUSY_PAUSE_MS);
      }
    }
    return null;
  });
  turn = answer.catch(() => {});
  return answer;
}
