// A journal entry as a row of a table. Its time leads to the replay of that moment.

import { localTime, make, pill, row } from "./dom.js";

export const replayAddress = (time, entry) =>
  `/replay?${new URLSearchParams({ at: time, ...(entry && { entry }) })}`;

export function entryRow({ id, time, kind, subject, value, detail, who, names }) {
  const grave = kind === "trip" || (kind === "alarm" && value === "raised");
  const link = make("a", { href: replayAddress(time, id), title: "Replay this moment", data: { entry: id } }, localTime(time));
  const places = names.length && make("strong", { className: "places" }, names.join(", "));
  return row(link, grave ? pill(kind, "bad") : kind, [places, subject], value, detail, who);
}
