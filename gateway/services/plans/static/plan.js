// The plan page: keeps the graph, the draft and the locks in step with the gateway.

import { api, get } from "./api.js";
import { ask, attempt, field, tell } from "./desk.js";
import { $, all, button, list, make, pause, pill, row, sentence, toSeconds, write } from "./dom.js";
import { holdupsIn } from "./holdups.js";
import { ChangeForm, deskQuery } from "./plan-form.js";
import { Graph, clock } from "./plan-graph.js";
import { listOutlook } from "./plan-outlook.js";
import { follow } from "./stream.js";

const MOST_ROWS = 2000;
const OUTLOOK_MS = 1000;
const OUTLOOK_PATIENCE_MS = 5000;
const me = $("plan").dataset.me;
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

let board = null;
let plan = null;
/** The late trains and the conflicts, or null while they are unknown. */
let outlook = null;
let draft = null;
/** Another's submitted draft: {holder, view}. */
let theirs = null;
let loads = 0;

const showHoldups = $("route-setting") && holdupsIn($("route-setting"));
const form = $("change") && new ChangeForm(showDraft);
const graph = new Graph($("graph"), {
  moved: () => (draw(), attempt(loadPlan)),
  grabbed(train, station, by_s) {
    form?.fill({ train, station });
    const delay = () => api("POST", "plan/draft/edits", { kind: "delay", train, station, by_s });
    if (form && by_s) attempt(() => delay().then(showDraft), "Change");
  },
});

async function loadPlan(first = !plan) {
  const turn = ++loads;
  const within = (from, until) => get(`plan?from_s=${Math.floor(from)}&until_s=${Math.ceil(until)}`);
  if (first) {
    const { first_s, last_s, stations } = await within(-1, -1);
    if (stations.length < 8) graph.spanS = 1800;
    outlook = await get("plan/outlook");
    const { now_s, late } = outlook;
    graph.follows = now_s > first_s - graph.spanS && (now_s < last_s || late.length > 0);
    graph.fromS = Math.max(0, graph.follows ? now_s - graph.spanS / (late.length ? 3 : 6) : first_s);
  }
  const loaded = await within(graph.fromS - graph.spanS / 2, graph.fromS + 1.5 * graph.spanS);
  if (turn !== loads) return;
  plan = loaded;
  form?.offer(plan);
  draw();
}

function draw() {
  if (!plan) return;
  write($("version"), `${plan.day}, version ${plan.version}`);
  write($("more"), plan.more && `${plan.more} more trains run in this time. Zoom in to see them.`);
  const asTable = $("as-table").checked;
  $("table").hidden = !asTable;
  $("graph").toggleAttribute("hidden", asTable);
  if (!asTable) graph.draw(plan, [draft, theirs?.view].filter(Boolean), board?.locks.filter((lock) => !lock.lost) ?? []);
  drawOutlook();
  graph.showNow(board?.now_s);
}

function drawOutlook() {
  if (!plan) return;
  const showAt = (s) => {
    graph.centre(s);
    $($("as-table").checked ? "table" : "graph").scrollIntoView({ block: "nearest" });
  };
  keepingFocus(() => listOutlook(outlook, plan.stations, showAt));
  if ($("as-table").checked) drawTable();
  else graph.showOutlook(outlook, plan.trains);
}

