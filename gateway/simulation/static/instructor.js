// The instructor's desk.

import { api } from "./api.js";
import { form, labelled, line, section } from "./desk-controls.js";
import { faults } from "./desk-faults.js";
import { adding, driving } from "./desk-trains.js";
import { attempt, tell } from "./desk.js";
import { $, allow, button, make } from "./dom.js";
import { showThings } from "./things-to-try.js";

// A long session on a large site is played through again before it is saved.
const PATIENCE_MS = 300_000;

const name = make("input", { maxLength: 200, placeholder: "What it shows", autocomplete: "off" });
const saving = make("button", {}, "Save as a scenario");

async function save() {
  allow(saving, false);
  tell("Playing it through, to check it…", "info");
  const path = `simulation/scenario?name=${encodeURIComponent(name.value)}`;
  const text = await api("GET", path, undefined, PATIENCE_MS).finally(() => allow(saving, true));
  const download = `${name.value.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, 60) ?? "scenario"}.yaml`;
  const href = URL.createObjectURL(new Blob([text], { type: "application/yaml" }));
  make("a", { href, download }).click();
  URL.revokeObjectURL(href);
  const early = text.match(/^# (It ends early.*)/m)?.[1];
  tell(`Saved ${download}. ${early ?? `Play it with: fumikiri test SITE --scenario ${download}`}`, early ? "warn" : "good");
}

const scenario = section(
  "What has happened",
  form(() => saving.ariaDisabled === "true" || attempt(save, "Saving"), labelled("Scenario's name", name), saving),
  line(button("Show the things to try", showThings)),
);
$("instructor").append(adding, driving, faults, scenario);
