// Shows one machine's diagram, with its current state lit. The address names the machine.

import { api, get } from "./api.js";
import { attempt } from "./desk.js";
import { $, all, list, make, pause, write } from "./dom.js";
import { status, watch } from "./live.js";

const TERMINAL_MS = 1000;
const FIRST = ["crossing/", "relay-chain/"];

let ofTerminal = {};
let names = [];
let drawn = null;

const chosen = () => decodeURIComponent(location.hash.slice(1)) || names[0];
const rank = (name) => (FIRST.some((start) => name.startsWith(start)) ? 0 : 1);

function draw() {
  const states = status?.control === "ok" ? { ...ofTerminal, ...status.machines } : {};
  if (Object.keys(states).length) {
    names = Object.keys(states).sort((a, b) => rank(a) - rank(b) || a.localeCompare(b));
  }
  const current = chosen();
  list($("machines"), names, (name) =>
    make("a", { href: `#${name}`, data: { machine: name } }, make("span", {}, name), make("small")),
  );
  for (const link of all("a", $("machines"))) {
    write(link.lastElementChild, states[link.dataset.machine] ?? "unknown");
    link.ariaCurrent = link.dataset.machine === current ? "true" : null;
  }
  if (!current) return;
  const [table] = current.split("/");
  write($("machine-name"), current);
  write($("machine-state"), states[current] ?? "unknown");
  for (const state of all(".state", $("diagram"))) {
    state.classList.toggle("lit", state.classList.contains(`state-${states[current]}`));
  }
  if (table !== drawn && status) attempt(() => load(table));
}

async function load(table) {
  drawn = table;
  $("diagram").replaceChildren();
  const text = await get(`diagrams/${encodeURIComponent(table)}`).catch((refusal) => {
    if (!refusal.status) drawn = null;
    throw refusal;
  });
  if (table !== drawn) return;
  $("diagram").replaceChildren(new DOMParser().parseFromString(text, "image/svg+xml").documentElement);
  draw();
}

addEventListener("hashchange", draw);
watch(draw);
// Terminals are many, and for admins only, so only the one in the address is followed.
while ("admin" in document.body.dataset) {
  const id = /^[\w-]+\/(t-\w+)$/.exec(chosen() ?? "")?.[1];
  const record = id && (await api("GET", `terminals/${id}`).catch(() => null));
  const machines = Object.entries(record?.machines ?? {});
  ofTerminal = Object.fromEntries(machines.map(([table, state]) => [`${table}/${id}`, state]));
  await pause(TERMINAL_MS);
}
