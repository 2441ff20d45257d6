// The console's list of the routes that automatic route setting cannot set.

import { $ } from "./dom.js";
import { holdupsIn } from "./holdups.js";
import { follow } from "./stream.js";

follow("plan/events", "board", holdupsIn($("route-setting")));
