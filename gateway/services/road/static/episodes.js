// The console's card of road vehicles that were too fast.

import { get } from "./api.js";
import { $, list, pause, row, toSeconds } from "./dom.js";

const EVERY_MS = 2000;

while (true) {
  const episodes = document.hidden ? null : await get("road/episodes?limit=5").catch(() => null);
  $("episodes").dataset.empty = episodes ? "None." : "Unknown.";
  list($("episodes"), episodes ?? [], ({ time, crossing, vehicle, speed_kmh, limit_kmh }) =>
    row(toSeconds(time), crossing, vehicle ?? "forgotten", `${speed_kmh} km/h, limit ${limit_kmh}`),
  );
  await pause(EVERY_MS);
}
