/** Making elements. Text is always added as text. */

const SVG = "http://www.w3.org/2000/svg";
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function listens for the event of that name.
 * @param {Child[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (name.startsWith("aria-") ? value !== undefined : value || value === 0) element.setAttribute(name, String(value));
  }
  fill(element, children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export const fill = (element, children) => element.replaceChildren(...children.flatMap((child) => child || []));

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Attributes} attributes @param {Child[]} children
 */
export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export const svg = (tag, attributes = {}, ...children) => filled(document.createElementNS(SVG, tag), attributes, children);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** A plan as the server drew it. @param {string} text */
export const parsedPlan = (text) => document.adoptNode(new DOMParser().parseFromString(text, "image/svg+xml").documentElement);

const ICONS = {
  select: "M6 3v16l4.5-4 3 6 2.5-1.3-3-5.7h6z",
  room: "M4 5h16v14H4z",
  shape: "M4 4h9v7h7v9H4z",
  door: "M2 19h4V5a14 14 0 0 1 14 14h2",
  window: "M3 9h18v6H3zM3 12h18M12 9v6",
  opening: "M2 12h4M6 8v8M18 8v8M18 12h4M10 12h.1M14 12h.1",
  stairs: "M3 20h5v-5h5v-5h5V5h3",
  radiator: "M6 5v14M10 5v14M14 5v14M18 5v14M3 9h18M3 15h18",
  ruler: "M3 16 16 3l5 5L8 21zM8 11l2 2M12 7l2 2",
  picture: "M3 5h18v14H3zM3 16l5-5 5 5 3-3 5 5M16 9h.1",
  file: "M6 3h8l4 4v14H6zM14 3v4h4M9 13h6M9 17h6",
  undo: "M8 5 3 10l5 5M3 10h12a5 5 0 0 1 0 10h-4",
  redo: "m16 5 5 5-5 5M21 10H9a5 5 0 0 0 0 10h4",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  close: "m6 6 12 12M18 6 6 18",
  turn: "M20 12a8 8 0 1 1-3-6.2M18 2v5h-5",
  play: "M7 4v16l13-8z",
  print: "M7 8V3h10v5M7 17H3V8h18v9h-4M7 13h10v8H7z",
  download: "M12 4v11M7 11l5 5 5-5M4 20h16",
};
/** @typedef {keyof typeof ICONS} Icon */

/** @param {Icon} name */
export const icon = (name) => svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: ICONS[name] }));

/** @param {Child | Child[]} label @param {() => unknown} click @param {Attributes} attributes */
export const button = (label, click, attributes = {}) => html("button", { type: "button", click, ...attributes }, ...[label].flat());

/** @param {Icon} name @param {string} title @param {() => unknown} click @param {Attributes} attributes */
export const iconButton = (name, title, click, attributes = {}) =>
  button(icon(name), click, { class: "quiet small", title, "aria-label": title, ...attributes });
