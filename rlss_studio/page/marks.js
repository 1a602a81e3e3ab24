/** What the tools draw over the plan. The SVG's y is the plan's −z. */

import { svg } from "./dom.js";
import { halfway, plus, wallsOf } from "./geometry.js";
import { formatLength } from "./lengths.js";
import { state } from "./store.js";
import { pixels } from "./view.js";

/** @param {Point[]} points */
const listed = (points) => points.map(([x, z]) => `${x},${-z}`).join(" ");

/** @param {Point[]} points @param {string} kind */
export const area = (points, kind) => svg("polygon", { points: listed(points), class: kind });

/** @param {Point[]} points */
export const line = (points, kind = "line") => svg("polyline", { points: listed(points), class: kind });

/** @param {Point} point */
export const handle = ([x, z], radius = 6) => svg("circle", { cx: x, cy: -z, r: pixels(radius), class: "handle" });

/** A shape that keeps its size on the screen. @param {Point} point */
const unscaled = ([x, z]) => `translate(${x} ${-z}) scale(${pixels(1)})`;

/** @param {Point} point @param {string} text */
export const label = (point, text) => svg("text", { transform: unscaled(point), "font-size": 13 }, text);

/** @param {Point} point */
export const padlock = (point) =>
  svg("path", { transform: unscaled(point), class: "lock", "fill-rule": "evenodd", d: "M-6-2h1.5v-2a4.5 4.5 0 0 1 9 0v2H6v9H-6zM-2.3-2h4.6v-2a2.3 2.3 0 0 0-4.6 0z" });

/** The length of each wall, just inside it. @param {Point[]} polygon */
export function lengths(polygon, isClosed = true) {
  const walls = wallsOf(polygon).slice(0, isClosed ? undefined : -1).filter((wall) => wall.length > pixels(30));
  return walls.map((wall) => {
    const clear = pixels(18 + 16 * Math.abs(wall.inward[0]));
    return label(plus(halfway(wall.start, wall.end), wall.inward, clear), formatLength(wall.length, state.units));
  });
}
