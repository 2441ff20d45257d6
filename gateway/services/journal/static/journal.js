// Searches the journal, a page at a time.

import { attempt, onSubmit } from "./desk.js";
import { $, list, write } from "./dom.js";
import { entryRow } from "./entry-row.js";
import { getInTurn } from "./slow.js";

const PAGE = 100;

let query = {};
let entries = [];
let asked = 0;

async function load(fields, earlier) {
  const mine = ++asked;
  const wanted = () => mine === asked;
  const paging = earlier.length ? { before: earlier.at(-1).id } : {};
  write($("found"), "Searching…");
  $("results").ariaBusy = true;
  const found = await getInTurn(`journal?${new URLSearchParams({ ...fields, ...paging, limit: PAGE })}`, wanted).catch((refusal) => {
    if (!wanted()) return;
    $("results").ariaBusy = false;
    write($("found"), "The search failed. Any entries below are from the search before it.");
    throw refusal;
  });
  if (!wanted()) return;
  [query, entries] = [fields, [...earlier, ...found]];
  list($("entries"), entries, entryRow);
  const more = found.length === PAGE;
  if (!more && document.activeElement === $("older")) $("entries").lastElementChild.querySelector("a").focus();
  $("older").hidden = !more;
  $("results").ariaBusy = false;
  const count = `${entries.length} ${entries.length === 1 ? "entry" : "entries"}`;
  write($("found"), `${more ? "The newest " : ""}${count}. Choose a time to replay that moment.`);
}

function search(fields) {
  const given = Object.entries(fields).filter(([, text]) => text);
  history.replaceState(null, "", given.length ? `?${new URLSearchParams(given)}` : location.pathname);
  const inUtc = ([name, text]) =>
    ["since", "until"].includes(name) ? [name, new Date(text).toISOString()] : [name, text];
  return load(Object.fromEntries(given.map(inUtc)), []);
}

write($("time-heading"), `Time (${Intl.DateTimeFormat().resolvedOptions().timeZone})`);
onSubmit($("search"), search);
$("older").onclick = () => attempt(() => load(query, entries));
// The address keeps the search, so that it is there again on coming back from a replay.
const kept = new URLSearchParams(location.search);
for (const field of $("search").elements) if (kept.has(field.name)) field.value = kept.get(field.name);
$("search").requestSubmit();
