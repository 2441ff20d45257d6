// The strip map: the party in the middle, with the tracks, stations, trains and other parties around it.

import { shape } from "/static/dom.js";

const WIDTH = 360;
const EDGE = 22;
const ROW = 46;
const TOP = 58;
const ARROWS = { 1: "M-9 -8L11 0L-9 8z", [-1]: "M9 -8L-11 0L9 8z", 0: "M-12 0L0 -8L12 0L0 8z" };

export function drawStrip(svg, line, { party, strip_m, trains, others }, onTap) {
  const middle = (party.from_m + party.to_m) / 2;
  const half = Math.max(middle - strip_m[0], strip_m[1] - middle, 100);
  const x = (m) => WIDTH / 2 + Math.max(-1, Math.min(1, (m - middle) / half)) * (WIDTH / 2 - EDGE);
  const shown = ({ from_m, to_m }) => to_m > middle - half && from_m < middle + half;
  const own = line.tracks.find(({ name }) => name === party.tracks[0]);
  const wanted = new Set([...party.tracks, ...own.adjacent, ...trains.map(({ track }) => track)]);

  // Tracks that do not overlap, such as the loops of a single line, share a row.
  const rows = [];
  const y = new Map();
  for (const track of line.tracks.filter((one) => wanted.has(one.name) && shown(one))) {
    let row = rows.findIndex((ends) => ends <= track.from_m);
    if (row < 0) row = rows.length;
    rows[row] = track.to_m;
    y.set(track.name, TOP + row * ROW);
  }
  const height = TOP + (rows.length - 1) * ROW + 34;
  const band = (kind, { from_m, to_m }) => shape("rect", { class: kind, x: x(from_m), y: 18, width: Math.max(3, x(to_m) - x(from_m)), height: height - 22 });
  const centre = ({ from_m, to_m }) => (x(from_m) + x(to_m)) / 2;
  const parts = line.stations.filter(shown).flatMap((one) => [band("station", one), shape("text", { x: Math.max(34, Math.min(WIDTH - 34, centre(one))), y: 13 }, one.name)]);
  parts.push(band("here", party));
  for (const track of line.tracks.filter(({ name }) => y.has(name))) {
    parts.push(shape("path", { class: track === own ? "rail own" : "rail", d: `M${x(track.from_m)} ${y.get(track.name)}H${x(track.to_m)}` }));
  }
  for (const other of others.filter(({ tracks }) => y.has(tracks[0]))) {
    const [cx, cy] = [centre(other), y.get(other.tracks[0]) + 10];
    parts.push(shape("circle", { class: "other", cx, cy, r: 4 }), shape("text", { x: cx, y: cy + 16 }, other.name));
  }
  for (const train of trains.filter(({ track }) => y.has(track))) {
    const together = trains.filter(({ block }) => block === train.block);
    const share = (together.indexOf(train) + 1) / (together.length + 1);
    const at = x(train.from_m) + (x(train.to_m) - x(train.from_m)) * (train.heading > 0 ? 1 - share : share);
    const group = shape("g", { "data-train": train.number, transform: `translate(${at} ${y.get(train.track)})` });
    group.append(
      shape("path", { class: "extent", stroke: train.colour, d: `M${x(train.from_m) - at} 0H${x(train.to_m) - at}` }),
      shape("path", { class: "arrow", fill: train.colour, d: ARROWS[train.heading] }),
      shape("text", { y: -12 - 12 * (together.indexOf(train) % 2) }, train.number || "?"),
    );
    group.onclick = () => onTap(train.id);
    parts.push(group);
  }
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${height}`);
  svg.replaceChildren(...parts);
}
