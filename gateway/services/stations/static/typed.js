// Typed commands: a route by its name or its entry and exit, `cancel` and a route or signal, or a part to go to.

import { preview, select } from "./choice.js";
import { onShortcut, tell } from "./desk.js";
import { $, all } from "./dom.js";
import { partOf } from "./lighting.js";
import { giveRoute, known, oneOf, routes, setOneOf } from "./routes.js";
import { reveal } from "./viewport.js";

const MOST_SUGGESTED = 6;
const input = $("typed").elements.route;
const parts = all("#track [role=button]").map((element) => ({ element, ...partOf(element) }));

/** Those that have the text among their names. Its case counts only where two differ by that alone. */
function matching(items, namesOf, text) {
  const exact = items.filter((item) => namesOf(item).includes(text));
  return exact.length ? exact : items.filter((item) => namesOf(item).some((name) => name.toLowerCase() === text.toLowerCase()));
}

function routesFor(text) {
  const named = matching(routes, ({ name }) => [name], text);
  return named.length ? named : matching(routes, ({ entry, exit }) => [" ", "-", " to "].map((by) => entry + by + exit), text);
}

const fromSignal = (text) => matching(routes, ({ entry }) => [entry], text);
// NFKC, for a keyboard that is typing full-width letters.
const typed = () => input.value.normalize("NFKC").trim().replace(/\s+/g, " ");

function whyNot(text) {
  const lower = text.toLowerCase();
  const near = routes.filter(({ entry }) => [" ", "-"].some((by) => lower.startsWith(entry.toLowerCase() + by)));
  const names = (near.length ? near : routes).slice(0, MOST_SUGGESTED).map(({ name }) => name);
  const hint = near.length ? `From ${near[0].entry} there are ${names.join(", ")}` : `Type an entry and an exit, such as ${routes[0]?.entry} ${routes[0]?.exit}`;
  return `There is no route or part “${text}”. ${hint}.`;
}

async function cancel(ways, text) {
  const set = ways.filter(({ name, joins }) => [name, ...joins].some((one) => one in known().routes));
  if (!set.length) return tell(`No route is set for ${text}.`, "warn");
  const name = await oneOf(set, `Which route from ${text}?`, "Cancel route");
  if (name) await giveRoute(name, "cancel");
}

/** What to do for the text, or nothing. */
function meaningOf(text) {
  const what = text.match(/^cancel (.+)/i)?.[1];
  const ways = what ? [...routesFor(what), ...fromSignal(what)] : routesFor(text);
  if (ways.length) return () => (what ? cancel(ways, what) : setOneOf(ways));
  const [part] = matching(parts, ({ kind, name }) => [name, `${kind} ${name}`], text);
  return part && (() => {
    reveal(part.element);
    part.element.focus({ preventScroll: true });
    if (part.kind !== "end") select({ kind: part.kind, name: part.name });
  });
}

$("typed").onsubmit = (event) => {
  event.preventDefault();
  const text = typed();
  if (!text) return;
  const act = meaningOf(text);
  if (!act || !known()) {
    input.select();
    return tell(act ? "Nothing was sent: there is no contact." : whyNot(text), "bad");
  }
  input.value = "";
  tell("");
  select(null);
  act();
};
input.oninput = () => preview(routesFor(typed())[0]);
onShortcut("KeyR", () => $("question").open || (input.focus(), input.select()));
