// The driver's page. It shows the vehicle's own unit or, on a phone, a gateway's notices alone.

import { $, pause, write } from "/static/dom.js";
import { Tones } from "/static/tones.js";

const NO_ANSWER_MS = 1700;
const SILENCE_MS = 3000;
const NOTE_S = 0.25;
const LOOK = "Look and listen at every crossing.";
const HEADINGS = {
  lost: ["Not working", `Contact lost. ${LOOK}`],
  no_fix: ["No position", `Crossings cannot be announced. ${LOOK}`],
  none: ["Watching", `Not every crossing or train can be known. ${LOOK}`],
  caution: ["Crossing ahead", "A train may come at any time."],
  warning: ["Train", "Stop before the crossing."],
};
const NOTICES = {
  "crossing-ahead": (name) => `${name}: crossing ahead`,
  stop: (name) => `${name}: STOP`,
  overspeed: (name) => `${name}: TOO FAST. BRAKE NOW`,
};

const { source } = document.body.dataset;
const { ask, everyMs } = await import(`./${source}.js`);
const tones = new Tones();
let [alert, heardMs, sounded] = [null, -Infinity, null];

function draw() {
  const live = performance.now() - heardMs < SILENCE_MS;
  // Lost contact ends no warning, but nothing milder is shown as current.
  const level = live || alert?.level === "warning" ? alert.level : "lost";
  const [heading, advice] = HEADINGS[level];
  const { notice, name } = ((live || level === "warning") && alert.notice) || {};
  document.body.dataset.level = level;
  write($("heading"), level === "warning" && notice && notice !== "crossing-ahead" ? "Stop" : heading);
  write($("advice"), advice);
  write($("detail"), live ? [alert.crossing, ...alert.faults].filter(Boolean).join(". ") : level === "warning" && "Contact lost.");
  write($("notice"), notice && NOTICES[notice](name));
  write($("unanswered"), performance.now() - Math.max(heardMs, 0) > NO_ANSWER_MS && "No answer. Still trying.");
  $("notice").dataset.notice = notice ?? "";
  $("left").hidden = !(level === "warning" && source === "roadside" && (alert.doubtful || !live));
  $("sound").hidden = tones.ready;
}

function sound({ key, sound_s, volume }) {
  if (key === sounded || !sound_s) return;
  sounded = key;
  tones.stop();
  tones.play(Array.from({ length: Math.round(sound_s / NOTE_S) }, (_, n) => [n % 2 ? 1200 : 800, NOTE_S]), volume);
}

$("sound").onclick = () => tones.wake();
$("left").addEventListener("click", () => {
  alert = { level: "no_fix", faults: [] };
  tones.stop();
});
tones.wake();
setInterval(draw, 100);
for (let awake = null; ; await pause(everyMs)) {
  if (!awake || awake.released) awake = await navigator.wakeLock?.request().catch(() => null);
  const news = await ask().catch(() => null);
  if (!news) continue;
  [alert, heardMs] = [news, performance.now()];
  sound(news);
}
