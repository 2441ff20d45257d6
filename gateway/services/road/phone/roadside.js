// Reports a phone's position to the gateway, and turns its notices into alerts.

import { $, all } from "/static/dom.js";
import { keep, randomText, recall, secondsSince, stamp } from "/terminal/memory.js";
import { Position, aged } from "/terminal/position.js";

export const everyMs = 500;

const FRESH_S = 5;
// For so long after its last fix, it still asks about the place where it was.
const LAST_PLACE_ASKED_S = 120;
const LEAST_SHOWN_S = 5;
const URGENCY = ["crossing-ahead", "stop", "overspeed"];
const DEGREE_M = 111_000;
const DEMO_FROM_M = 280;

const given = new URLSearchParams(location.hash.slice(1)).get("token");
if (given) keep("vehicle-token", given);
history.replaceState(null, "", location.pathname);
const token = given ?? recall("vehicle-token");
let vehicle = randomText(4);
let shown = { notice: null, since: stamp(), key: 0 };
const position = new Position();
/** The last fix outlives a refusal to give more, until the driver says that it is out of date. */
let [last, dismissed] = [null, null];

let locate = () => {
  last = position.current() ?? last;
  if (!last || last === dismissed) return null;
  const { speed, heading } = position.motion;
  return { fix: aged(last), speed_kmh: speed === null ? null : speed * 3.6, heading };
};

$("left").onclick = () => {
  dismissed = last;
  shown = { ...shown, notice: null };
};

/** The demo's car comes from the south, and brakes for the crossing only if it is a slow one. */
for (const choice of all("[data-kmh]")) {
  choice.disabled = false;
  choice.onclick = () => {
    const [crossing, kmh, began] = [JSON.parse(choice.parentElement.dataset.position), Number(choice.dataset.kmh), stamp()];
    vehicle = `demo-${randomText(2)}`;
    locate = () => {
      const southM = Math.max(kmh < 50 ? 40 : -2 * DEMO_FROM_M, DEMO_FROM_M - (kmh / 3.6) * secondsSince(began));
      const fix = { lat: crossing.lat - southM / DEGREE_M, lon: crossing.lon, accuracy_m: 5, age_s: 0 };
      return { fix, speed_kmh: southM === 40 ? 0 : kmh, heading: 0 };
    };
  };
}

const rank = (one) => URGENCY.indexOf(one?.notice);
const levelOf = (notice) => ["none", "caution", "warning", "warning"][rank(notice) + 1];

/** An old fix is reported too, so that a stop is ended by the crossing and not by a lost fix. */
export async function ask() {
  const report = locate();
  if (!report || (report.fix.age_s > LAST_PLACE_ASKED_S && levelOf(shown.notice) !== "warning")) return { level: "no_fix", faults: [] };
  const answer = await fetch("/api/v1/road/reports", {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Requested-With": "fumikiri", ...(token && { Authorization: `Bearer ${token}` }) },
    body: JSON.stringify([{ vehicle, ...report }]),
    signal: AbortSignal.timeout(2000),
  });
  const told = await answer.json();
  if (!locate()) return { level: "no_fix", faults: [] };
  if (answer.ok) take(told.sort((a, b) => rank(b) - rank(a))[0]);
  const [level, blind] = [levelOf(shown.notice), report.fix.age_s > FRESH_S];
  const faults = answer.ok ? [] : [told.detail];
  if (level !== "warning" && !answer.ok) return { level: "lost", faults };
  if (level !== "warning" && blind) return { level: "no_fix", faults: shown.notice ? [`Last seen near ${shown.notice.name}`] : [] };
  if (blind) faults.unshift("No position. This is for where you last were");
  // A phone's microphone has no known scale, so nothing could justify less than full volume.
  return { level, doubtful: blind || !answer.ok, notice: shown.notice, faults, key: shown.key, sound_s: { caution: 1, warning: 8 }[level], volume: 1 };
}

function take(worst) {
  const rises = rank(worst) > rank(shown.notice);
  if (rises || (rank(worst) < rank(shown.notice) && secondsSince(shown.since) >= LEAST_SHOWN_S)) {
    shown = { notice: worst, since: stamp(), key: shown.key + rises };
  }
}
