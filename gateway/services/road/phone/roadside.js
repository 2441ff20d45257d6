// Reports a phone's position to the gateway, and turns its notices into alerts.

import { all } from "/static/dom.js";
import { keep, randomText, recall, secondsSince, stamp } from "/terminal/memory.js";

export const everyMs = 500;

const FRESH_S = 5;
const LEAST_SHOWN_S = 5;
const URGENCY = ["crossing-ahead", "stop", "overspeed"];
const DEGREE_M = 111_000;
const DEMO_FROM_M = 280;

const given = new URLSearchParams(location.hash.slice(1)).get("token");
if (given) keep("vehicle-token", given);
history.replaceState(null, "", location.pathname);
const token = given ?? recall("vehicle-token");
let vehicle = randomText(4);
let locate = () => null;
let shown = { notice: null, since: stamp(), key: 0 };

navigator.geolocation?.watchPosition(
  ({ coords: { latitude: lat, longitude: lon, accuracy: accuracy_m, speed, heading } }) => {
    const at = stamp();
    const motion = { speed_kmh: speed === null ? null : speed * 3.6, heading: Number.isFinite(heading) ? heading : null };
    locate = () => ({ fix: { lat, lon, accuracy_m, age_s: secondsSince(at) }, ...motion });
  },
  null,
  { enableHighAccuracy: true, maximumAge: 0 },
);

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

export async function ask() {
  const report = locate();
  if (!report || report.fix.age_s > FRESH_S) return { level: "no_fix", faults: [] };
  const answer = await fetch("/api/v1/road/reports", {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Requested-With": "fumikiri", ...(token && { Authorization: `Bearer ${token}` }) },
    body: JSON.stringify([{ vehicle, ...report }]),
    signal: AbortSignal.timeout(2000),
  });
  if (!answer.ok) return { level: "lost", faults: [(await answer.json()).detail] };
  const rank = (one) => URGENCY.indexOf(one?.notice);
  const [worst] = (await answer.json()).sort((a, b) => rank(b) - rank(a));
  const rises = rank(worst) > rank(shown.notice);
  if (rises || (rank(worst) < rank(shown.notice) && secondsSince(shown.since) >= LEAST_SHOWN_S)) {
    shown = { notice: worst, since: stamp(), key: shown.key + rises };
  }
  const level = ["none", "caution", "warning", "warning"][rank(shown.notice) + 1];
  return { level, notice: shown.notice, faults: [], key: shown.key, sound_s: { caution: 1, warning: 8 }[level], volume: 1 };
}
