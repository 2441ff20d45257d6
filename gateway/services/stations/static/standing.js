// Reminders, possessions and authorities that are in force, each with its reason, and the counters.

import { $, list, make, pill, row, toSeconds } from "./dom.js";
import { capital, find, plain, titleOf, verbButton } from "./verbs.js";

const AUTHORITIES = {
  closing: ["authority not yet given", "warn", "Its crossings are not yet protected. Do not tell the driver."],
  given: ["authority given", "good", "The driver may be told to pass the signal."],
  spent: ["authority spent", "warn", "Tell no driver to pass. It holds its track until you end it."],
};

const groundsOf = (status, subject) => status?.standing.find((one) => one.subject === subject);

export const blockWord = (subject) => (subject.startsWith("section/") ? "possession" : "reminder");
export const reasonFor = (status, subject) => groundsOf(status, subject)?.reason || "no reason is recorded";

export function drawStanding(status, now) {
  const blocks = (now?.blocks ?? []).map((subject) => ({ subject, words: [blockWord(subject), "info"], end: "unblock" }));
  const authorities = Object.entries(now ? status.working.authorities : {}).map(([route, state]) => ({
    subject: `route/${route}`,
    words: AUTHORITIES[state],
    end: "end-authority",
  }));
  const items = [...authorities, ...blocks].map((one) => ({ ...one, grounds: groundsOf(status, one.subject) }));
  $("blocks").dataset.empty = now ? ($("vanished").firstChild ? "" : "None.") : "Unknown.";
  list($("blocks"), items, ({ subject, words: [what, tone, advice], end, grounds }) =>
    make(
      "tr",
      {},
      make(
        "td",
        {},
        make("strong", {}, `${titleOf(subject)} `),
        pill(what, tone),
        advice && make("p", {}, make("strong", {}, advice)),
        make("p", {}, reasonFor(status, subject)),
        grounds && make("p", {}, make("small", {}, `${grounds.who}, since ${toSeconds(grounds.since)}`)),
        verbButton(find(subject, end)),
      ),
    ),
  );
  $("counters").dataset.empty = "Unknown.";
  list($("counters"), Object.entries(now ? status.counters : {}), ([name, count]) => row(capital(plain(name)), String(count)));
}
