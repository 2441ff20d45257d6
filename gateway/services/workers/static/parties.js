// The console's card of the parties on the track, and of the trains that they are warned of.

import { api } from "./api.js";
import { mayCommand } from "./commands.js";
import { ask, attempt } from "./desk.js";
import { $, button, list, make, pause, pill, row } from "./dom.js";

const EVERY_MS = 1000;
const TONES = { quiet: "good", passed: "good", advance: "info", countdown: "warn" };

const remove = (words, title, warning, path) =>
  mayCommand && button(`${words}…`, async () => (await ask(title, [warning], words)) && attempt(() => api("DELETE", path), words));

function partyRow({ id, name, from_m, to_m, tracks, stage, causes, battery }) {
  const low = battery !== null && battery < 0.2 && `battery ${Math.round(100 * battery)}%`;
  const notes = [`${((from_m + to_m) / 2000).toFixed(1)} km on ${tracks[0]}`, ...causes, low].filter(Boolean);
  return row([name, make("br"), make("small", {}, notes.join(", "))], [
    pill(stage, TONES[stage] ?? "bad"),
    remove("Sign off", `Sign ${name} off?`, "It gets no more warnings. Make sure first that everybody is off the track.", `parties/${id}`),
  ]);
}

function trainRow({ id, number, block, missing }) {
  const warning = `Its alarms end. Make sure first that ${block} is really empty.`;
  return row([number || "No number", " in ", block, missing && pill("not seen to leave", "warn")], [
    remove("Not there", `Is there no train in ${block}?`, warning, `line/trains/${id}`),
  ]);
}

async function draw(id, path, none, build) {
  const items = await api("GET", path, undefined, 2000).catch(() => null);
  $(id).dataset.empty = items ? none : "Unknown.";
  list($(id), items ?? [], build);
}

while (true) {
  if (!document.hidden) {
    await Promise.all([draw("parties", "parties", "Nobody is at work.", partyRow), draw("movements", "line/trains", "None.", trainRow)]);
  }
  await pause(EVERY_MS);
}
