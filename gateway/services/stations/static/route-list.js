// The routes that are set. A route keeps its line, and a line its place, however the others come and go.

import { mayCommand } from "./commands.js";
import { $, allow, button, list, make, pill, write } from "./dom.js";
import { ROUTE_COMMANDS, giveRoute, routes } from "./routes.js";

/** Long enough that a click meant for a route that has ended cannot fall on another. */
const LINGER_MS = 5000;
const TONES = { locked: "good", setting: "info", entered: "info", free: "", unknown: "unknown" };

/** Each has an `element`, a `route` unless it is vacant, and `wantedMs`, when that was last in use. */
const lines = [];

function newLine() {
  const line = { words: make("p") };
  line.buttons = ROUTE_COMMANDS.map(([label, verb]) => button(label, () => giveRoute(line.route.name, verb)));
  line.element = make("li", {}, line.words, mayCommand && make("p", { className: "actions", role: "group" }, ...line.buttons));
  $("routes").append(line.element);
  lines.push(line);
  return line;
}

function drawLine({ route: { name, kind }, element, words, buttons }, status, now, auto) {
  const state = now ? (now.routes[name] ?? "free") : "unknown";
  const countdown = now && status.countdowns[`route/${name}`];
  const pills = [kind !== "main" && [kind, ""], auto && ["automatic", "info"], [state, TONES[state] ?? "warn"]];
  if (countdown) pills.push([`${countdown.seconds} s`, "warn"]);
  list(words, [[name], ...pills.filter(Boolean)], ([text, tone]) => (tone === undefined ? make("strong", {}, text) : pill(text, tone)));
  if (element.dataset.route !== name) element.dataset.route = name;
  if (mayCommand) element.lastElementChild.ariaLabel = `Route ${name}`;
  buttons.forEach((control, n) => allow(control, ROUTE_COMMANDS[n][2].includes(state)));
}

export function drawRoutes(status, now) {
  const isAuto = (name) => now && status.machines[`auto-working/${name}`] === "auto";
  for (const route of routes.filter(({ name }) => now && (name in now.routes || isAuto(name)))) {
    const free = (line) => !line.route && !line.element.matches(":hover");
    const line = lines.find((one) => one.route === route) ?? lines.find(free) ?? newLine();
    Object.assign(line, { route, wantedMs: performance.now() });
  }
  for (const line of lines) {
    const inHand = line.element.matches(":hover, :has(:focus-visible)");
    if (performance.now() - line.wantedMs > LINGER_MS && !inHand) line.route = null;
    line.element.toggleAttribute("data-vacant", !line.route);
    if (line.route) drawLine(line, status, now, isAuto(line.route.name));
  }
  // Taking a line off the end of a scrolled list would move the rest.
  while (lines.length && !lines.at(-1).route && !$("routes").parentElement.scrollTop) lines.pop().element.remove();
  write($("no-routes"), !lines.some((line) => line.route) && (now ? "None." : "Unknown."));
}
