// A list of alarms. A row stays the same element for as long as it is listed, and so keeps the focus.

import { MARKS, SteadyButton, acknowledge, alarms, isShown, isUnseen, keyOf } from "./alarm-feed.js";
import { command, mayCommand, reasonField } from "./commands.js";
import { ask } from "./desk.js";
import { button, make, sentence, toSeconds, write } from "./dom.js";

const SHELVES_S = { "15 minutes": 900, "1 hour": 3600, "4 hours": 14_400, "8 hours": 28_800 };
const STATE_WORDS = {
  unacknowledged: "New",
  returned: "Returned, not acknowledged",
  acknowledged: "Acknowledged",
  suppressed: "Suppressed",
  shelved: "Shelved",
  "out-of-service": "Out of service",
};

export const nameOf = ({ where, title }) => `${where}: ${title}`;

/** Asks for the reason, and for whatever else is among `more`. */
export async function putAside(alarm, verb, what, ...more) {
  const said = await ask(`${what}: ${nameOf(alarm)}`, [reasonField(), ...more, "It will not flash or sound. This is journalled under your name."], what);
  if (said) await command(["alarms", keyOf(alarm), verb], { what }, said);
}

function shelve(alarm) {
  const times = Object.entries(SHELVES_S).map(([words, seconds]) => new Option(words, seconds));
  return putAside(alarm, "shelve", "Shelve", make("label", {}, "For", make("select", { name: "seconds" }, ...times)));
}

function history(alarm) {
  const parent = alarm.under && alarms.find((other) => keyOf(other) === alarm.under);
  const followers = alarms.filter(({ under }) => under === keyOf(alarm)).length;
  const told = [
    alarm.count ? `Since ${toSeconds(alarm.since)}` : "It has not arisen",
    alarm.count > 1 && `Raised ${alarm.count} times`,
    alarm.ended && !alarm.stands && (alarm.state === "returned" || !isShown(alarm) ? `Ended ${toSeconds(alarm.ended)}` : "Its cause cannot be seen just now"),
    alarm.acknowledged_by && `Acknowledged by ${alarm.acknowledged_by}`,
    alarm.under && `Under ${parent ? nameOf(parent) : alarm.under}`,
    followers && `${followers} more suppressed under it`,
    alarm.put_aside_by && `By ${alarm.put_aside_by}${alarm.until ? ` until ${toSeconds(alarm.until)}` : ""}: ${alarm.reason}`,
  ];
  return told.filter(Boolean).join(". ");
}

class Row {
  /** `extras` is given the row, and returns what brings its own controls up to date. */
  constructor(alarm, extras) {
    this.alarm = alarm;
    const [badge, name, text, action, past] = ["span", "strong", "p", "p", "small"].map((tag) => make(tag));
    [badge.className, action.className] = ["badge", "action"];
    const replay = make("a", {}, "Replay");
    const controls = (this.controls = make("div", { className: "controls" }));
    this.parts = { badge, name, text, action, past, replay };
    if (mayCommand && isShown(alarm)) {
      this.acknowledger = new SteadyButton(button("Acknowledge"), () => acknowledge(this.alarm));
      controls.append(this.acknowledger.element);
      if (alarm.priority !== "critical") controls.append(button("Shelve…", () => shelve(this.alarm)));
    }
    if (mayCommand && alarm.state === "shelved") controls.append(button("Unshelve", () => command(["alarms", keyOf(alarm), "unshelve"], { what: "Unshelve" })));
    controls.append(replay);
    this.more = extras(this);
    this.element = make("li", { data: { alarm: keyOf(alarm) } }, badge, " ", name, text, action, controls, past);
  }

  draw(alarm) {
    const { badge, name, text, action, past, replay } = this.parts;
    this.alarm = alarm;
    Object.assign(this.element.dataset, { state: alarm.state, priority: alarm.priority });
    write(badge, `${MARKS[alarm.priority]} ${alarm.priority} · ${STATE_WORDS[alarm.state]}`);
    write(name, nameOf(alarm));
    write(text, alarm.text && sentence(alarm.text));
    write(action, `${alarm.state === "returned" ? "Its cause has since gone. What to do if it comes back" : "What to do"}: ${alarm.action}`);
    write(past, history(alarm));
    replay.href = `/replay?at=${encodeURIComponent(alarm.since)}`;
    replay.hidden = !alarm.count;
    this.more?.();
  }
}

/** Returns what draws those alarms in the list. */
export function alarmRows(list, extras) {
  const rows = new Map();
  // The focus comes here when its row goes.
  list.tabIndex = -1;
  return (listed) => {
    const keys = new Set(listed.map(keyOf));
    for (const [key, { element }] of rows) {
      if (keys.has(key)) continue;
      if (element.contains(document.activeElement)) list.focus({ preventScroll: true });
      element.remove();
      rows.delete(key);
    }
    // While somebody is at work in the list it keeps its order, and a new alarm joins at the end.
    const inUse = list.matches(":hover") || list.querySelector(":focus");
    listed.forEach((alarm, place) => {
      const row = rows.get(keyOf(alarm)) ?? new Row(alarm, extras);
      rows.set(keyOf(alarm), row);
      row.draw(alarm);
      if (inUse ? !row.element.isConnected : list.children[place] !== row.element) list.insertBefore(row.element, inUse ? null : list.children[place] ?? null);
    });
    for (const { acknowledger, alarm, element } of rows.values()) acknowledger?.offer(isUnseen(alarm), [...list.children].indexOf(element));
  };
}
