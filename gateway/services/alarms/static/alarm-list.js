// The alarms that need attention, on the console.

import { alarms, isShown, watchAlarms } from "./alarm-feed.js";
import { alarmRows } from "./alarm-rows.js";
import { tell } from "./desk.js";
import { $, button, make, write } from "./dom.js";
import { status, watch } from "./live.js";
import { releaseButton, vanishedIn } from "./vanished.js";
import { showPart } from "./viewport.js";

function extras({ alarm, controls }) {
  if (alarm.part) controls.lastChild.before(button("Show", () => showPart(alarm.part) || tell(`${alarm.where} is not on the diagram.`, "warn")));
  if (!["out-of-order", "count-lost"].includes(alarm.name)) return null;
  const [section, place] = [alarm.subject.split("/")[1], controls.appendChild(make("span"))];
  let drawn = null;
  return () => {
    const vanished = vanishedIn(status, section);
    if (vanished === drawn) return;
    drawn = vanished;
    if (place.contains(document.activeElement)) $("alarms").focus({ preventScroll: true });
    place.replaceChildren(releaseButton(section, vanished) || (vanished === "releasing" ? "Its emergency release is running." : ""));
  };
}

const aside = make("a", { href: "/alarms" });
$("alarm-desk").append(make("p", { id: "no-alarms", className: "faint" }), make("ul", { id: "alarms", className: "alarms", ariaLabel: "Alarms" }), make("p", {}, aside));
const drawRows = alarmRows($("alarms"), extras);

function draw() {
  const hidden = alarms?.filter((alarm) => !isShown(alarm)) ?? [];
  const none = alarms?.some(({ stands }) => stands) ? !alarms.some(isShown) && "No alarm needs attention." : "No alarm stands.";
  write($("no-alarms"), alarms ? none : "Alarms are unknown.");
  write(aside, hidden.length ? `${hidden.length} shelved, suppressed or out of service` : "Every alarm");
  drawRows(alarms?.filter(isShown) ?? []);
}

watchAlarms(draw);
watch(draw);
