// The interlocking on the console: aspects, points and locks, and entry-exit route setting.

import { get } from "./api.js";
import { command, mayCommand } from "./commands.js";
import { ask } from "./desk.js";
import { $, all, button, list, make, pause, pill, row, write } from "./dom.js";
import { status, watch } from "./live.js";
import { blockWord, drawStanding, reasonFor } from "./standing.js";
import { VANISHED_WORDS, releaseButton, vanishedIn } from "./vanished.js";
import { commandsOf, find, give, isResting, plain, statesOf, verbButton } from "./verbs.js";

const LETTERS = { red: "R", yellow: "Y", "double yellow": "YY", green: "G", dark: "×", unknown: "?" };
const LIES = { normal: "N", reverse: "R", moving: "moving", failed: "failed", unknown: "?" };
const SHUNT_WORDS = { red: "stop", yellow: "proceed", green: "proceed" };
/** Of a part of the diagram. Any other verb that it takes gets a button as it comes. */
const EVERYDAY = ["block", "unblock", "release", "normal", "reverse"];
const ROUTE_TONES = { locked: "good", setting: "info", entered: "info" };
const BEFORE_ENTRY = ["setting", "locked", "approach-locked"];

let routes = null;
/** Null, or {kind, name}. */
let chosen = null;

const partOf = ({ dataset }) =>
  ["signal", "end", "points", "section"].map((kind) => ({ kind, name: dataset[kind] })).find((p) => p.name);
const known = () => (status?.control === "ok" ? status.interlocking : null);
const toExit = (name) =>
  chosen?.kind === "signal" ? routes.filter((r) => r.entry === chosen.name && r.exit === name) : [];

function giveRoute(name, verb) {
  chosen = null;
  const words = {
    set: { what: `Route ${name}` },
    cancel: { what: `Cancelling ${name}` },
    release: {
      what: "Emergency release",
      warning: "After the release time, its clear sections unlock, even one in which a train has vanished. Make sure first that the train has gone, or stands where it is shown.",
    },
  };
  return command(["routes", name, verb], { of: name, ...words[verb] });
}

/** With a choice, asks which. Resolves to a route's name, or to nothing. */
async function oneOf(ways, title, yes) {
  if (ways.length < 2) return ways[0]?.name;
  const options = ways.map((r) => make("option", { value: r.name }, `${r.name}: ${[r.kind, ...r.points].join(" ")}`));
  const field = make("label", {}, "Route", make("select", { name: "route" }, ...options));
  return (await ask(title, [field], yes))?.route;
}

function authoriseButton({ kind, name }) {
  const ways = routes.filter((r) => kind === "signal" && r.entry === name && find(`route/${r.name}`, "authorise"));
  const authorise = async () => {
    const route = await oneOf(ways, `Which way past ${name}?`, "Next");
    if (route) await give(find(`route/${route}`, "authorise"));
  };
  return ways.length > 0 && button("Authorise a train past…", authorise);
}

function routeButtons(name, state) {
  if (!mayCommand) return [];
  const action = (label, verb) => button(label, () => giveRoute(name, verb));
  if (state === "entered") return [action("Emergency release…", "release")];
  if (!BEFORE_ENTRY.includes(state)) return [];
  return [state !== "approach-locked" && action("Cancel route", "cancel"), action("Request again", "set")];
}

async function choose(part) {
  const ways = ["signal", "end"].includes(part.kind) ? toExit(part.name) : [];
  const same = chosen?.kind === part.kind && chosen.name === part.name;
  chosen = ways.length || same || part.kind === "end" ? null : part;
  draw();
  const route = await oneOf(ways, `Which way to ${part.name}?`, "Set");
  if (route) await giveRoute(route, "set");
}

