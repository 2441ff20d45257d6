// The gateway's alarms, for every script of a desk page that shows them.

import { command } from "./commands.js";
import { allow } from "./dom.js";
import { follow } from "./stream.js";

export const MARKS = { critical: "◆", high: "▲", medium: "■", low: "●" };
// Longer than a double click, and shorter than it takes to read an alarm.
const STEADY_MS = 700;

const watchers = [];

/** The most urgent first; or null while they are unknown. */
export let alarms = null;
/** They are unknown, and not just because the page has only now opened. */
export let unheard = false;

export const keyOf = ({ subject, name }) => `${subject}/${name}`;
export const isUnseen = ({ state }) => state === "unacknowledged" || state === "returned";
export const isShown = (alarm) => isUnseen(alarm) || alarm.state === "acknowledged";
export const acknowledge = (alarm) => command(["alarms", keyOf(alarm), "acknowledge"], { what: "Acknowledge" });

export function watchAlarms(watcher) {
  watchers.push(watcher);
  watcher();
}

/** A button that does nothing for a moment after it has come to mean another alarm, or has moved. */
export class SteadyButton {
  #meaning = null;
  #wanted = false;
  #settling = 0;

  constructor(element, act) {
    this.element = element;
    element.addEventListener("click", ({ detail }) => detail < 2 && act());
    element.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault());
  }

  offer(wanted, meaning) {
    this.#wanted = wanted;
    if (meaning !== this.#meaning) {
      this.#meaning = meaning;
      clearTimeout(this.#settling);
      this.#settling = setTimeout(() => {
        this.#settling = 0;
        allow(this.element, this.#wanted);
      }, STEADY_MS);
    }
    allow(this.element, wanted && !this.#settling);
  }
}

follow("alarms/events", "alarms", (news, lost) => {
  [alarms, unheard] = [news, !news && lost !== false];
  for (const watcher of watchers) watcher();
});
