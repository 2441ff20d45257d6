// Choosing parts of the diagram: entry-exit route setting, and the commands of what is chosen.

import { tell } from "./desk.js";
import { $, all, allow, button, shape, write } from "./dom.js";
import { partOf } from "./lighting.js";
import { status, watch } from "./live.js";
import { ROUTE_COMMANDS, giveRoute, known, looksBarred, oneOf, routesFrom, setOneOf } from "./routes.js";
import { blockWord, reasonFor } from "./standing.js";
import { releaseButton, vanishedIn } from "./vanished.js";
import { capital, commandsOf, find, give, isResting, plain, statesOf, verbButton } from "./verbs.js";
import { elementsOf } from "./viewport.js";
import { alsoByTab } from "./walking.js";

/** An entry that has been forgotten must not take the next click for its exit. */
const LAPSE_MS = 30_000;
const START = "To set a route, choose its entry signal and then its exit.";
/** Of a part of the diagram. Any other verb that it takes gets a button as it comes. */
const EVERYDAY = ["block", "unblock", "release", "normal", "reverse"];

/** Null, or {kind, name}. */
let chosen = null;
/** What was last chosen as an exit and is none. */
let wrongExit = null;
/** Each button of what is chosen, with what says whether it is of use just now. */
let actions = [];
let lapsing = 0;

const subjectOf = (part) => part && `${part.kind}/${part.name}`;
const canEnd = ({ kind }) => ["signal", "end"].includes(kind);
const ways = () => (chosen?.kind === "signal" ? routesFrom(chosen.name) : []);
const waysTo = (part) => (canEnd(part) ? ways().filter(({ exit }) => exit === part.name) : []);
const exits = () => [...new Set(ways().map(({ exit }) => exit))];
const buttonsOf = (...subjects) => subjects.flatMap(elementsOf).filter(({ role }) => role === "button");
const othersOf = (subject) => commandsOf.get(subject)?.filter(({ verb }) => !EVERYDAY.includes(verb)) ?? [];

/** Gives these elements the attribute, each with its value, and takes it from the others. */
function mark(attribute, values) {
  for (const element of all(`#track [${attribute}]`)) if (!values.has(element)) element.removeAttribute(attribute);
  for (const [element, value] of values) if (element.getAttribute(attribute) !== value) element.setAttribute(attribute, value);
}

/** Lights the track of a route that is not yet asked for. */
export function preview(route) {
  for (const old of all("#track [data-preview]")) old.remove();
  const isTaken = ({ dataset: { needs, blade } }) => `${needs ?? ""} ${blade ?? ""}`.split(" ").every((one) => !one || route.points.includes(one));
  for (const section of (route?.sections ?? []).flatMap((name) => elementsOf(`section/${name}`))) {
    const d = all(".rail", section).filter(isTaken).map((rail) => rail.getAttribute("d")).join("");
    if (d) section.prepend(shape("g", { "data-preview": section.dataset.section }, shape("path", { class: "halo", d })));
  }
}

function actionsOf({ kind, name }) {
  const subject = `${kind}/${name}`;
  const blocked = () => known().blocks.includes(subject);
  const ofRoute = ROUTE_COMMANDS.map(([label, verb, states]) => {
    const apt = () => ways().filter((route) => states.includes(known().routes[route.name]));
    const act = async () => {
      const route = await oneOf(apt(), `Which route from ${name}?`, "Next");
      if (route) await giveRoute(route, verb);
    };
    return [button(label, act), () => apt().length > 0];
  });
  const past = ways().filter((route) => find(`route/${route.name}`, "authorise"));
  const authorise = async () => {
    const route = await oneOf(past, `Which way past ${name}?`, "Next");
    if (route) await give(find(`route/${route}`, "authorise"));
  };
  return [
    ...(ways().length ? ofRoute : []),
    ...["normal", "reverse"].map((verb) => [verbButton(find(subject, verb))]),
    [verbButton(find(subject, "block")), () => !blocked()],
    [verbButton(find(subject, "unblock")), blocked],
    [kind === "section" && releaseButton(name, "lost"), () => ["lost", "doubted"].includes(vanishedIn(status, name))],
    ...othersOf(subject).map((one) => [verbButton(one)]),
    [past.length > 0 && button("Authorise a train past…", authorise)],
  ].filter(([control]) => control);
}

