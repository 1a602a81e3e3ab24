// The page's elements, and the way between its pixels and the house. Text from the house is only ever set as `textContent`.

/** @import { Vector, View } from "./core.js" */

/** @param {string} id */
export const element = id => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...(string | Node)} content
 */
export function made(tag, ...content) {
  const node = document.createElement(tag);
  node.append(...content);
  return node;
}

/**
 * A live region repeats itself whenever its text is set, so the same text is not set again.
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/**
 * Where a point appears, from -1 to 1 across and up the picture. It is infinitely far out if it is behind the camera.
 * @param {View} view
 * @param {Vector} point
 */
export function projected({ camera }, point) {
  const { x, y, w } = camera.transformPoint(new DOMPoint(...point));
  return w > 0 ? [x / w, y / w] : [Infinity, Infinity];
}

/**
 * The direction in which one looks through such a place in the picture.
 * @param {View} view
 * @param {Vector} place
 */
export function rayThrough({ camera, eye }, place) {
  const { x, y, z, w } = camera.inverse().transformPoint(new DOMPoint(place[0], place[1], 0.9));
  const way = [x, y, z].map((each, axis) => each / w - eye[axis]);
  return way.map(each => each / Math.hypot(...way));
}
