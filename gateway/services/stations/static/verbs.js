// The site's own list of commands, and a button for each. One with no words here still gets its button.

import { command, countedCommand, mayCommand } from "./commands.js";
import { button } from "./dom.js";
import { needed } from "./live.js";

const OVER = "Make sure first that the work is over.";
const REMINDER = { what: "Reminder", done: "The reminder is in force." };
/** By the kind of subject and the verb, or by the verb alone. */
const WORDS = {
  "signal block": REMINDER,
  "points block": REMINDER,
  "section block": { what: "Possession", done: "The possession is in force." },
  unblock: { what: "Remove the reminder", warning: `It may be worked again. ${OVER}` },
  "section unblock": { what: "Give up the possession", warning: `Trains may use it again. ${OVER}` },
  normal: { what: "Move normal" },
  reverse: { what: "Move reverse" },
  authorise: { what: "Authorise", done: "The authority is recorded. Tell the driver only once it shows as given." },
  "end-authority": { what: "End the authority", warning: "Make sure first that the train has arrived, or that its driver knows not to move." },
  auto: { what: "Work automatically" },
  manual: { what: "End automatic working" },
  "section reset": { what: "Reset the axle counter" },
  "section release": { what: "Emergency release", warning: "After the release time, the section counts as empty. Make sure first that no train is in it." },
  sweep: { what: "Reset by a sweep" },
  unlock: { what: "Unlock", warning: "Its levers come free. Until it is locked again, the shunter answers for its points." },
  offer: { what: "Offer a train" },
  accept: { what: "Accept a train", warning: "The next box may then send one train. Make sure first that you can take it." },
  withdraw: { what: "Withdraw", warning: "This takes back your offer or your acceptance. Make sure first that no train has been sent on it." },
  "give-up": { what: "Give up the direction" },
  "confirm-clear": { what: "Crossing clear", warning: "Signals may clear over it. Look first that nobody and nothing is between the barriers." },
  stopping: { what: "Stopping train" },
  "non-stopping": { what: "Non-stopping train" },
  "unlock-gates": { what: "Unlock the gates", warning: "The gates may be opened to the road, and no signal clears until they are locked again." },
  "lock-gates": { what: "Lock the gates" },
};

const listed = await needed("commands");

/** Each subject's commands. */
export const commandsOf = new Map();
for (const one of listed) commandsOf.set(one.subject, [...(commandsOf.get(one.subject) ?? []), one]);

export const plain = (name) => name.replaceAll("-", " ");
export const capital = (text) => text[0].toUpperCase() + text.slice(1);
export const find = (subject, verb) => commandsOf.get(subject)?.find((one) => one.verb === verb);
export const kindOf = (subject) => (subject.includes("/") ? subject.split("/")[0] : "crossing");
export const titleOf = (subject) => `${plain(kindOf(subject))} ${subject.slice(subject.indexOf("/") + 1)}`;

function wordsOf({ subject, verb }) {
  const known = WORDS[`${kindOf(subject)} ${verb}`] ?? WORDS[verb];
  return { of: titleOf(subject), what: capital(plain(verb)), ...known };
}

export function give(one) {
  return (one.counter ? countedCommand : command)(["commands", ...one.subject.split("/"), one.verb], wordsOf(one));
}

/** Nothing for a viewer, or for a command that the site does not have. */
export function verbButton(one) {
  if (!mayCommand || !one) return null;
  const { what, warning } = wordsOf(one);
  return button(what + (warning || one.counter ? "…" : ""), () => give(one));
}

/** The machines that take these commands, each with its state: [name, state]. */
export function statesOf(commands, status) {
  const machines = [...new Set(commands.flatMap((one) => Object.keys(one.machines)))];
  return machines.map((name) => [name, status?.machines[name] ?? "unknown"]);
}

export const isResting = (commands, machine, state) => commands.some((one) => one.machines[machine] === state);
