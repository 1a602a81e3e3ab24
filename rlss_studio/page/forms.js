/** The parts of panels. A panel is rebuilt after each change, so what is typed but not yet sent is kept here. */

import { button, html, iconButton } from "./dom.js";
import { formatLength, inUnits, parseLength } from "./lengths.js";
import { choose, roomOf, state, tell, ui } from "./store.js";

/** @type {Map<string, string>} */
const typed = new Map();
// No furniture is so many feet long, so a larger number is in inches.
export const MOST_FEET_OF_FURNITURE = 11;

/** @param {string} title @param {Child[]} children */
export const section = (title, ...children) => html("section", {}, title && html("h3", {}, title), ...children);
/** @param {string} title @param {string} text */
export const intro = (title, text) => html("section", {}, html("h2", {}, title), html("p", { class: "muted" }, text));
/** The panel of what is selected. @param {string} title @param {Child[]} children */
export const inspector = (title, ...children) =>
  html("section", { class: "chosen" }, row(html("h2", {}, title), iconButton("close", "Deselect", () => choose(null))), ...children);
/** @param {Child[]} children */
export const row = (...children) => html("div", { class: "row" }, ...children);
/** @param {Child[]} children */
export const chips = (...children) => html("div", { class: "chips" }, ...children);
/** @param {Child[][]} items */
export const list = (items) => items.length && html("ul", { class: "list" }, ...items.map((item) => html("li", {}, ...item)));
/** @param {string} text */
export const tag = (text, kind = "") => html("span", { class: `tag ${kind}` }, text);
/** @param {string} label @param {Element} input */
export const field = (label, input) => html("label", { class: "field" }, html("span", {}, label), input);
/** @param {string} label @param {() => unknown} click */
export const footer = (label, click, disabled = false) => html("footer", {}, button(label, click, { class: "primary", disabled }));

/** What is wrong with what was last sent from the form of this name. @param {string} name */
export const mistake = (name) => ui.mistake?.form === name && html("p", { class: "mistake", role: "alert" }, ui.mistake.text);

/** @param {string} id @param {import("./dom.js").Attributes} attributes */
export function textInput(id, value = "", attributes = {}) {
  /** @type {HTMLInputElement} */
  const input = html("input", { id, autocomplete: "off", maxlength: 300, input: () => typed.set(id, input.value), ...attributes });
  return Object.assign(input, { value: typed.get(id) ?? value });
}

/** @param {string[]} ids */
export const forget = (...ids) => ids.forEach((id) => typed.delete(id));

/** The length in an input, or null after saying what is wrong. @param {HTMLInputElement} input @param {number} [mostFeet] */
export function lengthIn(input, mostFeet, least = 0.005) {
  const length = parseLength(input.value, state.units, mostFeet);
  input.setAttribute("aria-invalid", String(!(length >= least)));
  if (length >= least) return length;
  tell(`${input.value.trim() ? `“${input.value}” is not a length` : "A length is missing"}. Type it like 3.2 m, 320 cm or 10' 6".`, true);
  return null;
}

/**
 * A length that takes effect when it is changed.
 * @param {string} label @param {number} value @param {(length: number) => unknown} apply @param {number} [mostFeet]
 */
export function lengthField(label, value, apply, mostFeet, least = 0.005) {
  const change = () => {
    const length = lengthIn(input, mostFeet, least);
    if (length !== null) apply(length);
  };
  /** @type {HTMLInputElement} */
  const input = html("input", { id: `length-${label}`, autocomplete: "off", value: formatLength(value, state.units), change, focus: () => input.select() });
  return field(label, input);
}

/** @param {string} id @param {Record<string, string> | string[][]} options @param {string} value @param {(value: string) => unknown} [apply] */
export function menu(id, options, value, apply) {
  const pairs = Array.isArray(options) ? options : Object.entries(options);
  const change = () => (apply ? apply(select.value) : typed.set(id, select.value));
  /** @type {HTMLSelectElement} */
  const select = html("select", { id, change }, ...pairs.map(([key, text]) => Object.assign(html("option", {}, text), { value: key })));
  const kept = typed.get(id);
  return Object.assign(select, { value: pairs.some(([key]) => key === kept) ? kept : value });
}

/** @param {string} id @param {Child[]} label @param {boolean} checked @param {(checked: boolean) => unknown} apply */
export function option(id, label, checked, apply, group = "") {
  /** @type {HTMLInputElement} */
  const input = html("input", { id, type: group ? "radio" : "checkbox", name: group, checked, change: () => apply(input.checked) });
  return html("label", { class: "option" }, input, html("span", {}, ...label));
}

/** @param {() => unknown} submit @param {Child[]} children */
export const form = (submit, ...children) => html("form", { submit: (/** @type {Event} */ event) => (event.preventDefault(), submit()) }, ...children);

/** Each selects what it is about. @param {Finding[]} findings */
export function findingList(findings) {
  return findings.length && html("div", {}, ...findings.map(({ severity, title, message, room, pieces }) => {
    const where = html("small", {}, [roomOf(room)?.name, title].filter(Boolean).join(" · "));
    return button([where, inUnits(message, state.units)], () => room && choose({ room, piece: pieces[0] }), { class: `finding ${severity}` });
  }));
}
