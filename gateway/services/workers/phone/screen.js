// Draws the party's page, and words its announcements.

import { $, all, button, list, make, write } from "/static/dom.js";
import { drawStrip } from "./strip.js";

const TONES = { good: "good", degraded: "warn", unknown: "warn", failed: "bad" };
// Minutes are rounded down, except from just short of a whole one.
const ROUND_UP_S = 10;
let tapped = null;
let drawn = null;

export function translate(words) {
  document.documentElement.lang = words.code;
  for (const element of all("[data-word]")) write(element, words[element.dataset.word]);
  $("language").lang = words.code === "en" ? "ja" : "en";
  $("strip").ariaLabel = words.strip;
  drawn = null;
}

function nameOf(words, line, train, heading = train.heading) {
  const text = words.train(heading ? words.direction(line.directions[heading > 0 ? 0 : 1]) : "", train.type, train.number);
  return text[0].toUpperCase() + text.slice(1);
}

/** An alarm does not guess a direction, as the party would then look only one way. */
function alarmFor(words, line, { train }) {
  return [nameOf(words, line, train), words.on(train.track), !train.heading && words.eitherWay].filter(Boolean).join(words.comma) + words.stop;
}

function newsOf(words, line, { stage, announcement, held, arrivesInS }) {
  const { train, milestone, heading, held_at } = announcement;
  const where = [nameOf(words, line, train, heading), milestone && words[milestone[0]](milestone[1])].filter(Boolean).join(" ");
  if (stage !== "countdown" || arrivesInS === null) return where;
  return where + words.comma + (held ? words.held(held_at) : words.minutes(Math.floor((arrivesInS + ROUND_UP_S) / 60)));
}

/** Returns what is to be spoken. */
export function showStage(words, line, outlook) {
  const { stage, causes, announcement, also, held, alarmInS } = outlook;
  const [heading, advice] = words[stage];
  const coming = announcement && ["advance", "countdown"].includes(stage);
  const counting = stage === "countdown" && alarmInS !== null;
  const news = coming ? newsOf(words, line, outlook) : advice;
  const named = stage === "alarm" ? [announcement, ...also].sort((a, b) => a.train.id - b.train.id).map((one) => alarmFor(words, line, one)) : [];
  const lead = causes.length && stage !== "do-not-use" ? `${words["do-not-use"][0]}. ` : "";
  const why = lead + causes.map((cause) => words.causes[cause]).join(" ");
  document.body.dataset.stage = stage;
  write($("heading"), heading);
  write($("named"), named.join("\n"));
  write($("advice"), news);
  write($("causes"), why);
  write($("counted"), counting && (held ? words.alarmAfterClearing : words.alarmIn));
  write($("clock"), counting && `${Math.floor(alarmInS / 60)}:${String(Math.floor(alarmInS % 60)).padStart(2, "0")}`);
  return stage === "alarm" ? [heading + words.stop, ...named].join(" ") : coming ? `${why} ${news}`.trim() : `${heading}. ${why}`.trim();
}

export function showLamps(words, states) {
  for (const lamp of all("[data-lamp]")) {
    const state = states[lamp.dataset.lamp];
    Object.assign(lamp.dataset, { state, tone: TONES[state] });
    write(lamp.lastElementChild, words[state]);
  }
}

/** With no briefing that is current, no train is shown. */
export function showLine(words, line, briefing, current) {
  const trains = current ? briefing.trains : [];
  const wanted = JSON.stringify([briefing?.party.from_m, briefing?.party.to_m, briefing?.others, trains, current, tapped]);
  if (wanted === drawn) return;
  drawn = wanted;
  $("strip").toggleAttribute("hidden", !briefing);
  $("strip").toggleAttribute("data-stale", !current);
  const tap = (id) => (tapped = tapped === id ? null : id);
  if (briefing) drawStrip($("strip"), line, { ...briefing, trains }, tap);
  const label = (train) => {
    const delay = train.delay_s !== null && words.late(Math.round(train.delay_s / 60));
    return [nameOf(words, line, train), train.destination && words.to(train.destination), delay].filter(Boolean).join(words.comma);
  };
  list($("trains"), trains.map((train) => [train.id, label(train), train.colour]), ([id, text, colour]) => {
    const control = button(text, () => tap(id));
    control.style.borderLeftColor = colour;
    return make("li", {}, control);
  });
  const train = trains.find(({ id }) => id === tapped);
  const km = (m) => (m / 1000).toFixed(2);
  write($("details"), train && `${label(train)}. ${words.within(train.block, km(train.from_m), km(train.to_m))} ${train.missing ? words.missing : ""}`);
}
