// The page of every alarm.

import { alarms, isShown, keyOf, watchAlarms } from "./alarm-feed.js";
import { alarmRows, putAside } from "./alarm-rows.js";
import { command } from "./commands.js";
import { all, button, write } from "./dom.js";

function forAnAdmin({ alarm, controls }) {
  if (!("admin" in document.body.dataset) || alarm.priority === "critical") return;
  const restore = () => command(["alarms", keyOf(alarm), "return-to-service"], { what: "Return to service" });
  const remove = () => putAside(alarm, "take-out-of-service", "Take out of service");
  controls.lastChild.before(alarm.state === "out-of-service" ? button("Return to service", restore) : button("Take out of service…", remove));
}

for (const list of all("ul[data-holds]")) {
  const drawRows = alarmRows(list, forAnAdmin);
  watchAlarms(() => {
    const held = alarms?.filter((alarm) => (isShown(alarm) ? "shown" : alarm.state) === list.dataset.holds);
    write(list.previousElementSibling, held ? !held.length && "None." : "Unknown.");
    drawRows(held ?? []);
  });
}
