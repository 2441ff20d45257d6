// The plan page: keeps the graph, the draft and the locks in step with the gateway.

import { api, get } from "./api.js";
import { ask, attempt, field, tell } from "./desk.js";
import { $, all, list, make, pause, row, sentence, toSeconds, write } from "./dom.js";
import { holdupsIn } from "./holdups.js";
import { describeDay, here, offerDays, partOf, show, shown } from "./plan-day.js";
import { ChangeForm } from "./plan-form.js";
import { EARLIEST_S, Graph, clock } from "./plan-graph.js";
import { listLocks, lockOn, named, tellOfLocks } from "./plan-locks.js";
import { listOutlook } from "./plan-outlook.js";
import { follow } from "./stream.js";

const MOST_ROWS = 2000;
const RETRY_MS = 2000;
const OUTLOOK_MS = 1000;
const OUTLOOK_PATIENCE_MS = 5000;
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** This desk, as locks name it, once a dispatcher's draft has come. */
let me = null;
let board = null;
/** It outlasts a loss of contact. */
let lastBoard = null;
let plan = null;
/** The late trains and the conflicts, or null while they are unknown. */
let outlook = null;
let draft = null;
/** Another's submitted draft: {owner, view}. */
let theirs = null;
let loads = 0;
let draftLoads = 0;
let retry = 0;

const nowS = () => (board && plan ? board.now_s + board.start_utc_s - plan.start_utc_s : undefined);
const liveLocks = () => (partOf(board)?.locks ?? []).filter(({ lost }) => !lost).map((lock) => ({ ...lock, ours: lock.owner === me }));

/** Why this desk cannot change that train, if it cannot. */
function barred(train) {
  if (!$("change")) return null;
  if (!plan) return "this day is not loaded yet";
  if (train.day !== shown.day) return `${train.id} belongs to ${train.day}; choose that day to change it`;
  const lock = lockOn(train, liveLocks().filter(({ ours }) => !ours));
  return lock && `${lock.label} is locked by ${named(lock)}`;
}

const showHoldups = $("route-setting") && holdupsIn($("route-setting"));
const form = $("change") && new ChangeForm(showDraft, (id) => barred(plan?.trains.find((one) => one.id === id) ?? { id, day: shown.day, path: [] }));
const graph = new Graph($("graph"), {
  moved: () => (draw(), attempt(loadPlan)),
  refused: (why) => tell(sentence(`change refused: ${why}`), "bad"),
  grabbed(train, station, by_s) {
    form?.fill({ train, station });
    const delay = () => api("POST", here("/draft/edits"), { kind: "delay", train, station, by_s });
    if (form && by_s) attempt(() => delay().then(showDraft), "Change");
  },
});

async function loadPlan(first = !plan) {
  const turn = ++loads;
  const within = (from, until) => get(here("", { from_s: Math.floor(from), until_s: Math.ceil(until) }));
  if (first) {
    const { first_s, last_s, stations } = await within(-1, -1);
    if (stations.length < 8) graph.spanS = 1800;
    const found = await get(here("/outlook"));
    if (turn !== loads) return;
    const { now_s, late } = (outlook = found);
    const begun = now_s > first_s - graph.spanS || (shown.day === board?.day && now_s >= 0 && late.length > 0);
    graph.follows = begun && (now_s < last_s || (late.length > 0 && shown.day === board?.day));
    graph.fromS = Math.max(EARLIEST_S, graph.follows ? now_s - graph.spanS / (late.length ? 3 : 6) : first_s);
  }
  const loaded = await within(graph.fromS - graph.spanS / 2, graph.fromS + 1.5 * graph.spanS);
  if (turn !== loads) return;
  plan = loaded;
  form?.offer(plan);
  if (first) form?.check();
  draw();
}

