// Shows on the diagram whatever a refusal names.

import { all } from "./dom.js";
import { routeNamed } from "./routes.js";
import { markParts } from "./viewport.js";

const crossings = all("section[data-crossing]").map(({ dataset }) => dataset);

/** A refusal puts the kind before each name, as in "points 21 are locked by route A2". */
function namedIn(text) {
  const reasons = text.replace(/^.*?( refused:| accepted, but)/, "");
  const parts = [...reasons.matchAll(/\b(section|points|signal|route) ([^\s,;]*[^\s,;.:])/g)].flatMap(([, kind, name]) =>
    kind === "route" ? (routeNamed.has(name) ? [`signal/${routeNamed.get(name).entry}`] : []) : [`${kind}/${name}`],
  );
  return [...parts, ...crossings.filter(({ name }) => reasons.includes(` ${name} `)).map(({ crossing }) => crossing)];
}

document.addEventListener("told", ({ detail: { text, tone } }) => markParts(tone === "good" ? [] : namedIn(text)));
