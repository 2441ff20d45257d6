// The alarms, on the console.

import { command, mayCommand } from "./commands.js";
import { $, all, button, list, make, sentence, toSeconds, write } from "./dom.js";
import { watch } from "./live.js";
import { releaseButton, vanishedIn } from "./vanished.js";

const names = new Map(all("section[data-crossing]").map(({ dataset }) => [dataset.crossing, dataset.name]));
const nameOf = (subject) => names.get(subject) ?? subject.replace("/", " ");

function drawAlarms(now) {
  const known = now && now.control !== "unreachable";
  write($("no-alarms"), known ? !now.alarms.length && "No alarm stands." : "Alarms are unknown.");
  const alarms = (now?.alarms.toReversed() ?? []).map((alarm) => {
    const section = ["out-of-order", "count-lost"].includes(alarm.name) && alarm.subject.split("/")[1];
    return { alarm, section, vanished: section && vanishedIn(now, section) };
  });
  list($("alarms"), alarms, ({ alarm, section, vanished }) => {
    const path = ["alarms", `${alarm.subject}/${alarm.name}`, "acknowledge"];
    const acknowledge = () => command(path, { what: "Acknowledge" });
    const seenBy = alarm.acknowledged_by;
    return make(
      "li",
      { data: { tone: seenBy ? "warn" : "bad" } },
      make("strong", {}, `${nameOf(alarm.subject)}: ${alarm.name}`),
      make("p", {}, sentence(alarm.text)),
      make("small", {}, `Since ${toSeconds(alarm.since)}`, seenBy && `. Acknowledged by ${seenBy}`),
      !seenBy && mayCommand && button("Acknowledge", acknowledge),
      releaseButton(section, vanished),
      vanished === "releasing" && make("p", {}, "Its emergency release is running."),
    );
  });
}

$("alarm-desk").append(make("p", { id: "no-alarms", className: "faint" }), make("ul", { id: "alarms", className: "alarms", ariaLive: "polite" }));
watch(drawAlarms);
