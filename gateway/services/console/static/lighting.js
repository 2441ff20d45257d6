// Lights the track diagram. It only shows: it gives no command and asks nothing of the gateway.

import { all, write } from "./dom.js";

const LETTERS = { red: "R", yellow: "Y", "double yellow": "YY", green: "G", dark: "×", unknown: "?" };
const LIES = { normal: "N", reverse: "R", moving: "moving", failed: "failed", unknown: "?" };
const SHUNT_WORDS = { red: "stop", yellow: "proceed", green: "proceed" };
const VANISHED_WORDS = { lost: "train vanished", doubted: "axle count lost", releasing: "releasing" };
const TONES = { pbr: { up: "good", unknown: "unknown" }, erpr: { up: "good", unknown: "unknown" } };

export const partOf = ({ dataset }) =>
  ["signal", "end", "points", "section"].map((kind) => ({ kind, name: dataset[kind] })).find((p) => p.name);

function vanishedIn(status, section) {
  const states = ["presence", "counter-doubt"].map((table) => status?.machines[`${table}/${section}`]);
  return Object.keys(VANISHED_WORDS).find((state) => states.includes(state)) ?? null;
}

function drawPart(element, status, now) {
  const { kind, name } = partOf(element);
  const blocked = now?.blocks.includes(`${kind}/${name}`) ?? false;
  let words = "";
  if (kind === "signal") {
    words = element.dataset.state = now?.signals[name] ?? "unknown";
    const isShunt = "shunt" in element.dataset;
    if (words === "yellow" && now.double_yellow.includes(name)) words = "double yellow";
    write(element.querySelector(".letter"), isShunt && words in SHUNT_WORDS ? "" : LETTERS[words]);
    if (isShunt) words = `shunt, ${SHUNT_WORDS[words] ?? words}`;
    const subsidiary = element.querySelector(".subsidiary");
    if (subsidiary) {
      subsidiary.dataset.state = now?.subsidiaries[name] ?? "unknown";
      words += `, subsidiary ${subsidiary.dataset.state}`;
    }
  } else if (kind === "points") {
    const { lie = "unknown", locked } = now?.points[name] ?? {};
    Object.assign(element.dataset, { state: lie, lock: locked ? "route" : "" });
    write(element.querySelector("tspan"), LIES[lie]);
    words = [element.dataset.tag, lie, locked && "locked"].filter(Boolean).join(", ");
  } else if (kind === "section") {
    const lock = (element.dataset.lock = now && status.authorised.includes(name) ? "authority" : (now?.locked[name] ?? ""));
    words = (status?.sections[name] ?? "unknown") + (lock && `, locked by ${lock}`);
    if (status?.working.berths[name] === "standing") words += ", at a stand";
    const vanished = vanishedIn(status, name);
    if (vanished) words += `, ${VANISHED_WORDS[vanished]}`;
  }
  element.toggleAttribute("data-blocked", blocked);
  if (element.role === "button") {
    element.ariaLabel = [`${kind} ${name}`, words, blocked && (kind === "section" ? "possession" : "reminder")].filter(Boolean).join(", ");
  }
}

/** Shows a status as `GET /status` gives it. With null, everything is unknown. */
export function light(status) {
  const now = status?.control === "ok" ? status.interlocking : null;
  for (const section of all("[data-section]")) {
    const name = section.dataset.section;
    const state = (section.dataset.state = status?.sections[name] ?? "unknown");
    const words = section.querySelector("tspan, span");
    if (words) write(words, status?.working.berths[name] === "standing" ? "standing" : state);
  }
  for (const place of all(".track [data-crossing]")) {
    for (const part of all("[data-shows]", place)) {
      const state = status?.crossings[place.dataset.crossing]?.[part.dataset.shows] ?? "unknown";
      Object.assign(part.dataset, { state, tone: TONES[part.dataset.shows]?.[state] ?? "bad" });
      if (part.querySelector("tspan")) write(part.querySelector("tspan"), state);
    }
  }
  for (const element of all(".track :is([data-signal], [data-end], [data-points], [data-section])")) drawPart(element, status, now);
  for (const distant of all(".track [data-distant]")) {
    distant.dataset.state = now?.distants[distant.dataset.distant] ?? "unknown";
    write(distant.querySelector(".letter"), LETTERS[distant.dataset.state]);
  }
  for (const leg of all(".track [data-needs]")) {
    const [points, lie] = leg.dataset.needs.split(":");
    leg.toggleAttribute("data-open", now?.points[points]?.lie !== lie);
  }
}
