// Which day the page shows, and at which desk.

import { get } from "./api.js";
import { $, all, list, make, write } from "./dom.js";
import { clock } from "./plan-graph.js";

const DESK = "fumikiri.desk";
const NOTHING = { locks: [], drafts: [] };
const weekday = (day) => new Date(day).toLocaleDateString("en", { weekday: "short", timeZone: "UTC" });

/** `day` is null until it is known. `chosen` is false while the page goes with the running day. */
export const shown = { day: new URLSearchParams(location.search).get("date") };
shown.chosen = Boolean(shown.day);

if ($("desk")) {
  $("desk").value = localStorage.getItem(DESK) ?? "";
  $("desk").onchange = () => localStorage.setItem(DESK, $("desk").value);
}

/** The API's path, for the day that is shown and this desk. */
export function here(path, more = {}) {
  const desk = $("desk")?.value;
  return `plan${path}?${new URLSearchParams({ date: shown.day, ...(desk && { desk }), ...more })}`;
}

/** The shown day's locks and drafts, or null while they are unknown. */
export const partOf = (board) => board && (board.day === shown.day ? board : (board.other_days[shown.day] ?? NOTHING));

export function show(day, chosen) {
  Object.assign(shown, { day, chosen });
  history.replaceState(null, "", chosen ? `?date=${day}` : location.pathname);
  $("day").value = day;
  for (const link of all("[data-export]")) link.href = `/api/v1/plan/export/${link.dataset.export}?date=${day}`;
}

/** Resolves to the days that are stored. */
export async function offerDays() {
  const days = await get("plan/days");
  list($("day"), days.map(({ day, running }) => ({ day, running })), ({ day, running }) =>
    make("option", { value: day }, `${weekday(day)} ${day}${running ? " (running)" : ""}`),
  );
  $("day").value = shown.day;
  return days.map(({ day }) => day);
}

/** `me` is this desk, as locks name it. */
export function describeDay({ day, version, clock_change }, board, me) {
  const running = board?.day;
  const parts = Object.entries(board ? { ...board.other_days, [running]: board } : {});
  const elsewhere = parts.filter(([on, { locks, drafts }]) => on !== day && [...locks.filter(({ lost }) => !lost), ...drafts].some(({ owner }) => owner === me));
  write($("version"), `${day}, version ${version}`);
  const { at_s, by_s } = clock_change ?? {};
  const early = at_s <= 12 * 3600;
  const notes = [
    running && running !== day && `This is not the running day, which is ${running}.`,
    elsewhere.length && `This desk has a draft or a lock on ${elsewhere.map(([on]) => on).join(", ")}.`,
    clock_change &&
      `The clocks go ${by_s > 0 ? "forward" : "back"} at ${clock(at_s)} on this graph. ` +
        `${early ? "Before" : "After"} that, its times are ${Math.abs(by_s) / 60} min ${by_s > 0 === early ? "ahead of" : "behind"} the clock.`,
  ];
  write($("day-note"), notes.filter(Boolean).join(" "));
}
