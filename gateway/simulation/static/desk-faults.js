// The instructor fails and mends the parts of the railway, and works those that people work.

import { labelled, line, option, order, section, shelf } from "./desk-controls.js";
import { all, button, list, make, write } from "./dom.js";
import { catalogue, desk, watchDesk } from "./simulated.js";

const KINDS = { section: "Track circuit", points: "Points", signal: "Signal", crossing: "Crossing", link: "Link", other: "Panel or key" };
const inOrder = new Intl.Collator(undefined, { numeric: true }).compare;

const partsOf = (wanted) => catalogue.parts.filter((one) => one.kind === wanted);
const kinds = Object.entries(KINDS).filter(([key]) => partsOf(key).length);
const kind = make("select", { onchange: () => listParts() }, ...kinds.map(([key, text]) => option(key, text)));
const part = make("select", { onchange: listActions });
const actions = make("div", { className: "desk-line desk-actions", role: "group", ariaLabel: "What can be done to it" });
const rows = make("ul");
const none = make("p", { className: "faint" });
const inForce = shelf("Faults in force", rows, none);

const isOn = (action) => Boolean(desk?.in_force.some(({ id }) => id === action));
const turn = (action, on) => order(["faults", action], { on });

function listParts(chosen) {
  const names = partsOf(kind.value).map(({ name }) => name);
  part.replaceChildren(...names.sort(inOrder).map((name) => option(name)));
  if (chosen) part.value = chosen;
  listActions();
}

function listActions() {
  const control = ({ id, label, lasting }) => {
    const onclick = () => turn(id, !lasting || !isOn(id));
    return make("button", { type: "button", onclick, data: lasting ? { action: id } : {} }, label);
  };
  const chosen = partsOf(kind.value).find(({ name }) => name === part.value);
  actions.replaceChildren(...(chosen?.actions ?? []).map(control));
  draw(desk);
}

function rowOf({ id, words, fault }) {
  const verb = fault ? "Mend" : "Undo";
  const mend = button(verb, () => {
    inForce.focus({ preventScroll: true }); // This button is about to go.
    turn(id, false);
  });
  mend.ariaLabel = `${verb}: ${words}`;
  return make("li", {}, mend, make("span", {}, words));
}

function draw(now) {
  for (const control of all("[data-action]", actions)) control.ariaPressed = isOn(control.dataset.action);
  list(rows, now?.in_force ?? [], rowOf);
  write(none, now ? !now.in_force.length && "No fault is in force." : "The simulation does not answer.");
}

document.addEventListener("chosen", ({ detail }) => {
  if (!detail || !partsOf(detail.kind).some(({ name }) => name === detail.name)) return;
  kind.value = detail.kind;
  listParts(detail.name);
});
listParts();
watchDesk(draw);

export const faults = section("Faults", line(labelled("Kind of part", kind), labelled("Part", part)), actions, inForce);
