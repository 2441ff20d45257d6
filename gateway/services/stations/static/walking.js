// The diagram by keyboard. It is one stop for Tab, and the arrow keys go from part to part.

import { $, all } from "./dom.js";
import { reveal } from "./viewport.js";

const WAYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** How much further off a part seems for lying to one side. */
const ASIDE = 2;

const parts = all("#track [role=button]");
let here = parts.find((part) => "signal" in part.dataset) ?? parts[0];
let also = [];

function placeOf(part) {
  const { left, top, width, height } = (part.querySelector(".target") ?? part).getBoundingClientRect();
  return [left + width / 2, top + height / 2];
}

function nearest(from, [across, down]) {
  const [x, y] = placeOf(from);
  let best = { cost: Infinity };
  for (const part of parts) {
    const [toX, toY] = placeOf(part);
    const ahead = (toX - x) * across + (toY - y) * down;
    const cost = ahead + ASIDE * Math.abs((toX - x) * down + (toY - y) * across);
    if (ahead > 1 && cost < best.cost) best = { cost, part };
  }
  return best.part;
}

function setStops(next, others) {
  for (const part of [here, ...also]) part.tabIndex = -1;
  [here, also] = [next, others];
  for (const part of [here, ...also]) part.tabIndex = 0;
}

/** Tab stops at these too, such as the exits of the chosen entry. */
export const alsoByTab = (others) => setStops(here, others);

if (here) {
  for (const part of parts) part.tabIndex = -1;
  $("track").tabIndex = -1;
  setStops(here, []);
  $("track").addEventListener("focusin", ({ target }) => {
    if (!parts.includes(target)) return;
    setStops(target, also);
    if (target.matches(":focus-visible")) reveal(target);
  });
  $("track").addEventListener("keydown", (event) => {
    if (!(event.key in WAYS) || event.altKey) return;
    event.preventDefault();
    nearest(here, WAYS[event.key])?.focus({ preventScroll: true });
  });
}
