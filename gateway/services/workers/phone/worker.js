// The party's page: starting work, and then warning until work ends.

import { $, all, make, pause, sentence, write } from "/static/dom.js";
import { keep, randomText, recall, secondsSince, stamp } from "/terminal/memory.js";
import { aged } from "/terminal/position.js";
import { mayReport } from "/terminal/tabs.js";
import { call, overdue, verdictOf } from "/terminal/trying.js";
import { Contact } from "./contact.js";
import { Receiver } from "./receiver.js";
import { showLamps, showLine, showStage, translate } from "./screen.js";
import { Voice } from "./voice.js";
import { LANGUAGES } from "./words.js";

const REPORT_MS = 1000;
const DRAW_MS = 200;
// Before work starts, and while the gateway does not take a fix that is due.
const FIX_AGAIN_S = 3;
const [LOW_BATTERY, FLAT_BATTERY] = [0.2, 0.1];

const form = $("start");
const voice = new Voice();
const battery = await navigator.getBattery?.().catch(() => null);
let words = LANGUAGES[recall("language") ?? (navigator.language.startsWith("ja") ? "ja" : "en")];
let contact = null;
let awake = null;
/** False while another tab reports for the party. */
let reporting = true;
/** The announcement that was last acknowledged, and so is no longer repeated. */
let hushed = null;
let spoken = null;
/** When each of these was asked for, until the gateway answers. */
let [surveying, starting, ending] = [null, null, null];
/** The last survey, and how the last start or end came out. Each is given the words to use. */
let [surveyed, outcome] = [() => "", () => ""];
translate(words);

const refusalIn = ({ status, body }) => (typeof body?.detail === "string" ? sentence(body.detail) : `(${status})`);

$("language").onclick = () => {
  words = LANGUAGES[words.code === "en" ? "ja" : "en"];
  keep("language", words.code);
  translate(words);
};

const opened = stamp();
const unserved = setInterval(() => overdue(opened) && showStage(words, null, { stage: "do-not-use", causes: ["no-server"] }), DRAW_MS);
let line = null;
while (!line) {
  const { status, body } = await verdictOf(() => call("GET", "line"));
  if (status === 200) line = body;
  else await pause(REPORT_MS);
}
clearInterval(unserved);

const receiver = new Receiver(line.worst_accuracy_m, () => report());

function freshFix() {
  const fix = receiver.latest;
  return fix && secondsSince(fix.at) <= line.silence_s ? fix : null;
}

function wantsFix() {
  const waiting = contact ? contact.unsent(receiver.latest) : receiver.latest;
  if (waiting && secondsSince(waiting.at) < Math.min(FIX_AGAIN_S, line.silence_s / 2)) return false;
  return contact ? reporting && (contact.fixDue || !receiver.latest) : !document.hidden && !ending;
}

function whereabouts(fix) {
  const own = line.tracks[form.track.selectedIndex];
  return { tracks: [own.name, ...(form.adjacent.checked ? own.adjacent : [])], fix: aged(fix) };
}

/** One at a time, so that a gateway that is slow is not left with every connection of the browser. */
async function survey() {
  if (surveying || starting || ending || document.hidden) return;
  const fix = freshFix();
  surveying = stamp();
  const answer = fix ? await call("POST", "line/survey", null, whereabouts(fix)) : { status: 200, body: { refusal: "no-position" } };
  surveying = null;
  const { refusal, post_m } = answer.body ?? {};
  if (!answer.status) surveyed = (words) => words.causes["no-server"];
  else if (answer.status !== 200) surveyed = () => refusalIn(answer);
  else surveyed = (words) => (refusal ? words.causes[refusal] : words.surveyed((post_m / 1000).toFixed(2)));
  if (answer.status && !starting) $("begin").disabled = answer.status !== 200 || Boolean(refusal);
}

/** Every try has the same key, so they start one party between them. */
async function startWork() {
  let fix = freshFix();
  if (!fix) return (outcome = (words) => `${words.notStarted} ${words.causes["no-position"]}`);
  const given = { name: form.elements.name.value, key: randomText(32), ...whereabouts(fix) };
  [starting, outcome] = [stamp(), () => ""];
  const answer = await verdictOf(() => call("POST", "parties", null, { ...given, fix: aged((fix = freshFix() ?? fix)) }));
  if (answer.status === 201) {
    keep("party", given.key);
    const started = new Contact(given.key, line);
    await started.report(receiver.latest, showing(), battery?.level ?? null);
    contact = started;
  } else {
    outcome = (words) => `${words.notStarted} ${refusalIn(answer)}`;
  }
  starting = null;
}

