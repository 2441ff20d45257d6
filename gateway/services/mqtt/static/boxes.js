// A centre's overview. A box that cannot be heard shows nothing as current.

import { command, mayCommand } from "./commands.js";
import { all, button, list, make, pill, row, sentence, write } from "./dom.js";
import { follow } from "./stream.js";

const TONES = { clear: "", occupied: "bad", open: "good", green: "good", yellow: "warn", red: "", dark: "bad", unknown: "unknown" };
const chip = ([name, state]) => pill(`${name}: ${state}`, TONES[state] ?? "warn");

function draw(card, picture) {
  const { box } = card.dataset;
  const [title, state] = all("h2 span", card);
  const live = picture?.control === "ok";
  if (picture) write(title, picture.name);
  write(state, live ? "live" : (picture?.control ?? "unknown"));
  state.dataset.tone = live ? "good" : "unknown";
  list(card.querySelector(".alarms"), picture?.alarms ?? [], ({ subject, name, text }) =>
    make("li", { data: { tone: "bad" } }, make("strong", {}, `${subject}: ${name}`), make("p", {}, sentence(text))),
  );
  const shown = live ? picture : { sections: {}, berths: {}, crossings: {}, routes: [], interlocking: { signals: {} } };
  const parts = {
    sections: Object.entries(shown.sections).map(([name, now]) => [[name, shown.berths[name]].filter(Boolean).join(", train "), now]),
    crossings: Object.entries(shown.crossings).map(([name, { road, chain }]) => [name, road ?? chain]),
    signals: Object.entries(shown.interlocking.signals),
  };
  for (const holder of all("[data-part]", card)) list(holder, parts[holder.dataset.part], chip);
  card.querySelector("details").hidden = !shown.routes.length;
  list(card.querySelector("tbody"), shown.routes.map((name) => [name, shown.interlocking.routes[name] ?? "free"]), ([name, now]) => {
    const [verb, what] = now === "free" ? ["set", "Set"] : ["cancel", "Cancel"];
    const give = () => command(["boxes", box, "routes", name, verb], { what, done: `${name}: ${verb} accepted.` });
    return row(name, now, mayCommand && button(`${what} ${name}`, give));
  });
}

const cards = all("[data-box]");
follow("boxes/events", "boxes", (boxes) => cards.forEach((card) => draw(card, boxes?.[card.dataset.box])));
