// What the parts of the instructor's desk are built from.

import { attempt, tell } from "./desk.js";
import { make } from "./dom.js";
import { work } from "./simulated.js";

export const labelled = (label, control) => make("label", {}, label, control);
export const option = (value, text = value) => make("option", { value }, text);
export const line = (...controls) => make("div", { className: "desk-line" }, ...controls);
export const section = (title, ...parts) => make("section", {}, make("h3", {}, title), ...parts);

/** Of a fixed height, so that what it lists moves no control. */
export const shelf = (ariaLabel, ...parts) => make("div", { className: "desk-shelf", role: "group", tabIndex: 0, ariaLabel }, ...parts);

export function form(submit, ...parts) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return make("form", { className: "desk-line", onsubmit }, ...parts);
}

/** Says what was done, or why not. Resolves to the outcome if it was done. */
export const order = (parts, body) =>
  attempt(async () => {
    const outcome = await work(parts, body);
    tell(outcome.words);
    return outcome;
  });
