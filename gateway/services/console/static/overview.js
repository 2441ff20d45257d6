// The whole of a large diagram in a strip, so that no train is out of sight, with a box round what is in view.

import { $, all } from "./dom.js";

const LOOKS = { plain: ["#66747f", 1], locked: ["#ffffff", 2], unknown: ["#d9a8ff", 1], occupied: ["#ff5147", 4] };

const [frame, strip] = [$("track"), $("overview")];
const picture = $("diagram");
let tracks = null;
let waiting = false;

/** Each section's strokes, in the picture's own units. */
function trace() {
  const toPicture = picture.getScreenCTM().inverse();
  return all("[data-section] .rail", picture).map((path) => ({
    path,
    section: path.closest("[data-section]"),
    shape: new Path2D(path.getAttribute("d")),
    place: DOMMatrix.fromMatrix(toPicture.multiply(path.getScreenCTM())),
  }));
}

function lookOf({ dataset: { state = "unknown", lock } }, path) {
  return state !== "clear" ? state : lock && !("aside" in path.dataset) ? "locked" : "plain";
}

function draw() {
  waiting = false;
  if (!strip.clientWidth) return;
  const [width, height] = [strip.clientWidth, strip.clientHeight];
  Object.assign(strip, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const [pen, natural] = [strip.getContext("2d"), picture.viewBox.baseVal];
  pen.scale(devicePixelRatio, devicePixelRatio);
  const [whole, seen] = [picture.getBoundingClientRect(), frame.getBoundingClientRect()];
  const [across, down] = [width / whole.width, height / whole.height];
  const [left, top] = [Math.max(0, seen.left - whole.left) * across, Math.max(0, seen.top - whole.top) * down];
  pen.fillStyle = "#2c3b49";
  pen.fillRect(left, top, seen.width * across, seen.height * down);
  const shrink = new DOMMatrix().scale(width / natural.width, height / natural.height).translate(-natural.x, -natural.y);
  const byLook = Object.fromEntries(Object.keys(LOOKS).map((look) => [look, new Path2D()]));
  for (const { path, section, shape, place } of (tracks ??= trace())) byLook[lookOf(section, path)].addPath(shape, shrink.multiply(place));
  for (const [look, [strokeStyle, lineWidth]] of Object.entries(LOOKS)) {
    Object.assign(pen, { strokeStyle, lineWidth }).setLineDash(look === "unknown" ? [2, 2] : []);
    pen.stroke(byLook[look]);
  }
}

/** Just after the next frame, so that it never holds up the diagram itself. */
export function drawOverview() {
  if (!waiting) requestAnimationFrame(() => setTimeout(draw));
  waiting = true;
}

const changed = (records) => records.some((one) => one.oldValue !== one.target.getAttribute(one.attributeName)) && drawOverview();
const watched = { subtree: true, attributeOldValue: true, attributeFilter: ["data-state", "data-lock", "data-aside"] };
new MutationObserver(changed).observe(frame, watched);
