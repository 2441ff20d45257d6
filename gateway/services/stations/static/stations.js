// The interlocking's cards on the console.

import { command } from "./commands.js";
import { $, all, allow, list, pill, row, write } from "./dom.js";
import { VANISHED_WORDS } from "./lighting.js";
import { watch } from "./live.js";
import { drawRoutes } from "./route-list.js";
import { known } from "./routes.js";
import { drawStanding } from "./standing.js";
import { releaseButton, vanishedIn } from "./vanished.js";
import "./obstacles.js";
import "./walking.js";

const stations = all("[data-station]");

function draw(status) {
  const now = known();
  drawRoutes(status, now);
  const unknown = Object.keys(status?.sections ?? {}).filter((name) => status.sections[name] !== "clear");
  const vanished = unknown.map((name) => [name, vanishedIn(status, name)]).filter(([, state]) => state);
  list($("vanished"), vanished, ([name, state]) =>
    row(`section ${name}`, pill(VANISHED_WORDS[state], state === "releasing" ? "warn" : "bad"), releaseButton(name, state)),
  );
  drawStanding(status, now);
  for (const line of stations) {
    const mode = now?.stations[line.dataset.station] ?? "unknown";
    write(line.querySelector(".pill"), mode);
    line.querySelector(".pill").dataset.tone = { local: "warn", central: "good" }[mode] ?? mode;
    for (const control of all("button", line)) allow(control, ![control.value, "unknown"].includes(mode));
  }
  $("restart-note").hidden = !Object.values(now?.locked ?? {}).includes("restart");
}

for (const line of stations) {
  for (const control of all("button", line)) {
    const words = { what: control.dataset.what, of: line.firstElementChild.textContent };
    const warning = "Agree it first with whoever is at the station's panel.";
    control.onclick = () => command(["stations", line.dataset.station, control.value], { ...words, warning });
  }
}
watch(draw);
