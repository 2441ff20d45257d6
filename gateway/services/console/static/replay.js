// Replay: moves the panel through the journal. It gives no command.

import { attempt, onSubmit } from "./desk.js";
import { $, list, make, pause, sentence, toSeconds, write } from "./dom.js";
import { replayAddress } from "./entry-row.js";
import { toSignIn, watch } from "./live.js";
import { onSlide, place, setOutline } from "./replay-slider.js";
import { show, showAge, showAlarm } from "./replay-view.js";
import { getInTurn } from "./slow.js";

const FRAMES = 5;
const FRAME_MS = 200;
const OUTLINE_MS = 10_000;
const ADDRESS_MS = 300;
// Times are shown to the millisecond, cut short.
const SHOWN_MS = 1;
const NOT_RECORDED = ["before", "stopped", "killed", "gap", "stalled", "skipped"];

let shown = null;
let now = null;
let playing = false;
let addressing = 0;
/** Counts the operator's moves. An answer to any but the last is stale. */
let moves = 0;

const iso = (milliseconds) => new Date(milliseconds).toISOString();
const near = () => (shown?.entry ? { near: shown.entry } : {});

function take(moment) {
  shown = moment;
  show(moment);
  showAge(moment.time, now);
}

/** Browsers limit how often the address may change. */
function keepAddress(entry) {
  clearTimeout(addressing);
  addressing = setTimeout(() => shown && history.replaceState(null, "", replayAddress(shown.time, entry)), ADDRESS_MS);
}

/** Ends whatever was under way, and gives the test of whether this move is still the last. */
function begin(plays) {
  const mine = ++moves;
  playing = plays;
  write($("play"), plays ? "Pause" : "Play");
  return () => mine === moves;
}

async function read(path, query, wanted) {
  try {
    return await getInTurn(`${path}?${new URLSearchParams(query)}`, wanted);
  } catch (refusal) {
    if (refusal.status === 401) toSignIn();
    if (!wanted()) return null;
    begin(false);
    shown = null;
    show(null, sentence(`that moment cannot be shown: ${refusal.message}`));
    showAge(null);
    return null;
  }
}

async function go(query) {
  const wanted = begin(false);
  const moment = await read("replay", query, wanted);
  // While the slider is dragged, each answer is shown with its own time, but the knob is left alone.
  if (moment && !playing && (wanted() || "near" in query)) take(moment);
  if (!moment || !wanted()) return null;
  place(moment);
  keepAddress(query.entry);
  return moment;
}

/** One request a second, each for the frames of the next. It passes over times with no record. */
async function play() {
  const wanted = begin(true);
  const ask = (after) => {
    const step = $("speed").value * FRAME_MS;
    const skips = after.next && NOT_RECORDED.includes(after.notices[0]?.code);
    const at = skips ? after.next.time : iso(Date.parse(after.time) + step);
    return read("replay/frames", { at, every: step / 1000, count: FRAMES, near: after.entry }, wanted);
  };
  for (let frames = await ask(shown); frames && wanted(); ) {
    const coming = ask(frames.at(-1));
    for (const moment of frames) {
      if (!wanted()) return;
      if (!moment.next && !(Date.parse(moment.time) <= Date.parse(moment.end))) return go({});
      take(moment);
      place(moment);
      await pause(FRAME_MS);
    }
    frames = await coming;
  }
}

function stop() {
  begin(false);
  keepAddress();
}

async function outline() {
  const latest = await getInTurn("replay/outline");
  setOutline(latest);
  const choices = latest.alarms.map(({ id, time, subject, names }) => [id, [toSeconds(time), ...names, subject].join(" · ")]);
  list($("alarm-choice"), choices.length ? choices : [["", "None in the journal"]], ([value, words]) => make("option", { value }, words));
  return latest.alarms;
}

async function open() {
  const asked = new URLSearchParams(location.search);
  // A plus that was not escaped in an address arrives as a space.
  const [at, entry] = [asked.get("at")?.replace(/(T\S+) /, "$1+"), asked.get("entry")];
  const alarms = (await attempt(outline)) ?? [];
  if (moves) return;
  const moment = await go(at ? { at, ...(entry && { near: entry }) } : entry ? { entry } : {});
  if (!moment || !at) return;
  const close = [...moment.entries, ...alarms.toReversed()].filter(({ time }) => Math.abs(Date.parse(time) - Date.parse(at)) <= SHOWN_MS);
  const meant = entry != moment.entry && close.find(({ id }) => id == entry);
  const found = meant ? await go({ entry: meant.id }) : moment;
  if (close.some(({ value }) => value === "raised")) showAlarm(found);
}

onSlide((time) => go({ at: iso(time), ...near() }));
for (const way of ["previous", "next"]) $(way).onclick = () => shown?.[way] && go({ entry: shown[way].entry });
$("play").onclick = () => (playing ? stop() : shown && play());
$("speed").onchange = () => playing && play();
const showPanel = () => document.querySelector(".transport").scrollIntoView();
onSubmit($("by-time"), ({ time }) => go({ at: iso(new Date(time)) }).then(showPanel));
onSubmit($("by-alarm"), ({ entry }) => go({ entry }).then(showAlarm).then(showPanel));
document.querySelector(".journal").onclick = (event) => {
  const { entry } = event.target.dataset;
  if (!entry || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  $("play").focus();
  go({ entry });
};
document.onvisibilitychange = () => document.hidden && playing && stop();
watch((status) => showAge(shown?.time, (now = status?.time)));

await open();
for (;;) {
  await pause(OUTLINE_MS);
  // A failure shows with the next move, and the masthead tells of lost contact.
  if (!document.hidden) await outline().catch(() => {});
}
