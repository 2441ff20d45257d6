// Lists the routes that automatic route setting cannot set.

import { list, make, sentence, toSeconds } from "./dom.js";

const TITLE = "Cannot be set automatically";

/** Fills an empty element, and returns what shows a board in it; null is no contact. */
export function holdupsIn(parent) {
  const items = make("ul");
  const box = make("div", { className: "holdups", tabIndex: 0, role: "group", ariaLabel: TITLE }, items);
  items.ariaLive = "polite";
  parent.append(make("h3", { className: "holdups-title" }, TITLE), box);
  const show = (board) => {
    const none = !board?.holdups ? "Unknown." : board.automatic ? "None." : "Automatic route setting is off.";
    list(items, board?.holdups?.length ? board.holdups : [none], item);
  };
  show(null);
  return show;
}

function item(holdup) {
  if (typeof holdup === "string") return make("li", { className: "faint" }, holdup);
  const { train, route, reason, since } = holdup;
  const what = make("strong", {}, route ? `${train}, route ${route}` : train);
  const when = make("time", { dateTime: since }, toSeconds(since).slice(11));
  return make("li", { data: { tone: "warn" } }, what, " since ", when, make("br"), sentence(reason));
}
