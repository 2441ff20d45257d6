// The instructor adds trains, and drives them.

import { form, labelled, line, option, order, section, shelf } from "./desk-controls.js";
import { allow, button, make, write } from "./dom.js";
import { status } from "./live.js";
import { catalogue, desk, tellDescriber, watchDesk } from "./simulated.js";
import { showPart } from "./viewport.js";

const amount = (value, min, max) => make("input", { type: "number", required: true, step: "any", min, max, value });
const speedInput = () => amount(catalogue.speed_kmh, 1, catalogue.most_speed_kmh);

function placesOf(label, arriving) {
  const places = catalogue.places.filter((one) => one.arriving === arriving);
  return places.length > 0 && make("optgroup", { label }, ...places.map((one) => option(one.id, one.label)));
}

const place = make("select", { required: true }, placesOf("Running in", true), placesOf("Standing", false));
const number = make("input", { placeholder: "any", maxLength: 12, pattern: "[\\p{L}\\p{N}_\\-]+", title: "Letters and digits", autocomplete: "off" });
const [length, speed, newSpeed] = [amount(catalogue.length_m, 0.1, 2000), speedInput(), speedInput()];
const picker = make("select", { onchange: () => pick(picker.value) }, option("", "Choose…"));
const rows = make("ul");
const none = make("p", { className: "faint" });
const listed = new Map();

const chosen = () => desk?.trains.find(({ id }) => String(id) === picker.value);

async function add() {
  const train = { place: place.value, number: number.value || null, length_m: length.valueAsNumber, speed_kmh: speed.valueAsNumber };
  const outcome = await order(["trains"], train);
  if (!outcome) return;
  number.value = "";
  pick(desk?.trains.find((one) => one.number === outcome.train)?.id ?? "");
}

const drive = (verb, more) => chosen() && order(["trains", chosen().id], { verb, ...more });

async function remove() {
  const { number: description } = chosen();
  const berths = Object.keys(status?.trains ?? {}).filter((berth) => status.trains[berth] === description);
  if (!(await drive("remove"))) return;
  for (const from of berths) await tellDescriber({ type: "cancel", description, from }).catch(() => {});
}

/** Each with when it makes sense. */
const controls = [
  [button("Stop", () => drive("stop")), (train) => !train.held],
  [button("Go", () => drive("go")), (train) => train.held],
  [button("Reverse", () => drive("reverse")), (train) => train.stands_because],
  [button("Pass the signal at stop", () => drive("pass")), (train) => train.signal],
  [button("Show", () => showPart(`section/${chosen().sections.at(-1)}`)), (train) => train.sections.length],
  [button("Remove", remove), () => true],
];
const setSpeed = make("button", {}, "Set speed");

function pick(id) {
  picker.value = id;
  if (chosen()) newSpeed.value = chosen().top_speed_kmh;
  draw(desk);
}

function doing({ sections, speed_kmh, signal, held, cautious, stands_because }) {
  const where = sections.length ? `in ${sections.join(", ")}` : "out of sight";
  if (stands_because) return `Stands ${where}: ${stands_because}.`;
  const how = held ? "Brakes from" : cautious ? "At caution," : "Runs at";
  return `${how} ${Math.ceil(speed_kmh)} km/h ${where}${signal ? `, towards ${signal}` : ""}.`;
}

function draw(now) {
  const trains = new Map((now?.trains ?? []).map((train) => [train.id, train]));
  for (const [id, { row, choice }] of listed) {
    row.hidden = !now;
    if (!now || trains.has(id)) continue;
    // An order must never pass to another train because the chosen one has gone.
    if (choice.selected) picker.value = "";
    row.remove();
    choice.remove();
    listed.delete(id);
  }
  for (const [id, train] of trains) {
    if (!listed.has(id)) {
      const row = make("li", { onclick: () => pick(id) }, make("strong"), " ", make("span"));
      listed.set(id, { row: rows.appendChild(row), choice: picker.appendChild(option(id)) });
    }
    const { row, choice } = listed.get(id);
    write(choice, train.number);
    write(row.firstChild, train.number);
    write(row.lastChild, doing(train));
    row.ariaCurrent = choice.selected;
  }
  write(none, now ? !trains.size && "No train is on the line." : "The simulation does not answer.");
  const train = chosen();
  for (const [control, fits] of controls) allow(control, Boolean(train && fits(train)));
  allow(setSpeed, Boolean(train));
}

document.addEventListener("chosen", ({ detail }) => {
  if (!detail) return;
  const there = catalogue.places.find(({ part }) => part === `${detail.kind}/${detail.name}`);
  if (there) place.value = there.id;
  const train = detail.kind === "section" && desk?.trains.find(({ sections }) => sections.includes(detail.name));
  if (train) pick(train.id);
});
watchDesk(draw);

export const adding = section(
  "Add a train",
  form(add, labelled("Where", place), labelled("Number", number), labelled("Length, m", length), labelled("Speed, km/h", speed), make("button", {}, "Add the train")),
);
export const driving = section(
  "Drive",
  form(() => drive("speed", { speed_kmh: newSpeed.valueAsNumber }), labelled("Train", picker), labelled("Top speed, km/h", newSpeed), setSpeed),
  line(...controls.map(([control]) => control)),
  shelf("Trains", rows, none),
);
