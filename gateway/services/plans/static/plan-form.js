// The form for a change. It flags a refusal, or another's lock, while the change is being typed.

import { Refusal, api } from "./api.js";
import { attempt } from "./desk.js";
import { $, all, allow, list, make, sentence, write } from "./dom.js";
import { here } from "./plan-day.js";

const TYPING_MS = 250;
const OPTIONAL = ["starts_at", "ends_at"];

function valueOf({ name, value }) {
  if (name === "by_s") return Math.round(60 * value);
  if (name === "stops") return value === "true";
  if (!name.endsWith("_s")) return value;
  const [, hours, minutes, seconds = 0] = /^(\d{1,2}):([0-5]\d)(?::([0-5]\d))?$/.exec(value.trim()) ?? [];
  if (!hours) throw new Refusal(422, `“${value}” is not a time; write it like 9:05, or 25:10:30`);
  return 3600 * hours + 60 * minutes + Number(seconds);
}

export class ChangeForm {
  #form = $("change");
  #timer = 0;
  #asked = 0;
  #barred;

  /** `barred` takes a train's name, and gives the words for another desk's lock on it, if there is one. */
  constructor(showDraft, barred) {
    this.#barred = barred;
    this.#form.addEventListener("input", () => this.check());
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      attempt(async () => {
        const { kind, ...given } = this.#read();
        if (kind.startsWith("lock-")) await api("POST", here("/locks"), given);
        else showDraft(await api("POST", here("/draft/edits"), { kind, ...given }));
        for (const input of all("input", this.#form)) input.value = "";
        this.check();
      }, "Change");
    });
    this.check();
  }

  offer({ stations, trains }) {
    for (const select of all("[data-stations]", this.#form)) {
      const none = OPTIONAL.includes(select.name) ? [{ id: "", name: "(no change)" }] : [];
      list(select, [...none, ...stations], ({ id, name }) => make("option", { value: id }, name));
    }
    list($("trains"), trains.map(({ id }) => id), (id) => make("option", { value: id }));
  }

  fill(values) {
    for (const [name, value] of Object.entries(values)) this.#form.elements[name].value = value;
    this.check();
  }

  check() {
    const kind = this.#form.elements.kind.value;
    for (const label of all("[data-for]", this.#form)) label.hidden = !label.dataset.for.split(" ").includes(kind);
    write($("enter"), kind.startsWith("lock-") ? "Take the lock" : "Add to draft");
    clearTimeout(this.#timer);
    const { train, other } = this.#form.elements;
    const barred = [train, other].map((field) => !field.parentElement.hidden && field.value && this.#barred(field.value)).find(Boolean);
    allow($("enter"), !barred);
    this.#asked++;
    if (barred) return write($("flag"), sentence(barred));
    this.#timer = setTimeout(() => this.#preview(++this.#asked), TYPING_MS);
  }

  async #preview(turn) {
    let flags = [];
    try {
      const edit = this.#read();
      const begun = all("label:not([hidden]) input", this.#form).some((input) => input.value);
      if (begun && !edit.kind.startsWith("lock-")) flags = (await api("POST", here("/draft/preview"), edit)).refused_for;
    } catch (refusal) {
      // A change that is only half typed is not yet at fault.
      flags = refusal.status === 409 ? [refusal.message] : [];
    }
    if (turn === this.#asked) write($("flag"), flags.map(sentence).join(" "));
  }

  #read() {
    const fields = all("label:not([hidden]) > [name]", this.#form).filter(({ value }) => value);
    return Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]));
  }
}
