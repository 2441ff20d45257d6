// The time-distance graph: time across, stations down.

import { shape } from "./dom.js";

const WIDEST_NAMES_PX = 150;
const LETTER_PX = 6.5;
const TOP = 26;
const DAY_S = 24 * 3600;
export const EARLIEST_S = -6 * 3600;
const TICKS_S = [60, 120, 300, 600, 900, 1800, 3600, 7200, 14400];
const SLIP_PX = 4;
// Where between two stations an overdue train is drawn. It is known only to be short of the second.
const SHORT_OF = 0.8;
const MOST_LABELS = 12;
const REPORTED = { cancelled: "reported cancelled", extra: "reported extra", replaced: "reported replaced" };
const KEYS = { ArrowLeft: ["move", -0.1], ArrowRight: ["move", 0.1], "+": ["zoom", 0.8], "=": ["zoom", 0.8], "-": ["zoom", 1.25] };

const two = (number) => String(Math.floor(number)).padStart(2, "0");
/** A time before the day begins is given as the evening before would give it. */
export const clock = (s) => (s < 0 ? clock(s + DAY_S) : `${two(s / 3600)}:${two((s / 60) % 60)}${s % 60 ? `:${two(s % 60)}` : ""}`);
const holder = ({ ours, holder, desk }) => (ours ? "this desk" : `${holder} at ${desk}`);
export const lateness = (s) =>
  s < 3600 ? `${Math.floor(s / 60)} min ${two(s % 60)} s` : `${Math.floor(s / 3600)} h ${two((s / 60) % 60)} min ${two(s % 60)} s`;

export class Graph {
  fromS = 0;
  /** Whether it moves on with the time, as it does until it is moved by hand. */
  follows = false;
  spanS = 3 * 3600;
  #svg;
  #on;
  #left = 0;
  #width = 0;
  #outlook = shape("g", { class: "outlook" });
  #rows = new Map();
  #now = shape("path", { class: "now" });
  #dragging = false;

