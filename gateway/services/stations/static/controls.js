// Controls that have no place on the track diagram, such as ground frames and single lines.

import { $, all, allow, list, make, pill } from "./dom.js";
import { watch } from "./live.js";
import { capital, commandsOf, isResting, kindOf, plain, statesOf, titleOf, verbButton } from "./verbs.js";

const ELSEWHERE = ["route", "points", "signal", "station", "crossing"];
const OF_EVERY_CROSSING = ["notify", "reset", "close", "release"];
const LINE_STATES = {
  waiting: "waiting out its delay",
  offered: "our train is offered",
  "line-clear": "line clear for our train",
  sent: "our train is on the line",
  accepted: "their train is accepted",
  kept: "kept for their train: accept again, or withdraw",
  arriving: "their train is on the line",
};
/** What to say when each reads 1, and when it reads 0. */
const INPUTS = {
  offered: [["they offer a train", "info"]],
  accepted: [["they accept a train", "info"]],
  token: [["the token is here", "info"], ["the token is not here", ""]],
  key: [["key in", "good"], ["key out", "warn"]],
};

const onDiagram = new Set(all(".track [role=button][data-section]").map(({ dataset }) => `section/${dataset.section}`));
const lines = $("controls").dataset.lines.split(" ").filter(Boolean).map((end) => `line/${end}`);
const subjects = [...new Set([...commandsOf.keys(), ...lines])].filter(
  (subject) => !ELSEWHERE.includes(kindOf(subject)) && !onDiagram.has(subject),
);

/** Each is its words and its tone. */
function chipsOf(subject, commands, status) {
  const [kind, name] = subject.split("/");
  if (status?.control !== "ok") return [["unknown", "unknown"]];
  const view = { line: status.working.lines, "ground-frame": status.working.ground_frames }[name && kind]?.[name];
  const states = statesOf(commands, status).map(([machine, state]) => {
    const words = (view && kind === "line" && LINE_STATES[state]) || plain(state);
    const which = plain(machine.split("/").toSpliced(1, 1).join(" "));
    return [view ? words : `${which}: ${words}`, isResting(commands, machine, state) ? "good" : "warn"];
  });
  const inputs = Object.entries(view?.inputs ?? {}).map(([input, level]) =>
    level === null ? [`${input}: unknown`, "unknown"] : INPUTS[input][level ? 0 : 1],
  );
  return [...states, ...inputs.filter(Boolean)];
}

function addCard(title, subject, commands) {
  const chips = make("p", { className: "chips", role: "status" });
  const buttons = make("p", { className: "actions" }, ...commands.map(verbButton));
  const card = { className: "card", role: "group", ariaLabel: title, tabIndex: 0 };
  $("controls").append(make("div", card, make("h2", {}, title), buttons, chips));
  watch((status) => {
    list(chips, chipsOf(subject, commands, status), ([words, tone]) => pill(words, tone));
    for (const control of all("button", buttons)) allow(control, status?.control === "ok");
  });
}

for (const subject of subjects) addCard(capital(titleOf(subject)), subject, commandsOf.get(subject) ?? []);
for (const { dataset: { crossing, name } } of all("section[data-crossing]")) {
  const more = commandsOf.get(crossing)?.filter(({ verb }) => !OF_EVERY_CROSSING.includes(verb));
  if (more?.length) addCard(`Controls of ${name}`, crossing, more);
}