function words() {
  if (!chosen) return known() ? START : "No command can be given until there is contact.";
  const subject = subjectOf(chosen);
  if (wrongExit) return `No route from ${chosen.name} to ${wrongExit}. Its exits are ${exits().join(", ")}. To start again, choose ${chosen.name} or press Escape.`;
  const others = othersOf(subject);
  const notes = statesOf(others, status)
    .filter(([machine, state]) => machine !== subject && !isResting(others, machine, state))
    .map(([machine, state]) => `${plain(machine.split("/")[0])}: ${plain(state)}`);
  if (known().blocks.includes(subject)) notes.unshift(`${blockWord(subject)}: ${reasonFor(status, subject)}`);
  const hint = ways().length ? ` Now choose its exit: ${exits().join(", ")}.` : "";
  return `${capital(chosen.kind)} ${chosen.name}${notes.length ? ` (${notes.join("; ")})` : ""}.${hint}`;
}

function draw() {
  if (chosen && !known()) return select(null);
  const lit = exits().flatMap((name) => {
    const barred = waysTo({ kind: "end", name }).every(looksBarred);
    return buttonsOf(`signal/${name}`, `end/${name}`).map((element) => [element, barred ? "barred" : ""]);
  });
  mark("data-exit", new Map(lit));
  mark("aria-description", new Map(lit.map(([element, barred]) => [element, barred ? "exit, obstructed" : "exit"])));
  for (const [control, isApt] of actions) allow(control, isApt?.() ?? true);
  write($("choice-words"), words());
  $("choice-words").toggleAttribute("data-wrong", Boolean(wrongExit));
}

/** Makes it the chosen part, whatever was chosen before. */
export function select(part) {
  for (const element of chosen ? buttonsOf(subjectOf(chosen)) : []) element.ariaPressed = false;
  if ($("choice-actions").contains(document.activeElement)) buttonsOf(subjectOf(chosen))[0]?.focus({ preventScroll: true });
  [chosen, wrongExit] = [known() ? part : null, null];
  for (const element of chosen ? buttonsOf(subjectOf(chosen)) : []) element.ariaPressed = true;
  actions = chosen ? actionsOf(chosen) : [];
  const clear = chosen ? [button("Deselect", () => select(null))] : [];
  $("choice-actions").replaceChildren(...clear, ...actions.map(([control]) => control));
  clearTimeout(lapsing);
  if (ways().length) lapsing = setTimeout(select, LAPSE_MS, null);
  preview(null);
  draw();
  alsoByTab(all("#track [data-exit]"));
  document.dispatchEvent(new CustomEvent("chosen", { detail: chosen }));
}

function choose(part) {
  const found = waysTo(part);
  if (subjectOf(part) === subjectOf(chosen)) return select(null);
  if (found.length) {
    select(null);
    return setOneOf(found);
  }
  if (canEnd(part) && ways().length) {
    wrongExit = part.name;
    return draw();
  }
  if (part.kind === "end") tell(`${part.name} is an exit. Choose the route's entry signal first.`, "warn");
  select(part.kind === "end" ? null : part);
}

const partAt = ({ target }) => {
  const element = target.closest("[role=button], [data-section]");
  const part = element && partOf(element);
  return part && buttonsOf(subjectOf(part)).length ? part : null;
};

for (const element of all("#track [role=button]")) element.ariaPressed = false;
// The second click of a double one would make an exit the next entry.
$("track").addEventListener("click", (event) => event.detail < 2 && partAt(event) && choose(partAt(event)));
$("track").addEventListener("keydown", (event) => {
  if (![" ", "Enter"].includes(event.key) || !partAt(event)) return;
  event.preventDefault();
  if (!event.repeat) choose(partAt(event));
});
for (const type of ["pointerover", "focusin"]) {
  $("track").addEventListener(type, (event) => ways().length && preview(partAt(event) && waysTo(partAt(event))[0]));
}
// Or the next signal that is chosen would be taken for the exit of a route.
$("choice-actions").addEventListener("click", ({ target }) => {
  if (!target.matches("button") || chosen?.kind !== "signal") return;
  if ($("question").open) $("question").addEventListener("close", () => select(null), { once: true });
  else select(null);
});
for (const type of ["click", "submit"]) {
  addEventListener(type, ({ target }) => ways().length && target.matches(".cards :is(button, form), .things *") && select(null));
}
addEventListener("keydown", ({ key }) => key === "Escape" && chosen && !$("question").open && select(null));
watch(draw);