function drawChoice(now) {
  const subject = chosen && `${chosen.kind}/${chosen.name}`;
  const blocked = chosen && now?.blocks.includes(subject);
  const others = commandsOf.get(subject)?.filter(({ verb }) => !EVERYDAY.includes(verb)) ?? [];
  const notes = statesOf(others, status)
    .filter(([machine, state]) => machine !== subject && !isResting(others, machine, state))
    .map(([machine, state]) => `${plain(machine.split("/")[0])}: ${plain(state)}`);
  if (blocked) notes.unshift(`${blockWord(subject)}: ${reasonFor(status, subject)}`);
  const hint = chosen?.kind === "signal" ? "Now choose its exit." : "";
  const start = "To set a route, choose its entry signal and then its exit.";
  write($("choice-words"), chosen ? `${chosen.kind} ${chosen.name}${notes.length ? ` (${notes.join("; ")})` : ""}. ${hint}` : start);
  const from = routes.find((r) => chosen?.kind === "signal" && r.entry === chosen.name && BEFORE_ENTRY.includes(now?.routes[r.name]));
  const vanished = chosen?.kind === "section" && vanishedIn(status, chosen.name);
  const item = { part: chosen, blocked, vanished, route: from?.name, state: from && now.routes[from.name] };
  list($("choice-actions"), chosen ? [item] : [], ({ part, vanished, route, state }) =>
    make(
      "span",
      { className: "actions" },
      ...routeButtons(route, state),
      releaseButton(part.name, vanished),
      ...["normal", "reverse", blocked ? "unblock" : "block"].map((verb) => verbButton(find(subject, verb))),
      ...others.map(verbButton),
      authoriseButton(part),
    ),
  );
}

function drawLists(now) {
  $("routes").dataset.empty = now ? "None." : "Unknown.";
  const isAuto = (name) => status.machines[`auto-working/${name}`] === "auto";
  const shown = routes.filter(({ name }) => now && (name in now.routes || isAuto(name)));
  const items = shown.map(({ name, kind }) => [name, kind, now.routes[name] ?? "free", isAuto(name)]);
  list($("routes"), items, ([name, kind, state, auto]) => {
    const pills = [kind !== "main" && pill(kind, ""), auto && pill("automatic", "info"), pill(state, ROUTE_TONES[state] ?? "warn")];
    return row(name, pills, routeButtons(name, state));
  });
  const sections = Object.keys(status?.sections ?? {}).map((name) => [name, vanishedIn(status, name)]);
  const vanished = sections.filter(([, state]) => state);
  list($("vanished"), vanished, ([name, state]) =>
    row(`section ${name}`, pill(VANISHED_WORDS[state], state === "releasing" ? "warn" : "bad"), releaseButton(name, state)),
  );
  $("routes").hidden = vanished.length > 0 && !items.length;
  drawStanding(status, now);
  for (const line of all("[data-station]")) {
    const mode = now?.stations[line.dataset.station] ?? "unknown";
    write(line.querySelector(".pill"), mode);
    line.querySelector(".pill").dataset.tone = { local: "warn", central: "good" }[mode] ?? mode;
    for (const control of all("button", line)) control.hidden = [control.value, "unknown"].includes(mode);
  }
  const waiting = Object.values(now?.locked ?? {}).includes("restart");
  $("restart-note").hidden = !waiting;
}

function draw() {
  const now = known();
  if (!now) chosen = null;
  for (const element of all(".track [role=button]")) {
    const { kind, name } = partOf(element);
    element.toggleAttribute("data-exit", ["signal", "end"].includes(kind) && toExit(name).length > 0);
    element.ariaPressed = chosen?.kind === kind && chosen.name === name;
  }
  if (mayCommand) drawChoice(now);
  drawLists(now);
}

while (!(routes = await get("routes").catch(() => null))) await pause(1000);
for (const element of mayCommand ? all(".track [role=button]") : []) {
  element.onclick = () => choose(partOf(element));
  element.onkeydown = (event) => {
    if (![" ", "Enter"].includes(event.key)) return;
    event.preventDefault();
    choose(partOf(element));
  };
}
for (const line of all("[data-station]")) {
  for (const control of all("button", line)) {
    const words = { what: control.textContent.replace("…", ""), of: line.firstElementChild.textContent };
    const warning = "Agree it first with whoever is at the station's panel.";
    control.onclick = () => command(["stations", line.dataset.station, control.value], { ...words, warning });
  }
}
// Or the next signal that is chosen would be taken for the exit of a route.
$("choice-actions")?.addEventListener("click", ({ target }) => {
  if (target.matches("button") && chosen?.kind === "signal") chosen = null;
});
addEventListener("keydown", ({ key }) => key === "Escape" && chosen && choose(chosen));
watch(draw);