function draw() {
  if (!plan) return;
  describeDay(plan, board, me);
  write($("more"), plan.more && `${plan.more} more trains run in this time. Zoom in to see them.`);
  const asTable = $("as-table").checked;
  $("table").hidden = !asTable;
  $("graph").toggleAttribute("hidden", asTable);
  if (!asTable) graph.draw(plan, [draft, theirs?.view].filter(Boolean), liveLocks(), barred);
  drawOutlook();
  graph.showNow(nowS());
}

function drawOutlook() {
  if (!plan) return;
  const showAt = (s) => {
    graph.centre(s);
    $($("as-table").checked ? "table" : "graph").scrollIntoView({ block: "nearest" });
  };
  keepingFocus(() => listOutlook(outlook, plan.stations, showAt));
  if ($("as-table").checked) drawTable();
  else graph.showOutlook(outlook, [...plan.trains, ...plan.guests]);
}

async function followOutlook() {
  const ids = () => outlook?.late.map(({ id }) => id).sort();
  for (; ; await pause(OUTLOOK_MS)) {
    const before = ids();
    const { day } = shown;
    const found = plan && board?.version && !document.hidden ? await api("GET", here("/outlook"), undefined, OUTLOOK_PATIENCE_MS).catch(() => null) : null;
    if (!plan || day !== shown.day) continue;
    outlook = found;
    // A train that has become late may be one that should have finished long before the time shown.
    if (outlook && !same(before, ids())) attempt(loadPlan);
    drawOutlook();
  }
}

/** If the control that has the focus goes, the focus stays in its card. */
function keepingFocus(redraw) {
  const control = document.activeElement;
  const heading = control?.closest(".card")?.querySelector("h2");
  redraw();
  if (heading && (!control.isConnected || control.hidden)) Object.assign(heading, { tabIndex: -1 }).focus({ preventScroll: true });
}

function drawTable() {
  const names = new Map(plan.stations.map(({ id, name }) => [id, name]));
  const drafted = new Map(draft?.trains.map((one) => [one.id, one]));
  const late = new Map(outlook?.late.map((one) => [one.id, one]));
  const theirLocks = liveLocks().filter(({ ours }) => !ours);
  const within = (from, until = from) => until >= graph.fromS && from <= graph.fromS + graph.spanS;
  const rows = [...new Map([...[...plan.guests, ...plan.trains].map((one) => [one.id, one]), ...drafted]).values()].flatMap(({ id, train, actuals, path, reported, skips, platforms }) =>
    (train?.calls ?? []).flatMap((call) => {
      const expected = late.get(id)?.forecast.find(({ station, sequence }) => station === call.station && sequence === call.sequence);
      const seen = actuals.filter((one) => one.station === call.station && one.happened);
      const due = expected && !seen.some((one) => one.event === "depart");
      if (!within(call.depart_s) && !(due && within(expected.arrive_s, expected.depart_s))) return [];
      const platform = platforms[call.station] ? `${call.platform}, reported ${platforms[call.station]}` : call.platform;
      const marks = [drafted.has(id) && "draft", reported !== "scheduled" && `reported ${reported}`, lockOn({ id, path }, theirLocks) && "locked"].filter(Boolean);
      const times = [call.stops ? clock(call.arrive_s) : "passes", clock(call.depart_s), platform, seen.map((one) => clock(one.at_s)).join(" to ")];
      return [[marks.length ? `${id} (${marks.join(", ")})` : id, names.get(call.station) ?? call.station, ...times, skips.includes(call.station) ? "skipped" : due ? clock(expected.depart_s) : ""]];
    }),
  );
  list($("calls"), rows.slice(0, MOST_ROWS), (cells) => row(...cells));
  if (rows.length > MOST_ROWS) write($("more"), `Only the first ${MOST_ROWS} calls are listed. Zoom in.`);
}

