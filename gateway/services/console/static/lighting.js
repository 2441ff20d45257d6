// Lights the signalling diagram. It only shows: it gives no command and asks nothing of the gateway.

import { all, write } from "./dom.js";

const LETTERS = { red: "R", yellow: "Y", green: "G", dark: "×", unknown: "?" };
const LIES = { normal: "N", reverse: "R", moving: "~", failed: "!", unknown: "?" };
const SHUNT_WORDS = { red: "stop", yellow: "proceed", green: "proceed" };
export const VANISHED_WORDS = { lost: "train vanished", doubted: "axle count lost", releasing: "releasing" };
const INDICATOR = { out: "out", fading: "out", lighting: "lit", lit: "lit", unlit: "failed", stuck: "failed" };
const FAILED_ROADS = ["failed-to-lower", "not-proved-down", "failed-to-raise"];
const BERTH_LETTERS = 6;

export const partOf = ({ dataset }) =>
  ["signal", "end", "points", "section"].map((kind) => ({ kind, name: dataset[kind] })).find((p) => p.name);

const flag = (element, name, on) => element.toggleAttribute(`data-${name}`, Boolean(on));
const anySet = (now, routes) => routes.split(" ").some((name) => now && Object.hasOwn(now.routes, name));
const timerWords = (timer) => timer && `${timer.what} in ${timer.seconds} s`;

function label(element, ...words) {
  if (element.role === "button") element.ariaLabel = words.filter(Boolean).join(", ");
}

function fill(element, selector, text) {
  const child = element.querySelector(selector);
  if (child) write(child, text);
}

function countDown(element, timer) {
  const minutes = timer?.seconds > 999;
  fill(element, ".countdown", timer && (minutes ? `${Math.ceil(timer.seconds / 60)}m` : `${timer.seconds}s`));
}

/** The state of all the indicators of one signal, and what to write for it. */
function indication(machines, signal, keys) {
  const states = keys.map((key) => INDICATOR[machines[`indicator/${signal}/${key}`]] ?? "unknown");
  const state = ["failed", "unknown", "lit", "out"].find((one) => states.includes(one));
  return [state, { failed: "×", unknown: "?", lit: keys[states.indexOf("lit")] }[state]];
}

