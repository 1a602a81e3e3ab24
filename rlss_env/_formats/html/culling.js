// Leaves out what is outside the picture. A house has thousands of parts, and a room or a click needs few of them.

import { plus } from "./core.js";
/** @import { Vector } from "./core.js" */

/**
 * The centre and the radius of a sphere around a box that a matrix turns and shifts.
 * @param {{ min: Vector, max: Vector }} box
 * @param {DOMMatrix} matrix
 */
export function ballAround({ min, max }, matrix) {
  const size = plus(max, min, -1), { x, y, z } = matrix.transformPoint(new DOMPoint(...plus(min, size, 0.5)));
  return [x, y, z, Math.hypot(...size) / 2];
}

/**
 * A test of whether a sphere reaches into a camera's picture.
 * @param {DOMMatrix} camera
 * @returns {(part: { ball: Vector }) => boolean}
 */
export function inSightOf(camera) {
  const numbers = camera.toFloat64Array(), [across, up, depth] = [0, 1, 3].map(row => [0, 4, 8, 12].map(start => numbers[start + row]));
  const sides = [across, up].flatMap(axis => [plus(depth, axis), plus(depth, axis, -1)]);
  const planes = sides.map(side => side.map(each => each / Math.hypot(...side.slice(0, 3))));
  return ({ ball }) => planes.every(plane => plane[0] * ball[0] + plane[1] * ball[1] + plane[2] * ball[2] + plane[3] > -ball[3]);
}