/** The warnings stop at once, as everybody is off the track. It goes on through a reload. */
async function endWork(key) {
  keep("party-ending", key);
  keep("party", (contact = null));
  [ending, outcome] = [stamp(), () => ""];
  // 401 is for a party that has gone already, as after an earlier try whose answer was lost.
  while (![204, 401].includes((await verdictOf(() => call("DELETE", "party", key))).status)) await pause(REPORT_MS);
  keep("party-ending", (ending = null));
  outcome = (words) => words.ended;
  form.heard.checked = false;
  awake?.release();
}

function commandNews() {
  if (starting) return overdue(starting) ? words.startUnanswered : words.starting;
  if (ending) return overdue(ending) && words.endUnanswered;
  return contact ? contact.replyUnanswered && words.replyUnanswered : outcome(words);
}

const showing = () => !document.hidden && voice.tones.ready;

async function report() {
  if (!contact) return survey();
  if (!(reporting = mayReport("worker"))) return;
  if (!document.hidden && (!awake || awake.released)) awake = await navigator.wakeLock?.request().catch(() => null);
  await contact?.report(receiver.latest, showing(), battery?.level ?? null);
}

function lamps(causes, fix) {
  const rated = (failed, degraded) => (failed ? "failed" : degraded ? "degraded" : "good");
  const any = (...some) => some.some((cause) => causes.includes(cause));
  return {
    radio: rated(!navigator.onLine, contact.slow || navigator.connection?.effectiveType?.includes("2g")),
    gps: rated(any("no-position", "late-fix", "poor-position", "off-line"), fix?.accuracy_m > line.worst_accuracy_m / 2),
    server: rated(any("no-server", "signed-off", "feed-lost", "gateway-fault"), contact.slow),
    battery: battery ? rated(!battery.charging && battery.level < FLAT_BATTERY, battery.level < LOW_BATTERY) : "unknown",
  };
}

function draw() {
  const focused = document.activeElement;
  form.hidden = Boolean(contact || ending);
  form.inert = Boolean(starting);
  write($("survey"), !starting && (overdue(surveying) ? words.causes["no-server"] : surveyed(words)));
  write($("command"), commandNews());
  $("lamps").hidden = $("end").hidden = !contact;
  write($("party"), contact?.briefing?.party.name);
  write($("awake"), contact && !awake && words.notAwake);
  const fix = receiver.latest;
  const outlook = contact?.outlook(fix, showing() ? [] : ["no-contact"]) ?? { stage: ending ? "ending" : "start", causes: [] };
  const urgent = outlook.stage === "alarm" || outlook.causes.length > 0;
  spoken = showStage(words, line, outlook);
  const sound = urgent && outlook.stage !== "alarm" ? "do-not-use" : outlook.stage;
  voice.keepSaying(urgent || spoken !== hushed ? sound : null, spoken, words.code, urgent, line.pause_s);
  const repeating = ["advance", "countdown"].includes(outlook.stage) && !urgent && spoken !== hushed;
  $("answer").hidden = !contact || (voice.tones.ready && !repeating && !(contact.briefing?.wants_answer && !contact.answered));
  write($("answer"), voice.tones.ready ? words.answer : words.soundOn);
  showLine(words, line, contact?.briefing, Boolean(contact) && !contact.signedOff && contact.silentS <= line.silence_s);
  if (contact) showLamps(words, lamps(outlook.causes, fix));
  if (focused?.closest("[hidden], [inert]")) $("heading").focus();
}

form.track.append(...line.tracks.map(({ name }) => make("option", {}, name)));
$("sound-check").onclick = async () => {
  await voice.check(words.soundCheck, words.code);
  form.heard.disabled = !voice.tones.ready;
};
form.onsubmit = (event) => {
  event.preventDefault();
  if (!form.heard.checked) $("sound-check").click();
  else if (!starting) startWork();
};
$("answer").onclick = async () => {
  if (voice.tones.ready) {
    hushed = spoken;
    contact.reply();
  }
  await voice.tones.wake();
  report();
};
$("end").onclick = () => {
  if ($("end").textContent !== words.sure) {
    write($("end"), words.sure);
    setTimeout(() => write($("end"), words.end), 5000);
  } else if (contact) {
    endWork(contact.key);
  }
};
for (const choice of all("[data-place]")) choice.onchange = () => receiver.pretend(JSON.parse(choice.dataset.place));
document.addEventListener("visibilitychange", () => contact && report());

if (recall("party-ending")) endWork(recall("party-ending"));
else if (recall("party")) contact = new Contact(recall("party"), line);
setInterval(report, REPORT_MS);
setInterval(draw, DRAW_MS);
setInterval(() => receiver.run(wantsFix()), DRAW_MS);
receiver.run(wantsFix());
report();
