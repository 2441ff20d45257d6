// The replay's slider, and the strip under it that shows what the journal covers.

import { $, shape, toSeconds, write } from "./dom.js";

const KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10 };
const KEY_STEPS = 600;

const slider = $("slider");
let outline = { spans: [], alarms: [] };
let [from, to, reach, held] = [0, 0, 0, false];

function drawStrip() {
  const x = (time) => Math.min(100, Math.max(0, (100 * (time - from)) / (to - from || 1)));
  const bars = outline.spans
    .map(({ since, until, ending }) => [x(Date.parse(since)), x(Math.max(Date.parse(until), ending === "open" ? reach : 0))])
    .filter(([left, right]) => right > left)
    .map(([left, right]) => shape("rect", { class: "recorded", x: `${left}%`, width: `${right - left}%`, y: 4, height: 6 }));
  const ticks = outline.alarms
    .map(({ time }) => Date.parse(time))
    .filter((time) => time >= from && time <= to)
    .map((time) => shape("line", { class: "alarm", x1: `${x(time)}%`, x2: `${x(time)}%`, y1: 0, y2: 14 }));
  $("strip").replaceChildren(...bars, ...ticks);
}

/** As much of the chosen range around that time as the journal has. */
function frame(time) {
  const length = $("range").value * 1000;
  const first = Math.min(time, ...outline.spans.map(({ since }) => Date.parse(since)));
  const last = Math.max(time, reach, ...outline.spans.map(({ until }) => Date.parse(until)));
  to = Math.min(last, Math.max(time + length / 2, first + length));
  from = Math.max(first, to - length);
  Object.assign(slider, { min: from, max: to });
  write($("slider-from"), toSeconds(from));
  write($("slider-to"), toSeconds(to));
  drawStrip();
}

export function setOutline(latest) {
  outline = latest;
  if (to && !held) frame(slider.valueAsNumber);
}

/** The range moves on when the time reaches either end of it, but never under the pointer. */
export function place({ time, end }) {
  const at = Date.parse(time);
  reach = Date.parse(end) || 0;
  slider.ariaValueText = toSeconds(time);
  if (held) return;
  if (at <= from || at >= to) frame(at);
  slider.value = at;
}

/** Calls back with each time, in milliseconds, that the slider is moved to. */
export function onSlide(go) {
  slider.oninput = () => go(Math.round(slider.valueAsNumber));
  slider.onpointerdown = () => (held = true);
  for (const ending of ["pointerup", "pointercancel"]) addEventListener(ending, () => (held = false));
  slider.onkeydown = (event) => {
    if (!(event.key in KEYS) || event.altKey) return;
    event.preventDefault();
    slider.valueAsNumber += KEYS[event.key] * Math.max(1000, (to - from) / KEY_STEPS);
    slider.oninput();
  };
  $("range").onchange = () => {
    const time = slider.valueAsNumber;
    frame(time);
    slider.value = time;
  };
}
