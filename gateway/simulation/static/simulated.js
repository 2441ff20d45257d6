// Follows the simulated railway for the instructor's desk and the things to try, and works it.

import { Refusal, api, get } from "./api.js";
import { tell } from "./desk.js";
import { pause } from "./dom.js";
import { status } from "./live.js";

const LOOK_MS = 1000;
const DESCRIBE_TRIES = 10;

const watchers = [];
/** By number, how often the describer has yet to be asked. */
const undescribed = new Map();
let orders = 0;

/** The latest view of the desk, or null while the simulation does not answer. */
export let desk = null;

export function watchDesk(watcher) {
  watchers.push(watcher);
  watcher(desk);
}

function show(view) {
  desk = view;
  for (const watcher of watchers) watcher(desk);
}

/** Resolves to the outcome, or throws a Refusal. */
export async function work(parts, body) {
  show(await api("POST", `simulation/${parts.map(encodeURIComponent).join("/")}`, body));
  orders += 1;
  const { outcome } = desk;
  if (outcome.train) undescribed.set(outcome.train, DESCRIBE_TRIES);
  return outcome;
}

export const tellDescriber = (message) => api("POST", "describer/messages", [message]);

/** The describer takes a number only once the gateway has detected the train. */
async function describeTrains() {
  for (const { number, sections } of desk?.trains ?? []) {
    // At the terminus, a train starts on the track of the next box.
    const to = sections.findLast((section) => status?.sections[section]);
    if (!undescribed.has(number) || !to) continue;
    try {
      await tellDescriber({ type: "interpose", description: number, to });
      undescribed.delete(number);
    } catch (refusal) {
      undescribed.set(number, undescribed.get(number) - 1);
      if (undescribed.get(number)) continue;
      undescribed.delete(number);
      tell(`Train ${number} has no number on the panel: ${refusal.message}.`, "warn");
    }
  }
}

async function nextLook() {
  await pause(LOOK_MS);
  while (document.hidden) await new Promise((seen) => document.addEventListener("visibilitychange", seen, { once: true }));
}

function unanswered(refusal) {
  if (!(refusal instanceof Refusal)) throw refusal;
}

async function load() {
  for (;;) {
    const found = document.hidden ? null : await get("simulation/catalogue").catch(unanswered);
    if (found) return found;
    await nextLook();
  }
}

async function keepLooking() {
  for (;;) {
    const before = orders;
    const view = await api("GET", "simulation/desk").catch(unanswered);
    // It may have been taken before an order whose answer has been shown since.
    if (orders === before) show(view ?? null);
    await describeTrains();
    await nextLook();
  }
}

/** All about the simulation that does not change. */
export const catalogue = await load();
keepLooking();
