// Sounds the alarms that wait to be seen, by the highest priority among them.

import { Tones } from "./tones.js";

const VOLUME = 0.2;
const pips = (count, hertz) => Array(count).fill([[hertz, 0.14], [0, 0.1]]).flat();
const CALLS = {
  critical: { everyMs: 2000, notes: Array(3).fill([[988, 0.25], [740, 0.25]]).flat() },
  high: { everyMs: 4000, notes: pips(3, 880) },
  medium: { everyMs: 8000, notes: pips(2, 660) },
  low: { everyMs: 20_000, notes: pips(1, 523) },
};

const tones = new Tones();
// Of several tabs that could sound, one is enough.
const otherTabs = new BroadcastChannel("alarm sound");
let heard = { atMs: -Infinity, of: [] };
otherTabs.onmessage = ({ data }) => (heard = { atMs: performance.now(), of: data });

export const canSound = () => tones.ready;

/** Call it often. `waiting` has a name for each alarm, and a new one sounds at once. */
export function sound(priority, waiting) {
  if (!waiting.length) {
    if (heard.of.length) tones.stop();
    heard.of = [];
    return;
  }
  const { everyMs, notes } = CALLS[priority];
  const due = performance.now() - heard.atMs >= everyMs || waiting.some((one) => !heard.of.includes(one));
  if (!due || !tones.ready) return;
  heard = { atMs: performance.now(), of: waiting };
  otherTabs.postMessage(waiting);
  tones.stop();
  tones.play(notes, VOLUME);
}

export const testSound = () => tones.wake().then(() => heard.of.length || tones.play(CALLS.low.notes, VOLUME));

/** Tries at once, as a browser may remember a click on the last page, and then at each gesture. */
export function wakeSound(woken) {
  const wake = () => tones.ready || tones.wake().then(woken, () => {});
  for (const type of ["pointerup", "keydown"]) addEventListener(type, wake, true);
  wake();
}
