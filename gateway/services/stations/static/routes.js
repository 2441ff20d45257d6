// The site's routes, and the commands to them.

import { command } from "./commands.js";
import { ask } from "./desk.js";
import { make } from "./dom.js";
import { needed, status } from "./live.js";

export const BEFORE_ENTRY = ["setting", "locked", "approach-locked"];
/** Each is its label, its verb, and the states of a route in which it means something. */
export const ROUTE_COMMANDS = [
  ["Cancel route", "cancel", ["setting", "locked"]],
  ["Request again", "set", BEFORE_ENTRY],
  ["Emergency release…", "release", ["entered"]],
];

export const routes = await needed("routes");
export const routeNamed = new Map(routes.map((route) => [route.name, route]));
const byEntry = new Map();
for (const route of routes) byEntry.set(route.entry, [...(byEntry.get(route.entry) ?? []), route]);

export const routesFrom = (signal) => byEntry.get(signal) ?? [];
export const known = () => (status?.control === "ok" ? status.interlocking : null);

export function giveRoute(name, verb) {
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
export async function oneOf(ways, title, yes) {
  if (ways.length < 2) return ways[0]?.name;
  const telling = ({ points }) => points.filter((one) => !ways.every((other) => other.points.includes(one)));
  const sameWay = ways.every((route) => `${route.sections}` === `${ways[0].sections}`);
  const byOverlap = sameWay && ways.every((route) => telling(route).some((one) => route.overlap_points.includes(one)));
  const told = (route) => {
    const reversed = telling(route).filter((one) => one.endsWith(":reverse")).map((one) => one.split(":")[0]);
    const lie = reversed.length ? `${reversed.join(", ")} reverse` : telling(route).length && "points normal";
    return [route.kind, byOverlap ? `overlap with ${lie}` : lie].filter(Boolean).join(", ");
  };
  const options = ways.map((route) => make("option", { value: route.name }, `${route.name}: ${told(route)}`));
  const field = make("label", {}, "Route", make("select", { name: "route" }, ...options));
  return (await ask(title, [field], yes))?.route;
}

export async function setOneOf(ways) {
  const name = await oneOf(ways, `Which way to ${ways[0].exit}?`, "Set");
  if (name) await giveRoute(name, "set");
}

/** Only a hint for the eye: the interlocking is asked all the same, and has the last word. */
export function looksBarred(route) {
  const now = known();
  if (!now || route.name in now.routes) return false;
  const set = Object.keys(now.routes).filter((name) => BEFORE_ENTRY.includes(now.routes[name]) && !route.joins.includes(name));
  const taken = new Set(set.flatMap((name) => routeNamed.get(name).sections));
  const isInTheWay = (section) =>
    taken.has(section) || now.blocks.includes(`section/${section}`) || (route.kind === "main" && status.sections[section] !== "clear");
  const isLockedAgainst = (setting) => {
    const [name, lie] = setting.split(":");
    return now.points[name]?.locked && ["normal", "reverse"].includes(now.points[name].lie) && now.points[name].lie !== lie;
  };
  return route.sections.some(isInTheWay) || route.points.some(isLockedAgainst);
}