  /** `on` has moved(), grabbed(train, station, seconds), with 0 seconds for a click, and refused(why). */
  constructor(svg, on) {
    [this.#svg, this.#on] = [svg, on];
    svg.addEventListener("pointerdown", (event) => event.button === 0 && this.#drag(event));
    svg.addEventListener("keydown", (event) => {
      const [verb, by] = KEYS[event.key] ?? [];
      if (!verb || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      this[verb](by);
    });
    svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.25 : 0.8, (event.offsetX - this.#left) / this.#width);
    });
  }

  zoom(factor, about = 0.5) {
    const spanS = Math.min(30 * 3600, Math.max(300, this.spanS * factor));
    [this.fromS, this.spanS] = [this.fromS + about * (this.spanS - spanS), spanS];
    this.move(0);
  }

  centre(s) {
    this.move((s - this.fromS) / this.spanS - 0.5);
  }

  move(share) {
    this.follows &&= !share;
    this.fromS = Math.max(EARLIEST_S, this.fromS + share * this.spanS);
    this.#on.moved();
  }

  /** With no time, as when contact is lost, there is no line. */
  showNow(nowS) {
    if (this.follows && !this.#dragging && nowS > this.fromS + 0.6 * this.spanS) {
      this.fromS = nowS - this.spanS / 3;
      this.move(0);
    }
    const shown = nowS >= this.fromS && nowS <= this.fromS + this.spanS;
    this.#now.setAttribute("d", shown ? `M${this.#x(nowS)} ${TOP - 8}V${this.#svg.getAttribute("height")}` : "");
  }

  /** Late trains and conflicts lie over the plan, and are drawn again each second. */
  showOutlook(outlook, trains) {
    if (this.#dragging || !this.#rows.size) return;
    const { late = [], conflicts = [], now_s } = outlook ?? {};
    const actuals = new Map(trains.map((one) => [one.id, one.actuals]));
    const known = ({ place }) => place.every((id) => this.#rows.has(id));
    const taken = [];
    this.#outlook.replaceChildren(
      ...late.filter(known).map((one) => this.#late(one, actuals.get(one.id) ?? [], now_s, taken)),
      ...conflicts.filter(known).map(({ place, from_s, until_s }) => {
        const y = (this.#rows.get(place[0]) + this.#rows.get(place.at(-1))) / 2;
        return shape("path", { class: "conflict", d: `M${this.#x((from_s + until_s) / 2)} ${y}m0 -8l8 8l-8 8l-8 -8zm0 4v5m0 1.5v2` });
      }),
    );
  }

  #late({ id, state, late_s, place, since_s, forecast }, actuals, nowS, taken) {
    const [from, to = from] = place.map((one) => this.#rows.get(one));
    const stands = state !== "running";
    const y = from + SHORT_OF * (to - from);
    const times = forecast.flatMap(({ station, arrive_s, depart_s }) => [[station, arrive_s], [station, depart_s]]);
    const onward = times.filter(([station, s]) => this.#rows.has(station) && (!stands || s >= nowS));
    const points = onward.map(([station, s]) => `${this.#x(s)} ${this.#rows.get(station)}`);
    const group = shape("g", { "data-late": id, "data-state": state });
    group.append(shape("path", { class: "forecast", d: `M${[...(stands ? [`${this.#x(nowS)} ${y}`] : []), ...points].join("L")}` }));
    if (stands) {
      const left = to !== from && actuals.findLast((one) => one.happened && one.station === place[0] && one.event === "depart");
      if (left) group.append(shape("path", { class: "forecast", d: `M${this.#x(left.at_s)} ${from}L${this.#x(since_s)} ${y}` }));
      group.append(shape("path", { class: "standing", d: `M${this.#x(Math.max(since_s, this.fromS - this.spanS))} ${y}H${this.#x(nowS)}` }));
    }
    let labelY = (stands ? y : (from + to) / 2) + 15;
    while (taken.some((other) => Math.abs(other - labelY) < 13)) labelY += 13;
    if (taken.length < MOST_LABELS && labelY < this.#svg.getAttribute("height")) {
      taken.push(labelY);
      const words = `${id} +${Math.max(1, Math.floor(late_s / 60))} min${{ standing: ", standing", overdue: ", overdue", "not-started": ", not started" }[state] ?? ""}`;
      const fits = this.#x(nowS) - this.#left > LETTER_PX * words.length;
      group.append(shape("text", { x: this.#x(nowS) + (fits ? -5 : 5), y: labelY, "text-anchor": fits ? "end" : "start" }, words));
    }
    return group;
  }

  /** Each lock says whether it is `ours`. `barred` gives the words for a train that cannot be changed here. */
  draw(plan, drafts, locks, barred) {
    if (this.#dragging) return;
    const longest = Math.max(3, ...plan.stations.map(({ name }) => name.length));
    this.#left = Math.round(Math.min(WIDEST_NAMES_PX, this.#svg.clientWidth / 3, 14 + LETTER_PX * longest));
    this.#width = Math.max(100, this.#svg.clientWidth - this.#left - 10);
    const deepest = plan.stations.at(-1).place || 1;
    const depth = Math.max(380, plan.stations.length * 22);
    this.#rows = new Map(plan.stations.map(({ id, place }) => [id, TOP + (place / deepest) * depth]));
    const height = TOP + depth + 22;
    this.#svg.setAttribute("height", height);
    const joined = new Set(plan.stretches.flatMap(([a, b]) => [`${a}\n${b}`, `${b}\n${a}`]));
    const line = (points, anyHop = false) =>
      points
        .filter(([station]) => this.#rows.has(station))
        .map(([station, s], n, all) => {
          const onward = n && (anyHop || all[n - 1][0] === station || joined.has(`${all[n - 1][0]}\n${station}`));
          return `${onward ? "L" : "M"}${this.#x(s)} ${this.#rows.get(station)}`;
        })
        .join("");
    const holders = new Map(locks.filter((lock) => lock.train).map((lock) => [lock.train, lock]));
    const plot = shape("svg", { x: this.#left, width: this.#width, height, viewBox: `${this.#left} 0 ${this.#width} ${height}` });
    for (const { kind, spans } of [plan, ...drafts].flatMap((one) => one.restrictions)) {
      plot.append(...this.#area(spans, "restricted", kind === "close" ? "closed" : "slow", 26));
    }
    for (const lock of locks.filter((one) => !one.train)) {
      plot.append(...this.#area(lock.spans, `lock-area ${lock.ours ? "ours" : "theirs"}`, `Locked by ${holder(lock)}`, 13));
    }
    const named = [...plan.trains, ...plan.guests].filter(({ path }) => path.at(-1)?.[1] > this.fromS).length < 80;
    const trains = [["guest", plan.guests], ["plan", plan.trains], ["draft", drafts.flatMap((draft) => draft.trains)]];
    for (const [kind, some] of trains) {
      for (const one of some.filter(({ path }) => path.length)) {
        const { id, path, actuals, reported } = one;
        const d = line(path);
        const told = kind !== "draft" && REPORTED[reported];
        const label = [id, told, holders.has(id) && `locked by ${holder(holders.get(id))}`].filter(Boolean).join(", ");
        const group = shape("g", { "data-train": id, "data-kind": kind }, shape("title", {}, label));
        group.barred = barred(one);
        group.classList.toggle("barred", Boolean(group.barred));
        if (holders.has(id)) group.append(shape("path", { class: `locked ${holders.get(id).ours ? "ours" : "theirs"}`, d }));
        group.append(shape("path", { class: told ? `${kind} ${reported}` : kind, d }), shape("path", { class: "grip", d }));
        for (const happened of kind !== "draft" ? [true, false] : []) {
          const seen = actuals.filter((one) => one.happened === happened).sort((a, b) => a.at_s - b.at_s);
          const trace = line(seen.map((one) => [one.station, one.at_s]), true);
          if (trace) group.append(shape("path", { class: happened ? "actual" : "forecast", d: `${trace}h0` }));
        }
        const [station, s] = path.find(([, at]) => at >= this.fromS) ?? path[0];
        if (kind !== "draft" && (named || told || holders.has(id)) && this.#rows.has(station)) {
          group.append(shape("text", { x: this.#x(s) + 3, y: this.#rows.get(station) - 4 }, label));
        }
        group.stations = path.map(([one]) => one);
        plot.append(group);
      }
    }
    plot.append(this.#outlook);
    const hatch = shape("pattern", { id: "hatch", width: 8, height: 8, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" }, shape("path", { d: "M4 0V8" }));
    this.#svg.replaceChildren(hatch, ...this.#grid(plan, height), plot, this.#now);
  }

  #x = (s) => Math.round(10 * (this.#left + ((s - this.fromS) / this.spanS) * this.#width)) / 10;

  *#grid(plan, height) {
    const stepS = TICKS_S.find((s) => (s / this.spanS) * this.#width > 55) ?? TICKS_S.at(-1);
    for (let s = Math.ceil(this.fromS / stepS) * stepS; s < this.fromS + this.spanS; s += stepS) {
      yield shape("path", { class: "grid", d: `M${this.#x(s)} ${TOP - 8}V${height}` });
      yield shape("text", { x: this.#x(s), y: 10, "text-anchor": "middle" }, clock(s));
    }
    const letters = Math.max(4, Math.floor((this.#left - 12) / LETTER_PX));
    for (const { id, name } of plan.stations) {
      const y = this.#rows.get(id);
      yield shape("path", { class: "grid", d: `M${this.#left} ${y}h${this.#width}` });
      yield shape("text", { x: this.#left - 8, y: y + 4, "text-anchor": "end" }, name.length > letters ? `${name.slice(0, letters - 1)}…` : name);
    }
  }

  *#area(spans, kind, label, labelAt) {
    const boxes = spans.filter(({ stretch }) => stretch.every((id) => this.#rows.has(id))).map(({ stretch, from_s, until_s }) => {
      const [y, low] = stretch.map((id) => this.#rows.get(id)).sort((a, b) => a - b);
      return { class: kind, x: this.#x(from_s), y, width: this.#x(until_s) - this.#x(from_s), height: low - y };
    });
    yield* boxes.map((box) => shape("rect", box));
    const [top] = boxes.sort((a, b) => a.y - b.y);
    if (top && top.x + top.width > this.#left) yield shape("text", { x: Math.max(this.#left, top.x) + 4, y: top.y + labelAt }, label);
  }

  /** A train is dragged to retime it, and the background to pan. */
  #drag(down) {
    const train = down.target.closest("[data-train]");
    if (train?.barred) return this.#on.refused(train.barred);
    const moving = train ?? this.#svg.querySelector("svg")?.children;
    const slid = (event) => event.clientX - down.clientX;
    const slide = (event) => {
      for (const part of train ? [train] : moving) part.setAttribute("transform", `translate(${slid(event)})`);
    };
    const drop = (event) => {
      this.#dragging = false;
      ended.abort();
      const share = event.type === "pointerup" && Math.abs(slid(event)) > SLIP_PX ? slid(event) / this.#width : 0;
      this.#outlook.removeAttribute("transform");
      if (!train) return this.move(-share);
      train.removeAttribute("transform");
      const y = down.clientY - this.#svg.getBoundingClientRect().top;
      const [station] = train.stations.toSorted((a, b) => Math.abs(this.#rows.get(a) - y) - Math.abs(this.#rows.get(b) - y));
      const stepS = this.spanS > 3600 ? 60 : 15;
      this.#on.grabbed(train.dataset.train, station, Math.round((share * this.spanS) / stepS) * stepS);
    };
    const ended = new AbortController();
    this.#dragging = true;
    addEventListener("pointermove", slide, { signal: ended.signal });
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, drop, { signal: ended.signal });
  }
}
