// Pan and zoom for the diagram. The browser scrolls; this only sizes the picture in its frame.

import { $, all, allow } from "./dom.js";
import { drawOverview } from "./overview.js";

const STEP = 1.4;
const MOST = 2.5;
const MOST_FITTED = 1.3;
/** Below this, names are hard to read and parts hard to hit. */
const LEGIBLE = 0.65;
/** Below this nothing can be made out, so only the track is drawn, and stretched in height. */
const OUTLINE = 0.2;
const MOST_STRETCH = 2.2;
const DRAG_PX = 6;
const NARROW_PX = 700;
const MARKED_MS = 8000;

const frame = $("track");
const picture = $("diagram");
const natural = picture?.viewBox.baseVal;
const remembered = `view ${location.pathname}`;
let scale = 1;
let whole = true;
let unmarking = 0;

const fitted = () => Math.min(frame.offsetWidth / natural.width, frame.offsetHeight / natural.height, MOST_FITTED);
const middleOf = ({ left, top, width, height }) => [left + width / 2, top + height / 2];

/** What lies at that place on the screen stays there. */
function zoom(wanted, [x, y] = middleOf(frame.getBoundingClientRect())) {
  const before = picture.getBoundingClientRect();
  const [across, down] = [(x - before.left) / before.width, (y - before.top) / before.height];
  scale = Math.max(fitted(), Math.min(MOST, wanted));
  whole = scale === fitted();
  picture.style.width = `${Math.floor(natural.width * scale)}px`;
  const outline = whole && scale < OUTLINE;
  const upwards = outline ? Math.max(scale, Math.min(MOST_STRETCH * scale, (0.8 * frame.offsetHeight) / natural.height)) : scale;
  picture.style.height = `${Math.floor(natural.height * upwards)}px`;
  frame.toggleAttribute("data-outline", outline);
  frame.toggleAttribute("data-whole", whole);
  frame.toggleAttribute("data-distant-view", scale < LEGIBLE);
  const after = picture.getBoundingClientRect();
  frame.scrollBy(after.left + across * after.width - x, after.top + down * after.height - y);
  allow($("zoom-out"), !whole);
  allow($("zoom-in"), scale < MOST);
  moved();
}

function moved() {
  drawOverview();
  sessionStorage[remembered] = JSON.stringify(whole ? {} : { scale, left: frame.scrollLeft, top: frame.scrollTop });
}

/** Pans only if it must, unless `centred`. */
export function reveal(element, centred = false) {
  if (scale < LEGIBLE) zoom(1);
  const [box, window] = [element.getBoundingClientRect(), frame.getBoundingClientRect()];
  const [[x, y], [toX, toY]] = [middleOf(box), middleOf(window)];
  const beside = box.left < window.left || box.right > window.left + frame.clientWidth;
  const beyond = box.top < window.top || box.bottom > window.top + frame.clientHeight;
  frame.scrollBy(beside || centred ? x - toX : 0, beyond ? y - toY : 0);
}

/** Every element of a subject such as `section/A-1`, the one that can be chosen first. */
export function elementsOf(subject) {
  const [kind, name] = subject.includes("/") ? subject.split("/") : ["crossing", subject];
  const found = /^[a-z-]+$/.test(kind) ? all(`[data-${kind}="${CSS.escape(name)}"]`, frame) : [];
  return found.sort((a, b) => (b.role === "button") - (a.role === "button"));
}

/** Marks these and no others, and pans to the first. Returns whether any is on the diagram. */
export function markParts(subjects) {
  clearTimeout(unmarking);
  for (const element of all("[data-obstacle]", frame)) element.removeAttribute("data-obstacle");
  const elements = subjects.flatMap(elementsOf);
  for (const element of elements) element.toggleAttribute("data-obstacle", true);
  if (elements.length) reveal(elements[0]);
  return elements.length > 0;
}

/** Brings the diagram itself into view too, and marks the part for a while. */
export function showPart(subject) {
  if (!markParts([subject])) return false;
  frame.scrollIntoView({ block: "nearest" });
  unmarking = setTimeout(markParts, MARKED_MS, []);
  return true;
}

