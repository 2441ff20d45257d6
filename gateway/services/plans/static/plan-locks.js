// Lists the locks, and passes them between desks.

import { api } from "./api.js";
import { ask, attempt, tell } from "./desk.js";
import { $, button, list, make, pill, row, toSeconds } from "./dom.js";
import { here } from "./plan-day.js";

const account = $("plan").dataset.me;
export const named = ({ holder, desk }) => `${holder} at ${desk}`;

/** The first of these locks that covers the train, or a stretch while it is there. */
export function lockOn({ id, path }, locks) {
  const runs = path.slice(1).map(([to, leave], n) => [...path[n], to, leave]);
  const meets = ({ stretch, from_s, until_s }) =>
    runs.some(([from, enter, to, leave]) => from !== to && stretch.includes(from) && stretch.includes(to) && enter < until_s && from_s < Math.max(leave, enter + 1));
  return locks.find((lock) => lock.train === id || lock.spans.some(meets));
}

function lockRow({ lock, me, drafted }) {
  const { id, label, since, state, lost, owner, asked_by, passed_to } = lock;
  const call = (method, path, more) => api(method, here(`/locks/${id}${path}`, more));
  const action = (words, method, path) => button(words, () => attempt(() => call(method, path), words));
  const asking = (words, path, why, offerDraft) =>
    button(`${words}…`, async () => {
      const too = offerDraft && make("label", { className: "inline" }, make("input", { type: "checkbox", name: "draft" }), " The draft goes too, with all its locks");
      const given = await ask(`${words} the lock on ${label}?`, [why, too].filter(Boolean), words);
      if (given) await attempt(() => call("POST", path, { draft: Boolean(given.draft) }), words);
    });
  const [own, others, admin] = [owner === me, me && owner !== me && !lost, "admin" in document.body.dataset];
  const stays = drafted ? " The draft stays where it is, unless you tick the box." : "";
  const marks = [
    pill(state, lost ? "bad" : state === "idle" ? "warn" : "info"),
    passed_to && make("span", {}, ` to ${named(passed_to)}`),
    asked_by && make("div", { className: "asked" }, `${named(asked_by)} is waiting`),
  ];
  return row(label, own ? `${named(lock)} (this desk)` : named(lock), toSeconds(since).slice(11), marks, [
    own && asked_by && asking("Hand over", "/hand-over", `It goes to ${named(asked_by)}.${stays}`, drafted),
    own && asked_by && action("Keep it", "POST", "/keep"),
    own && action(lost ? "Forget" : "Unlock", "DELETE", ""),
    others && asked_by?.owner !== me && action("Ask for it", "POST", "/prompt"),
    others && admin && asking("Take over", "/take-over", `It is taken from ${named(lock)}.${stays}`, drafted),
    others && admin && asking("Break", "/break", `${lock.holder} will not be able to commit with it.`),
  ]);
}

/** `me` is this desk, as locks name it. `lookAt` and `resume` take a draft's owner. */
export function listLocks(part, me, lookAt, resume) {
  const { locks = [], drafts = [] } = part ?? {};
  $("locks").dataset.empty = part ? "Nothing is locked." : "Unknown.";
  list($("locks"), locks.map((lock) => ({ lock, me, drafted: drafts.some(({ owner }) => owner === lock.owner) })), lockRow);
  const others = drafts.filter(({ owner }) => owner !== me).map((draft) => {
    const locked = locks.some(({ owner, lost }) => owner === draft.owner && !lost);
    return { ...draft, resumes: Boolean(me) && draft.holder === account && !locked };
  });
  list($("submitted"), others.filter((draft) => draft.submitted || draft.resumes), (draft) =>
    row(named(draft), [
      draft.submitted && button("Show or hide", () => attempt(() => lookAt(draft.owner))),
      draft.resumes && button("Continue here", () => attempt(() => resume(draft.owner), "Continue")),
    ]),
  );
}

/** Tells this desk what has become of its locks, and of those that it asked for, on any day. */
export function tellOfLocks(before, board, me) {
  if (!before || !board || !me) return;
  const everyLock = ({ day, locks, other_days }) =>
    Object.entries({ ...other_days, [day]: { locks } }).flatMap(([on, part]) => part.locks.map((lock) => ({ ...lock, on })));
  const [old, now] = [before, board].map((one) => new Map(everyLock(one).map((lock) => [lock.id, lock])));
  for (const id of new Set([...old.keys(), ...now.keys()])) {
    const [was, is] = [old.get(id), now.get(id)];
    const what = `${(is ?? was).label} on ${(is ?? was).on}`;
    if (is?.owner === me && is.asked_by && is.asked_by.owner !== was?.asked_by?.owner) tell(`${named(is.asked_by)} is waiting for your lock on ${what}.`, "warn");
    else if (is?.passed_to && !was?.passed_to && is.owner === me) tell(`Your lock on ${what} has gone to ${named(is.passed_to)}.`, "warn");
    else if (is?.passed_to?.owner === me && !was?.passed_to) tell(`The lock on ${what} is now this desk's.`);
    else if (was?.asked_by?.owner === me && !is?.asked_by && !is?.passed_to) {
      if (is && !is.lost) tell(`${named(is)} keeps the lock on ${what}.`, "warn");
      else tell(`The lock on ${what} has ended.`);
    }
  }
}