function summary({ edits, fault, locked_by_others, out_of_date, conflicts }) {
  const notes = [
    ...[fault, ...locked_by_others].filter(Boolean).map((text) => ["bad", text]),
    ...out_of_date.map((text) => ["bad", `the plan has changed: ${text}`]),
    ...conflicts.map((text) => ["warn", `conflict: ${text}`]),
  ];
  return [
    make("ol", {}, ...edits.map((text) => make("li", {}, text))),
    make("ul", { className: "draft-notes" }, ...notes.map(([tone, text]) => make("li", { data: { tone } }, sentence(text)))),
  ];
}

async function loadDraft() {
  if (!form) return;
  const turn = ++draftLoads;
  const view = await get(here("/draft"));
  if (turn === draftLoads) showDraft(view);
  form.check();
}

function showDraft(view) {
  if (view.day !== shown.day) return;
  draftLoads++;
  if (!same(view, draft)) {
    [draft, me] = [view, view.owner];
    keepingFocus(drawBoard);
    $("draft").replaceChildren(...(view.edits.length ? summary(view) : ["It is empty. Use the form, or drag a train."]));
    draw();
  }
  drawVerbs();
}

function drawVerbs() {
  const own = partOf(board)?.locks.filter(({ owner }) => owner === me) ?? [];
  const [open, any] = [draft && !draft.submitted, draft?.edits.length > 0];
  const offered = {
    submit: open && any,
    undo: open && any,
    refresh: open && Boolean(draft.out_of_date.length || draft.fault),
    commit: draft?.submitted,
    rework: draft?.submitted,
    discard: any || own.length,
    stay: own.some((lock) => !lock.lost && lock.state === "idle"),
  };
  keepingFocus(() => {
    for (const control of all("[data-verb]")) control.hidden = !board || !offered[control.dataset.verb];
  });
}

async function lookAt(owner) {
  theirs = owner && { owner, view: await get(here(`/drafts/${encodeURIComponent(owner)}`)) };
  $("theirs").replaceChildren(...(theirs ? summary(theirs.view) : []));
  draw();
}

async function loadHistory() {
  const versions = await get(here("/history"));
  if (versions[0]?.day !== shown.day) return;
  list($("history"), versions, ({ version, time, who, edits, differences }) => {
    const lines = differences.map((text) => make("div", {}, text));
    const what = lines.length ? make("details", {}, make("summary", {}, edits.join("; ")), ...lines) : edits.join("; ");
    return row(String(version), toSeconds(time), who, what);
  });
}

function drawBoard() {
  const resume = (owner) => api("POST", here("/draft/resume", { owner })).then(showDraft);
  listLocks(partOf(board), me, (owner) => lookAt(theirs?.owner === owner ? null : owner), resume);
  drawFeed(board?.feed);
  if (!$("berths")) return;
  showHoldups(board);
  list($("berths"), Object.entries(board?.berths ?? {}), ([berth, train]) => row(train, berth));
  write($("automatic"), board ? (board.automatic ? "on" : "off") : "unknown");
  $("automatic").dataset.tone = board ? (board.automatic ? "good" : "warn") : "unknown";
  if ($("switch")) Object.assign($("switch"), { hidden: !board, textContent: board?.automatic ? "Switch off" : "Switch on" });
}

function drawFeed(feed) {
  $("feed").hidden = !feed;
  if (!feed) return;
  const { time, trains, unknown, unknown_trips, unmatched_calls, unknown_in_all } = feed;
  write($("feed-last"), `Last message: ${toSeconds(time)}. Trains updated: ${trains}. Stops not matched: ${unmatched_calls}.`);
  const some = unknown ? ` (${[...unknown_trips, ...(unknown > unknown_trips.length ? ["…"] : [])].join(", ")})` : "";
  write($("feed-unknown"), `Updates for unknown trips: ${unknown}${some}. In all: ${unknown_in_all}.`);
}

