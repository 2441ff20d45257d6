// The instructor's desk.

import { api } from "./api.js";
import { attempt } from "./desk.js";
import { $, all, list, make, pause } from "./dom.js";

const LEVERS_MS = 2000;

function drawLevers(actions) {
  const groups = [...new Set(actions.map((action) => action.group))];
  list($("levers"), groups, (group) =>
    make("details", { open: groups.length < 5 || group === groups[0] }, make("summary", {}, group), make("p", { className: "actions" })),
  );
  const focused = document.activeElement.dataset.lever;
  for (const [n, holder] of all("p", $("levers")).entries()) {
    list(holder, actions.filter(({ group }) => group === groups[n]), ({ id, label, active }) => {
      const onclick = () =>
        attempt(() => api("POST", `simulation/actions/${encodeURIComponent(id)}`).then(drawLevers));
      return make("button", { onclick, ariaPressed: active, data: { lever: id } }, label);
    });
  }
  if (focused) all("[data-lever]").find((lever) => lever.dataset.lever === focused)?.focus({ preventScroll: true });
}

$("instructor").append(make("div", { id: "levers", className: "levers" }));
while ($("levers")) {
  if (!document.hidden) await api("GET", "simulation/actions").then(drawLevers, () => {});
  await pause(LEVERS_MS);
}