// Each of these takes an element, and gives a pair: what to read from the status for it, and how to
// show that. The second is called only when the first gives something new.
const PARTS = {
  "[data-section]": (element, { section: name }) => [
    ({ status, now, blocks, authorised }) => [
      status?.sections[name] ?? "unknown",
      now && authorised.has(name) ? "authority" : (now?.locked[name] ?? ""),
      blocks.has(`section/${name}`),
      status?.working.berths[name] === "standing",
      VANISHED_WORDS[status?.machines[`presence/${name}`]] ?? VANISHED_WORDS[status?.machines[`counter-doubt/${name}`]],
      now && status.trains?.[name],
      now && status.countdowns?.[`section/${name}`],
    ],
    (state, lock, blocked, standing, vanished, train, timer) => {
      Object.assign(element.dataset, { state, lock });
      flag(element, "blocked", blocked);
      flag(element, "standing", standing);
      fill(element, "span", state);
      countDown(element, timer);
      const held = [lock && `locked by ${lock}`, standing && "at a stand", vanished];
      label(element, `section ${name}`, state, ...held, train && `train ${train}`, timerWords(timer), blocked && "possession");
    },
  ],
  "[data-berth]": (element, { berth }) => [
    ({ status, now }) => [now && status.trains?.[berth]],
    (train) => {
      const [letters, text] = [[...(train ?? "")], element.querySelector("text")];
      const shown = letters.length > BERTH_LETTERS + 2 ? `…${letters.slice(-BERTH_LETTERS - 1).join("")}` : train;
      flag(element, "train", train);
      write(text, shown);
      // Measuring the text would lay the whole diagram out again.
      const squeezed = letters.length > (/^[ -~]*$/.test(train) ? BERTH_LETTERS : BERTH_LETTERS / 2);
      text.setAttribute("lengthAdjust", "spacingAndGlyphs");
      if (squeezed) text.setAttribute("textLength", 46);
      else text.removeAttribute("textLength");
    },
  ],
  "[data-signal]": (element, { signal: name, routes, shunt }) => {
    const [subsidiary, indicator] = [".subsidiary", ".indicator"].map((part) => element.querySelector(part));
    const keys = indicator?.dataset.shows.split(" ");
    return [
      ({ status, now, blocks, doubles }) => [
        now?.signals[name] ?? "unknown",
        doubles.has(name),
        subsidiary && (now?.subsidiaries[name] ?? "unknown"),
        anySet(now, routes),
        blocks.has(`signal/${name}`),
        now && status.countdowns?.[`signal/${name}`],
        ...(keys ? indication(now ? status.machines : {}, name, keys) : []),
      ],
      (state, twice, called, routed, blocked, timer, indicated, indication) => {
        const double = twice && state === "yellow";
        const aspect = shunt === undefined ? `${double ? "double " : ""}${state}` : `shunt, ${SHUNT_WORDS[state] ?? state}`;
        element.dataset.state = state;
        for (const [what, on] of Object.entries({ double, routed, blocked, timing: timer })) flag(element, what, on);
        fill(element, ".letter", shunt !== undefined && state in SHUNT_WORDS ? "" : LETTERS[state]);
        countDown(element, timer);
        if (subsidiary) subsidiary.dataset.state = called;
        if (indicator) indicator.dataset.state = indicated;
        fill(element, ".indicator text", indication?.slice(0, 6));
        const shown = indicator && `indicator ${indicated === "lit" ? indication : indicated}`;
        label(element, `signal ${name}`, aspect, called && `subsidiary ${called}`, shown, timerWords(timer), blocked && "reminder");
      },
    ];
  },
  "[data-distant]": (element, { distant }) => [
    ({ now }) => [now?.distants[distant] ?? "unknown"],
    (state) => fill(element, ".letter", LETTERS[(element.dataset.state = state)]),
  ],
  "[data-end]": (element, { end }) => [
    ({ blocks }) => [blocks.has(`end/${end}`)],
    (blocked) => {
      flag(element, "blocked", blocked);
      label(element, `end ${end}`, blocked && "reminder");
    },
  ],
  "[data-points]": (element, { points: name, tag }) => [
    ({ now, blocks }) => [now?.points[name]?.lie ?? "unknown", now?.points[name]?.locked, blocks.has(`points/${name}`)],
    (lie, locked, blocked) => {
      Object.assign(element.dataset, { state: lie, lock: locked ? "route" : "" });
      flag(element, "blocked", blocked);
      fill(element, ".lie", LIES[lie]);
      label(element, `points ${name}`, tag, lie, locked && "locked", blocked && "reminder");
    },
  ],
  ".rail:is([data-needs], [data-blade], [data-routes])": (element, { needs, blade, routes }) => {
    const rivals = routes === undefined ? [] : all("[data-routes]", element.parentNode).map((way) => way.dataset.routes);
    const crossed = (now) => rivals.some((names) => anySet(now, names)) && !anySet(now, routes);
    const [settings, own] = [needs?.split(" ").map((one) => one.split(":")) ?? [], blade?.split(":")];
    const lying = (now, [points, wanted]) => {
      const lie = now?.points[points]?.lie;
      return lie === wanted ? "set" : lie === "normal" || lie === "reverse" ? "open" : "lost";
    };
    return [
      ({ now }) => [crossed(now) || settings.some((one) => lying(now, one) === "open"), own && lying(now, own)],
      (aside, lie) => {
        flag(element, "aside", aside);
        if (lie) element.dataset.lie = lie;
      },
    ];
  },
  "[data-crossing]": (element, { crossing }) => [
    ({ status }) => [status?.crossings[crossing]],
    (seen) => {
      for (const part of all("[data-shows]", element)) {
        fill(part, "tspan", (part.dataset.state = seen?.[part.dataset.shows] ?? "unknown"));
      }
      fill(element, ".notice", FAILED_ROADS.includes(seen?.road) ? "FAILED" : seen?.held && "held");
    },
  ],
};

let parts = null;

function index() {
  const diagram = document.getElementById("diagram");
  // Sections are also listed in words, outside the picture.
  const within = (selector) => (selector === "[data-section]" ? all(`:is(#diagram, .unseen) ${selector}`) : all(selector, diagram));
  return Object.entries(PARTS).flatMap(([selector, part]) =>
    within(selector).map((element) => {
      const [read, show] = part(element, element.dataset);
      return { read, show, shown: [] };
    }),
  );
}

const same = (one, other) => one === other || (typeof one === "object" && JSON.stringify(one) === JSON.stringify(other));

/** Shows a status as `GET /status` gives it. With null, everything is unknown. */
export function light(status) {
  const now = status?.control === "ok" ? status.interlocking : null;
  const seen = {
    status,
    now,
    blocks: new Set(now?.blocks),
    doubles: new Set(now?.double_yellow),
    authorised: new Set(status?.authorised),
  };
  for (const part of (parts ??= index())) {
    const values = part.read(seen);
    if (part.shown.length && values.every((value, n) => same(value, part.shown[n]))) continue;
    part.show(...(part.shown = values));
  }
}
