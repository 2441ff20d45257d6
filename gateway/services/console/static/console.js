// The console: lights the track diagram and the cards, and gives commands.

import { api } from "./api.js";
import { command } from "./commands.js";
import { $, all, allow, list, pause, pill, row, toSeconds, write } from "./dom.js";
import { light } from "./lighting.js";
import { watch } from "./live.js";
import { stopTrains } from "./stop-trains.js";
import "./viewport.js";

// The journal reaches the disk a moment after the step.
const JOURNAL_LAG_MS = 500;

const TONES = {
  road: { open: "good", "failed-to-lower": "bad", "not-proved-down": "bad", "failed-to-raise": "bad" },
  lights: { off: "good" },
  barriers: { up: "good" },
  chain: { armed: "good", starting: "warn", "picking-up": "warn", otherwise: "bad" },
  escalation: { off: "good", otherwise: "bad" },
  pbr: { up: "good", otherwise: "bad" },
  erpr: { up: "good", otherwise: "bad" },
};
const COMMANDS = {
  reset: {
    what: "Reset",
    warning: "Trains may run again, and the road may open. Make sure first that the crossing is clear.",
    done: "Reset accepted.",
  },
  close: {
    what: "Hold closed",
    warning: "The road closes, and stays closed until the hold is ended.",
    done: "The road is held closed.",
  },
  release: {
    what: "End the hold",
    warning: "The road opens if no train is coming. Make sure first that the work is over.",
    done: "The hold is ended.",
  },
};

const cards = all("section[data-crossing]");
const names = new Map(cards.map(({ dataset }) => [dataset.crossing, dataset.name]));
const nameOf = (subject) => names.get(subject) ?? subject;
let sectionsSeen = null;

function show(element, state, tone) {
  if (element.dataset.state !== state) Object.assign(element.dataset, { state, tone });
  write(element.firstElementChild, state);
}

function drawCrossings(now) {
  for (const place of cards) {
    const crossing = now?.crossings[place.dataset.crossing];
    for (const part of all("[data-shows]", place)) {
      const state = crossing?.[part.dataset.shows] ?? "unknown";
      const tones = TONES[part.dataset.shows];
      show(part, state, state === "unknown" ? state : (tones[state] ?? tones.otherwise ?? "warn"));
    }
    for (const control of all("[data-command]", place)) {
      const apt = { close: !crossing?.held, release: crossing?.held, reset: true }[control.dataset.command];
      allow(control, control.dataset.command === "emergency" || (now?.control === "ok" && apt));
    }
  }
}

function drawLinks(now) {
  for (const line of all("[data-link]")) {
    const link = now?.links[line.dataset.link];
    const [state, trip, failures] = all("td", line);
    write(state.firstElementChild, link ? (link.up ? "up" : "lost") : "unknown");
    state.firstElementChild.dataset.tone = link ? (link.up ? "good" : "bad") : "unknown";
    write(state.lastElementChild, link?.fault);
    write(trip, link?.up && link.round_trip_ms !== null && `${link.round_trip_ms.toFixed(1)} ms`);
    write(failures, link && `${link.failures} of ${link.polls}`);
  }
}

async function drawWarningTimes(now) {
  const sections = now && cards.length > 0 && !document.hidden && JSON.stringify(now.sections);
  if (sections === sectionsSeen || !(sectionsSeen = sections)) return;
  await pause(JOURNAL_LAG_MS);
  if (sections !== sectionsSeen) return;
  const times = await api("GET", "warning-times?limit=6", undefined, 1000).catch(() => null);
  if (!times) return void (sectionsSeen = null);
  list($("warning-times"), times, ({ time, crossing, seconds, short }) => {
    const text = `${seconds.toFixed(1)} s`;
    return row(toSeconds(time), nameOf(crossing), short ? pill(`${text}, too short`, "bad") : text);
  });
}

for (const card of cards) {
  for (const control of all("[data-command]", card)) {
    control.onclick = () => {
      const [{ crossing, name }, verb] = [card.dataset, control.dataset.command];
      if (verb === "emergency") stopTrains([[crossing, name]]);
      else command(["crossings", crossing, verb], { of: name, ...COMMANDS[verb] });
    };
  }
}
[light, drawCrossings, drawLinks, drawWarningTimes].forEach(watch);
