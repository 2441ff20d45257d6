// The alarms, at the head of every desk page.

import { $, write } from "./dom.js";
import { watch } from "./live.js";

watch((news) => {
  const count = news?.alarms.length ?? 0;
  $("alarm-count").hidden = !count;
  write($("alarm-count"), count === 1 ? "1 alarm" : `${count} alarms`);
});
