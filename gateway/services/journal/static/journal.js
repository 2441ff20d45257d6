// Searches the journal, a page at a time.

import { get } from "./api.js";
import { attempt, onSubmit } from "./desk.js";
import { $, list, localTime, pill, row, write } from "./dom.js";

const PAGE = 100;

let query = {};
let entries = [];

async function load(asked, earlier) {
  query = asked;
  const paging = earlier.length ? { before: earlier.at(-1).id } : {};
  const found = await get(`journal?${new URLSearchParams({ ...asked, ...paging, limit: PAGE })}`);
  if (query !== asked) return;
  entries = [...earlier, ...found];
  $("older").hidden = found.length < PAGE;
  list($("entries"), entries, ({ time, kind, subject, value, detail, who }) => {
    const grave = kind === "trip" || (kind === "alarm" && value === "raised");
    return row(localTime(time), grave ? pill(kind, "bad") : kind, subject, value, detail, who);
  });
}

function search(fields) {
  const given = Object.entries(fields).filter(([, text]) => text);
  const inUtc = ([name, text]) =>
    ["since", "until"].includes(name) ? [name, new Date(text).toISOString()] : [name, text];
  return load(Object.fromEntries(given.map(inUtc)), []);
}

write($("time-heading"), `Time (${Intl.DateTimeFormat().resolvedOptions().timeZone})`);
onSubmit($("search"), search);
$("older").onclick = () => attempt(() => load(query, entries));
attempt(() => search({}));
