// The party's page: starting work, and then warning until work ends.

import { api } from "/static/api.js";
import { $, all, make, pause, sentence, write } from "/static/dom.js";
import { keep, recall, secondsSince } from "/terminal/memory.js";
import { Position, aged } from "/terminal/position.js";
import { Contact } from "./contact.js";
import { showLamps, showLine, showStage, translate } from "./screen.js";
import { Voice } from "./voice.js";
import { LANGUAGES } from "./words.js";

const REPORT_MS = 1000;
const DRAW_MS = 200;
const [LOW_BATTERY, FLAT_BATTERY] = [0.2, 0.1];

const form = $("start");
const position = new Position();
const voice = new Voice();
const battery = await navigator.getBattery?.().catch(() => null);
let words = LANGUAGES[recall("language") ?? (navigator.language.startsWith("ja") ? "ja" : "en")];
let contact = null;
let awake = null;
/** The announcement that was last acknowledged, and so is no longer repeated. */
let hushed = null;
let spoken = null;
translate(words);

let line = null;
while (!(line = await api("GET", "line").catch(() => null))) {
  showStage(words, null, { stage: "do-not-use", causes: ["no-server"] });
  await pause(REPORT_MS);
}

function freshFix() {
  const fix = position.current();
  return fix && secondsSince(fix.at) <= line.silence_s ? fix : null;
}

function whereabouts() {
  const own = line.tracks[form.track.selectedIndex];
  return { tracks: [own.name, ...(form.adjacent.checked ? own.adjacent : [])], fix: aged(freshFix()) };
}

async function survey() {
  const given = whereabouts();
  const asked = given.fix ? api("POST", "line/survey", given) : Promise.resolve({ refusal: "no-position" });
  const { refusal, post_m, message } = await asked.catch((error) => error);
  $("begin").disabled = Boolean(refusal || message);
  write($("survey"), message ? sentence(message) : refusal ? words.causes[refusal] : words.surveyed((post_m / 1000).toFixed(2)));
}

const showing = () => !document.hidden && voice.tones.ready;

async function report() {
  if (!contact) return survey();
  if (!document.hidden && (!awake || awake.released)) awake = await navigator.wakeLock?.request().catch(() => null);
  await contact.report(freshFix(), showing(), battery?.level ?? null);
}

function lamps(causes, fix) {
  const rated = (failed, degraded) => (failed ? "failed" : degraded ? "degraded" : "good");
  const any = (...some) => some.some((cause) => causes.includes(cause));
  return {
    radio: rated(!navigator.onLine, contact.slow || navigator.connection?.effectiveType?.includes("2g")),
    gps: rated(any("no-position", "poor-position", "off-line"), fix?.accuracy_m > line.worst_accuracy_m / 2),
    server: rated(any("no-server", "signed-off", "feed-lost", "gateway-fault"), contact.slow),
    battery: battery ? rated(!battery.charging && battery.level < FLAT_BATTERY, battery.level < LOW_BATTERY) : "unknown",
  };
}

function draw() {
  form.hidden = Boolean(contact);
  $("lamps").hidden = $("end").hidden = !contact;
  write($("party"), contact?.briefing?.party.name);
  write($("awake"), contact && !awake && words.notAwake);
  const fix = contact && freshFix();
  const own = [!fix && "no-position", !showing() && "no-contact"].filter(Boolean);
  const outlook = contact?.outlook(own) ?? { stage: "start", causes: [] };
  const urgent = outlook.stage === "alarm" || outlook.causes.length > 0;
  spoken = showStage(words, line, outlook);
  const sound = urgent && outlook.stage !== "alarm" ? "do-not-use" : outlook.stage;
  voice.keepSaying(urgent || spoken !== hushed ? sound : null, spoken, words.code, urgent, line.pause_s);
  const repeating = ["advance", "countdown"].includes(outlook.stage) && !urgent && spoken !== hushed;
  $("answer").hidden = !contact || (voice.tones.ready && !repeating && !(contact.briefing?.wants_answer && !contact.answered));
  write($("answer"), voice.tones.ready ? words.answer : words.soundOn);
  showLine(words, line, contact?.briefing, Boolean(contact) && !contact.signedOff && contact.silentS <= line.silence_s);
  if (contact) showLamps(words, lamps(outlook.causes, fix));
}

form.track.append(...line.tracks.map(({ name }) => make("option", {}, name)));
$("sound-check").onclick = async () => {
  await voice.check(words.soundCheck, words.code);
  form.heard.disabled = !voice.tones.ready;
};
form.onsubmit = async (event) => {
  event.preventDefault();
  if (!form.heard.checked) return $("sound-check").click();
  $("begin").disabled = true;
  try {
    const { key } = await api("POST", "parties", { name: form.elements.name.value, ...whereabouts() });
    keep("party", key);
    const started = new Contact(key, line);
    await started.report(freshFix(), showing(), battery?.level ?? null);
    contact = started;
  } catch (refusal) {
    write($("survey"), sentence(refusal.message));
  }
};
$("answer").onclick = async () => {
  if (voice.tones.ready) [hushed, contact.answered] = [spoken, contact.briefing?.wants_answer ?? false];
  await voice.tones.wake();
  report();
};
$("end").onclick = async () => {
  if ($("end").textContent !== words.sure) {
    write($("end"), words.sure);
    return setTimeout(() => write($("end"), words.end), 5000);
  }
  await contact.end(); // If that does not arrive, the console shows the party as lost.
  keep("party", (contact = null));
  form.heard.checked = false;
  awake?.release();
};
$("language").onclick = () => {
  words = LANGUAGES[words.code === "en" ? "ja" : "en"];
  keep("language", words.code);
  translate(words);
};
for (const choice of all("[data-place]")) choice.onchange = () => position.pretend(JSON.parse(choice.dataset.place));
document.addEventListener("visibilitychange", () => contact && report());

if (recall("party")) contact = new Contact(recall("party"), line);
setInterval(report, REPORT_MS);
setInterval(draw, DRAW_MS);
report();