function followPointers() {
  let dragged = false;
  frame.addEventListener("pointerdown", (down) => {
    dragged = false;
    if (down.pointerType !== "mouse" || down.button || down.target === frame) return;
    const [left, top, over] = [frame.scrollLeft, frame.scrollTop, new AbortController()];
    const drag = ({ clientX, clientY }) => {
      dragged ||= Math.hypot(clientX - down.clientX, clientY - down.clientY) > DRAG_PX;
      if (dragged) frame.scrollTo(left + down.clientX - clientX, top + down.clientY - clientY);
    };
    addEventListener("pointermove", drag, { signal: over.signal });
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => over.abort(), { signal: over.signal });
  });
  const click = (event) => {
    // From so far off, a finger could hit any of several signals.
    const tooFar = (scale < LEGIBLE && event.pointerType === "touch") || "outline" in frame.dataset;
    if (dragged || tooFar) event.stopPropagation();
    if (tooFar) zoom(1, [event.clientX, event.clientY]);
  };
  frame.addEventListener("click", click, true);
  const wheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(scale * STEP ** -Math.max(-1, Math.min(1, event.deltaY / 60)), [event.clientX, event.clientY]);
  };
  frame.addEventListener("wheel", wheel, { passive: false });

  let apart = 0;
  const pinch = (event) => {
    if (event.touches.length !== 2) return;
    const [a, b] = event.touches;
    const now = Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    if (event.cancelable) event.preventDefault();
    if (event.type === "touchmove" && apart) zoom((scale * now) / apart, [(a.clientX + b.clientX) / 2, (a.clientY + b.clientY) / 2]);
    apart = now;
  };
  for (const type of ["touchstart", "touchmove"]) frame.addEventListener(type, pinch, { passive: false });
}

function offerPlaces() {
  const places = all("[data-place]", frame).sort((a, b) => a.getBoundingClientRect().left - b.getBoundingClientRect().left);
  $("go-to").hidden = places.length < 2;
  $("go-to").append(...places.map(({ dataset }) => new Option(dataset.place)));
  $("go-to").onchange = ({ target }) => target.selectedIndex && reveal(places[target.selectedIndex - 1], true);
}

/** The frame's size follows the window's and never the state, so nothing below it moves. */
function size() {
  const across = frame.offsetWidth / natural.width;
  const tallest = Math.max(1, Math.min(across, MOST_FITTED)) * natural.height;
  frame.style.setProperty("--tallest", `${Math.ceil(tallest) + 16}px`);
  $("overview").hidden = fitted() >= LEGIBLE;
  zoom(whole ? 0 : scale);
}

if (picture && frame.offsetWidth) {
  const view = JSON.parse(sessionStorage[remembered] ?? "null");
  picture.setAttribute("preserveAspectRatio", "none");
  size();
  if (view?.scale) {
    zoom(view.scale);
    frame.scrollTo(view.left, view.top);
  } else if (!view && scale < LEGIBLE && innerWidth > NARROW_PX) {
    zoom(Math.max(LEGIBLE, Math.min(1, frame.clientHeight / natural.height)));
    frame.scrollTo(0, 0);
    reveal(all("[data-place]", frame)[0] ?? picture);
  }
  addEventListener("resize", size);
  frame.addEventListener("scroll", moved, { passive: true });
  const zooms = { "+": () => zoom(scale * STEP), "-": () => zoom(scale / STEP), 0: () => zoom(0) };
  [$("zoom-in").onclick, $("zoom-out").onclick, $("zoom-whole").onclick] = [zooms["+"], zooms["-"], zooms[0]];
  frame.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => ctrlKey || metaKey || zooms[key === "=" ? "+" : key]?.());
  const goTo = (event) => {
    if (!event.buttons) return;
    if (scale < LEGIBLE) zoom(1);
    const [across, down] = [event.offsetX / event.target.clientWidth, event.offsetY / event.target.clientHeight];
    frame.scrollTo(across * frame.scrollWidth - frame.clientWidth / 2, down * frame.scrollHeight - frame.clientHeight / 2);
  };
  for (const type of ["pointerdown", "pointermove"]) $("overview").addEventListener(type, goTo);
  followPointers();
  offerPlaces();
}
