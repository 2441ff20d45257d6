// Builds and updates elements. Text only ever goes in as text.

export const $ = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

/** `data` among the properties goes to the dataset. */
export function make(tag, { data, ...properties } = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  Object.assign(element.dataset, data);
  element.append(...children.filter(Boolean));
  return element;
}

export function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const pill = (text, tone) => make("span", { className: "pill", data: { tone } }, text);
/** It ignores the second click of a double one, which may have been meant for a button that has just gone. */
export const button = (text, act) => make("button", { type: "button", onclick: (event) => event.detail > 1 || void act?.(event) }, text);
export const row = (...cells) => make("tr", {}, ...cells.map((c) => make("td", {}, ...[c].flat())));

/** Only when it differs, or a screen reader would say it again. */
export function write(element, text) {
  if (element.textContent !== (text || "")) element.textContent = text || "";
}

/** It keeps its place and the focus, as a `disabled` button would not. */
export function allow(control, allowed) {
  if (control.ariaDisabled !== String(!allowed)) control.ariaDisabled = !allowed;
}
addEventListener("click", (event) => event.target.closest?.("button[aria-disabled=true]") && event.stopImmediatePropagation(), true);

const drawn = new WeakMap();

/** One child for each item. Those of unchanged items stay, and so keep the focus. */
export function list(parent, items, build) {
  const before = drawn.get(parent) ?? new Map();
  const keyed = items.map((item) => [JSON.stringify(item), item]);
  const now = new Map(keyed.map(([key, item]) => [key, before.get(key) ?? build(item)]));
  if (!items.length && parent.dataset.empty) {
    const note = make("td", { colSpan: 9, className: "faint" }, parent.dataset.empty);
    now.set(parent.dataset.empty, before.get(parent.dataset.empty) ?? make("tr", {}, note));
  }
  for (const [key, child] of before) if (!now.has(key)) child.remove();
  let next = parent.firstElementChild;
  for (const child of now.values()) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
  drawn.set(parent, now);
}

/** In the browser's zone, in the order that sorts: 2026-03-01 09:30:00.123. */
export function localTime(iso) {
  const moment = new Date(iso);
  const shifted = new Date(moment - moment.getTimezoneOffset() * 60_000);
  return shifted.toISOString().replace("T", " ").slice(0, -1);
}

export const toSeconds = (iso) => localTime(iso).slice(0, 19);
export const sentence = (text) => text[0].toUpperCase() + text.slice(1) + ".";