/** Forgets all that it had of the day before. */
function turnTo(day, chosen) {
  show(day, chosen);
  [plan, outlook, draft, theirs] = [null, null, null, null];
  write($("version"), `${day}, not loaded yet`);
  for (const id of ["theirs", "draft", "graph", "day-note"]) $(id)?.replaceChildren();
  for (const id of ["history", "calls"]) list($(id), [], row);
  listOutlook(null, []);
  drawBoard();
  drawVerbs();
  loadDay();
}

/** If any of it does not come, it is asked for again. */
async function loadDay() {
  clearTimeout(retry);
  const whole = await attempt(() => Promise.all([loadPlan(), loadHistory(), loadDraft()]));
  clearTimeout(retry);
  if (!whole) retry = setTimeout(followDays, RETRY_MS);
}

/** The page goes on to the new running day, unless it has work in hand on the old one. */
async function followDays() {
  clearTimeout(retry);
  if (!board?.day) return;
  const days = await attempt(offerDays);
  if (!days) retry = setTimeout(followDays, RETRY_MS);
  if (!days || !board?.day) return;
  if (shown.day && !days.includes(shown.day)) tell(`There is no plan for ${shown.day}. This is the running day.`, "warn");
  const busy = draft?.edits.length || partOf(board).locks.some((lock) => lock.owner === me && !lock.lost);
  if (!days.includes(shown.day) || (!shown.chosen && shown.day !== board.day && !busy)) turnTo(board.day, false);
  else if (!plan) turnTo(shown.day, shown.chosen);
  else loadDay();
}

follow("plan/events", "board", (news) => {
  const before = board;
  const differs = (key) => !same(before?.[key], news?.[key]);
  const dayDiffers = (key) => !same(partOf(before)?.[key], partOf(news)?.[key]);
  board = news;
  if (news) [$("no-plan").hidden, $("plan").hidden] = [news.version !== null, news.version === null];
  keepingFocus(drawBoard);
  if (!news && outlook) {
    outlook = null;
    drawOutlook();
  }
  drawVerbs();
  graph.showNow(nowS());
  if (dayDiffers("locks")) draw();
  else if (plan) describeDay(plan, news, me);
  if (!news?.version) return;
  tellOfLocks(lastBoard, news, me);
  lastBoard = news;
  if (differs("newest") || differs("day")) followDays();
  else if (plan && differs("actuals")) attempt(loadPlan);
  if (theirs && !partOf(news).drafts.some(({ owner, submitted }) => submitted && owner === theirs.owner)) lookAt(null);
  if (plan && (dayDiffers("locks") || dayDiffers("drafts"))) attempt(loadDraft);
});

for (const control of all("[data-verb]")) {
  control.onclick = async () => {
    const { verb } = control.dataset;
    if (verb === "discard" && !(await ask("Discard the draft?", ["Its changes and its locks go."], "Discard"))) return;
    await attempt(async () => {
      showDraft(await api("POST", here(`/draft/${verb}`)));
      tell(verb === "commit" ? "Committed." : "");
    }, control.textContent);
  };
}
for (const control of all("[data-move]")) control.onclick = () => graph.move(Number(control.dataset.move));
for (const control of all("[data-zoom]")) control.onclick = () => graph.zoom(Number(control.dataset.zoom));
$("to-now").onclick = () => board?.day && (board.day === shown.day ? (show(board.day, false), attempt(() => loadPlan(true))) : turnTo(board.day, false));
$("day").onchange = () => turnTo($("day").value, $("day").value !== board?.day);
$("as-table").onchange = draw;
addEventListener("resize", draw);
$("switch")?.addEventListener("click", () => attempt(() => api("POST", `route-setting/${board.automatic ? "off" : "on"}`)));
$("describe")?.addEventListener("click", async () => {
  const parts = [field("Train", { name: "description" }), field("Section that it is in", { name: "to" })];
  const given = await ask("Describe a train", parts, "Describe");
  if (given) await attempt(() => api("POST", "describer/messages", [{ type: "interpose", ...given }]));
});
followOutlook();
