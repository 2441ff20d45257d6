// Shows one moment of the past. It asks nothing of the gateway.

import { $, all, allow, list, localTime, make, row, toSeconds, write } from "./dom.js";
import { entryRow } from "./entry-row.js";
import { light } from "./lighting.js";
import { elementsOf, reveal } from "./viewport.js";

const UNITS = [[86_400, "day"], [3600, "hour"], [60, "minute"], [1, "second"]];
const TITLE = document.title.replace("REPLAY", "");

const parts = all(".track [role=button]");

/** `light` words the label of a button only, so each part is one for just that long. */
function paint(picture) {
  for (const part of parts) part.role = "button";
  light(picture);
  for (const part of parts) part.role = "img";
}

/** By the gateway's clock, which the browser's may not agree with. */
export function showAge(time, now) {
  const seconds = time && now ? (Date.parse(now) - Date.parse(time)) / 1000 : 0;
  const [length, unit] = UNITS.find(([length]) => seconds >= length) ?? [];
  write($("replayed-ago"), unit && new Intl.RelativeTimeFormat("en").format(-Math.floor(seconds / length), unit));
}

function showTime(time) {
  const words = time ? localTime(time).slice(0, 21) : "No time";
  write($("replayed"), words);
  $("replayed").dateTime = time ?? "";
  const field = $("by-time").elements.time;
  if (time && field !== document.activeElement) field.value = toSeconds(time).replace(" ", "T");
  write($("stamp"), `REPLAY ${words}`);
  document.title = `REPLAY ${words.slice(0, 19)}${TITLE}`;
}

function showLists(moment) {
  const picture = moment?.picture;
  $("stood").dataset.empty = moment?.alarms_known ? "None." : "Unknown.";
  list($("stood"), picture?.alarms ?? [], ({ subject, name, text, since, acknowledged_by }) =>
    row([make("strong", {}, [...moment.names[`${subject}/${name}`], `${subject} ${name}`].join(" · ")), `: ${text}. `, make("small", {}, `Since ${toSeconds(since)}${acknowledged_by ? `, acknowledged by ${acknowledged_by}` : ""}.`)]),
  );
  const trains = Object.entries(picture?.trains ?? {}).map(([berth, number]) => [`Train ${number}`, `in ${berth}`]);
  const timers = Object.entries(picture?.countdowns ?? {}).filter(([place]) => !place.startsWith("signal/"));
  const restarting = timers.filter(([, { what }]) => what === "restart release");
  const counts = timers.filter((timer) => !restarting.includes(timer)).map(([place, { what, seconds }]) => [place.replace("/", " "), `${what} in ${seconds} s`]);
  if (restarting.length) counts.push(["Track locked after a start", `release in ${Math.max(...restarting.map(([, one]) => one.seconds))} s`]);
  const noTrains = !moment?.known || moment.notices.some(({ code }) => code === "no-trains");
  $("trains-then").dataset.empty = noTrains ? "Unknown." : "None.";
  list($("trains-then"), [...trains, ...counts], (cells) => row(...cells));
  const entries = moment?.entries ?? [];
  list($("so-far"), entries.filter(({ id }) => id <= moment.entry), entryRow);
  list($("to-come"), entries.filter(({ id }) => id > moment.entry), entryRow);
}

/** With null, everything is unknown, and `trouble` says why. */
export function show(moment, trouble = "") {
  paint(moment?.known ? moment.picture : null);
  showTime(moment?.time);
  showLists(moment);
  const notices = moment?.notices.map(({ text }) => text) ?? [trouble].filter(Boolean);
  if (notices.length && !moment?.known) notices.push("The panel is unknown.");
  write($("notices"), notices.join(" "));
  $("notices").dataset.tone = !notices.length ? "" : moment?.known ? "warn" : "unknown";
  for (const way of ["previous", "next"]) allow($(way), moment?.[way]);
}

/** Pans to where the newest alarm of a moment stood. */
export function showAlarm(moment) {
  const [part] = elementsOf(moment?.picture.alarms.at(-1)?.subject ?? "");
  if (part) reveal(part);
}

for (const part of parts) ["tabindex", "aria-pressed"].forEach((name) => part.removeAttribute(name));
for (const zone of all("[data-zone]")) write(zone, Intl.DateTimeFormat().resolvedOptions().timeZone);
const present = make("span", { className: "present" }, "Gateway now:");
$("contact").before(present);
present.append($("contact"));
$("annunciator").before(make("strong", { className: "now" }, "Now"));
// The replayed time stays in view just under the bar of safety controls.
const vitals = document.querySelector(".vitals");
new ResizeObserver(() => document.body.style.setProperty("--vitals", `${vitals.offsetHeight}px`)).observe(vitals);
show(null);
