// A few things for a newcomer to try. Each does what it says, and then says what to watch.

import { attempt, openDemoPhone } from "./desk.js";
import { $, allow, button, make, write } from "./dom.js";
import { catalogue, watchDesk, work } from "./simulated.js";
import { showPart } from "./viewport.js";

const DISMISSED = "things to try are dismissed";
const AT_FIRST = "This railway is simulated, and the interlocking that runs it is real. Nothing here can do harm.";
const ON_THE_PHONE = "On the phone, press Register, choose “On the crossing” and hold the red button. Watch the alarm here.";

const strip = $("things-to-try");
const things = make("div", { className: "things" });
const words = make("p", { role: "status", tabIndex: 0 }, AT_FIRST);
const buttons = new Map();

async function tryOut(id) {
  const outcome = await work(["things-to-try", id]);
  write(words, outcome.words);
  if (outcome.part) showPart(outcome.part);
}

async function beStuck(event) {
  await openDemoPhone(event);
  write(words, ON_THE_PHONE);
}

function draw(desk) {
  for (const { id, label } of desk?.things_to_try ?? []) {
    if (!buttons.has(id)) buttons.set(id, button(label, () => attempt(() => tryOut(id))));
    write(buttons.get(id), label);
  }
  for (const control of buttons.values()) allow(control, Boolean(desk));
  if (!desk || things.firstChild) return;
  things.append(...buttons.values());
  // Only an admin may issue a phone.
  if (catalogue.phone && "admin" in document.body.dataset) {
    things.append(button("Be stuck on a crossing", (event) => attempt(() => beStuck(event))));
  }
  things.append(make("a", { href: "/replay" }, "Replay what happened"));
}

export function showThings() {
  sessionStorage.removeItem(DISMISSED);
  strip.hidden = false;
  (things.firstChild ?? close).focus();
}

function dismiss() {
  sessionStorage[DISMISSED] = true;
  strip.hidden = true;
  $("track")?.focus({ preventScroll: true });
}

Object.assign(strip, { role: "region", ariaLabel: "Things to try", hidden: DISMISSED in sessionStorage });
const close = make("button", { type: "button", ariaLabel: "Dismiss the things to try", onclick: dismiss }, "×");
strip.append(make("h2", {}, "Try"), things, close, words);
watchDesk(draw);