async function followOutlook() {
  const ids = () => outlook?.late.map(({ id }) => id).sort();
  for (; ; await pause(OUTLOOK_MS)) {
    const before = ids();
    outlook = board?.version && !document.hidden ? await api("GET", "plan/outlook", undefined, OUTLOOK_PATIENCE_MS).catch(() => null) : null;
    // A train that has become late may be one that should have finished long before the time shown.
    if (plan && outlook && !same(before, ids())) attempt(loadPlan);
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
  const within = (from, until = from) => until >= graph.fromS && from <= graph.fromS + graph.spanS;
  const rows = [...new Map([...plan.trains.map((one) => [one.id, one]), ...drafted]).values()].flatMap(({ id, train, actuals }) =>
    (train?.calls ?? []).flatMap((call) => {
      const expected = late.get(id)?.forecast.find(({ station, sequence }) => station === call.station && sequence === call.sequence);
      const seen = actuals.filter((one) => one.station === call.station && one.happened);
      const due = expected && !seen.some((one) => one.event === "depart");
      if (!within(call.depart_s) && !(due && within(expected.arrive_s, expected.depart_s))) return [];
      const times = [call.stops ? clock(call.arrive_s) : "passes", clock(call.depart_s), call.platform, seen.map((one) => clock(one.at_s)).join(" to ")];
      return [[drafted.has(id) ? `${id} (draft)` : id, names.get(call.station), ...times, due ? clock(expected.depart_s) : ""]];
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

function showDraft(view) {
  if (!same(view, draft)) {
    draft = view;
    $("draft").replaceChildren(...(view.edits.length ? summary(view) : ["It is empty. Use the form, or drag a train."]));
    draw();
  }
  drawVerbs();
}

function drawVerbs() {
  const own = board?.locks.filter(({ holder }) => holder === me) ?? [];
  const [open, any] = [draft && !draft.submitted, draft?.edits.length > 0];
  const offered = {
    submit: open && any,
    undo: open && any,
    refresh: open && Boolean(draft.out_of_date.length || draft.fault),
    commit: draft?.submitted,
    rework: draft?.submitted,
    discard: any || own.length,
    stay: own.some((lock) => !lock.lost && (lock.prompted_by || lock.state === "idle")),
  };
  keepingFocus(() => {
    for (const control of all("[data-verb]")) control.hidden = !board || !offered[control.dataset.verb];
  });
}

function lockRow({ id, label, holder, desk, since, state, prompted_by, lost }) {
  const action = (words, method, path) => button(words, () => attempt(() => api(method, `plan/locks/${id}${path}`), words));
  const breakIt = async () => {
    if (await ask(`Break the lock on ${label}?`, [`${holder} will not be able to commit with it.`], "Break")) await api("POST", `plan/locks/${id}/break`);
  };
  const others = holder !== me && !lost;
  return row(label, `${holder} at ${desk}`, toSeconds(since).slice(11), [pill(state, lost ? "bad" : state === "idle" ? "warn" : "info"), prompted_by && pill(`${prompted_by} is waiting`, "warn")], [
    holder === me && action(lost ? "Forget" : "Unlock", "DELETE", ""),
    others && form && action("Prompt", "POST", "/prompt"),
    others && "admin" in document.body.dataset && button("Break…", () => attempt(breakIt, "Break")),
  ]);
}

async function lookAt(holder) {
  theirs = holder && { holder, view: await get(`plan/drafts/${encodeURIComponent(holder)}`) };
  $("theirs").replaceChildren(...(theirs ? summary(theirs.view) : []));
  draw();
}

async function loadHistory() {
  list($("history"), await get("plan/history"), ({ version, time, who, edits, differences }) => {
    const lines = differences.map((text) => make("div", {}, text));
    const what = lines.length ? make("details", {}, make("summary", {}, edits.join("; ")), ...lines) : edits.join("; ");
    return row(String(version), toSeconds(time), who, what);
  });
}

function drawBoard() {
  $("locks").dataset.empty = board ? "Nothing is locked." : "Unknown.";
  list($("locks"), board?.locks ?? [], lockRow);
  list($("submitted"), board?.submitted.filter((holder) => holder !== me) ?? [], (holder) =>
    row(holder, button("Show or hide", () => attempt(() => lookAt(theirs?.holder === holder ? null : holder)))),
  );
  if (!$("berths")) return;
  showHoldups(board);
  list($("berths"), Object.entries(board?.berths ?? {}), ([berth, train]) => row(train, berth));
  write($("automatic"), board ? (board.automatic ? "on" : "off") : "unknown");
  $("automatic").dataset.tone = board ? (board.automatic ? "good" : "warn") : "unknown";
  if ($("switch")) Object.assign($("switch"), { hidden: !board, textContent: board?.automatic ? "Switch off" : "Switch on" });
}

follow("plan/events", "board", (news) => {
  const before = board;
  const differs = (key) => !same(before?.[key], news?.[key]);
  board = news;
  if (news) [$("no-plan").hidden, $("plan").hidden] = [news.version !== null, news.version === null];
  keepingFocus(drawBoard);
  if (!news && outlook) {
    outlook = null;
    drawOutlook();
  }
  drawVerbs();
  graph.showNow(news?.now_s);
  if (differs("locks")) draw();
  if (!news?.version) return;
  if (differs("version") || differs("actuals")) attempt(loadPlan);
  if (differs("version")) attempt(loadHistory);
  if (theirs && !news.submitted.includes(theirs.holder)) lookAt(null);
  if (form && ["version", "locks", "submitted"].some(differs)) {
    if (!draft || draft.edits.length || differs("version")) attempt(() => get("plan/draft").then(showDraft));
    form.check();
  }
  const asking = (locks) => locks?.find((lock) => lock.holder === me && lock.prompted_by);
  if (asking(news.locks) && !asking(before?.locks)) tell(`${asking(news.locks).prompted_by} is waiting for your lock on ${asking(news.locks).label}.`, "warn");
});

for (const control of all("[data-verb]")) {
  control.onclick = async () => {
    const { verb } = control.dataset;
    if (verb === "discard" && !(await ask("Discard the draft?", ["Its changes and its locks go."], "Discard"))) return;
    await attempt(async () => {
      showDraft(await api("POST", `plan/draft/${verb}${deskQuery()}`));
      tell(verb === "commit" ? "Committed." : "");
    }, control.textContent);
  };
}
for (const control of all("[data-move]")) control.onclick = () => graph.move(Number(control.dataset.move));
for (const control of all("[data-zoom]")) control.onclick = () => graph.zoom(Number(control.dataset.zoom));
$("to-now").onclick = () => attempt(() => loadPlan(true));
$("as-table").onchange = draw;
addEventListener("resize", draw);
$("switch")?.addEventListener("click", () => attempt(() => api("POST", `route-setting/${board.automatic ? "off" : "on"}`)));
$("describe")?.addEventListener("click", async () => {
  const parts = [field("Train", { name: "description" }), field("Section that it is in", { name: "to" })];
  const given = await ask("Describe a train", parts, "Describe");
  if (given) await attempt(() => api("POST", "describer/messages", [{ type: "interpose", ...given }]));
});
followOutlook();
