// Framing, sliding and zooming the dollhouse.

import { clamp, plus } from "./core.js";
import { element, projected, rayThrough } from "./page.js";
/** @import { Vector, Viewer } from "./core.js" */

// The height of the dollhouse's picture, as an angle.
export const ORBIT_LENS = 0.62;
const NEAREST = 1.2;

export class Dollhouse {
  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    // Until the user zooms or slides, the whole house is kept in the picture.
    this.isFramed = true;
    this.size = [0, 0];
    this.reset();
    new ResizeObserver(() => this.resize()).observe(viewer.canvas);
  }

  reset() {
    const { orbit, house: { low, high }, canvas } = this.viewer, [width, , depth] = plus(high, low, -1);
    // A long house is turned to lie along the longer side of the picture.
    const liesAcross = Math.log(width / depth) * Math.log(canvas.clientWidth / canvas.clientHeight) < -0.12;
    Object.assign(orbit, { yaw: liesAcross ? Math.PI / 2 - 0.3 : -0.3, pitch: -1.05 });
    this.frame();
  }

  /** The corners of the rooms that are shown, at the floor and at the ceiling. */
  corners() {
    const { house: { rooms, storeys, ceiling }, only } = this.viewer, shown = rooms.filter(room => storeys[room.storey] === only);
    return (shown.length ? shown : rooms).flatMap(({ outline, storey }) =>
      outline.flatMap(([x, z]) => [0, ceiling].map(height => [x, storeys[storey].floor + height, z])));
  }

  /** Fill the picture with the house, clear of the toolbar and the hint. */
  frame() {
    const { viewer } = this, { orbit, canvas, house: { low, high }, mode } = viewer, corners = this.corners();
    [this.isFramed, this.size] = [true, [canvas.clientWidth, canvas.clientHeight]];
    const [width, height] = this.size;
    if (!width || !height) return;
    const [top, bottom] = [element("bar").offsetHeight + 28, 56].map(pixels => 1 - Math.min(2 * pixels / height, 0.4));
    viewer.mode = "orbit";
    viewer.single(viewer.only);
    orbit.at = [(low[0] + high[0]) / 2, orbit.at[1], (low[2] + high[2]) / 2];
    orbit.distance = 3 * Math.hypot(...plus(high, low, -1));
    // Perspective makes the size and the middle depend on each other, so they are found in turns.
    for (let round = 0; round < 8; round++) {
      const { view } = viewer, places = corners.map(corner => projected(view, corner));
      const [[left, right], [down, up]] = [0, 1].map(axis => [Math.min, Math.max].map(end => end(...places.map(place => place[axis]))));
      this.shift([-(left + right) / 2, (top - bottom - down - up) / 2]);
      orbit.distance *= Math.max((right - left) / 1.72, (up - down) / (0.94 * (top + bottom))) ** 0.7;
    }
    viewer.mode = mode;
    viewer.redraw();
  }

  /** What was in the picture stays in it. */
  resize() {
    const { orbit, canvas: { clientWidth, clientHeight } } = this.viewer, [width, height] = this.size;
    if (!clientWidth || !clientHeight) return;
    if (!width || !height) this.reset();
    else if (clientWidth !== width || clientHeight !== height) {
      if (this.isFramed) this.frame();
      else orbit.distance *= Math.max(clientHeight / clientWidth, 1) / Math.max(height / width, 1);
    }
    this.size = [clientWidth, clientHeight];
    this.viewer.redraw();
  }

  /** @param {Vector} way How far the house moves across and up the picture, which runs from -1 to 1. */
  shift([right, up]) {
    const { orbit, canvas } = this.viewer, half = orbit.distance * Math.tan(ORBIT_LENS / 2);
    const ahead = -up * half / Math.max(Math.sin(-orbit.pitch), 0.3), aside = -right * half * canvas.clientWidth / canvas.clientHeight;
    const [sin, cos] = [Math.sin(orbit.yaw), Math.cos(orbit.yaw)];
    orbit.at = plus(orbit.at, [ahead * sin + aside * cos, 0, aside * sin - ahead * cos]);
  }

  /** @param {Vector} way As for `shift`. */
  slide(way) {
    this.shift(way);
    this.settle();
  }

  /**
   * Come so many times nearer. What is at `place` in the picture stays there.
   * @param {number} factor
   * @param {Vector} place
   */
  zoom(factor, place = [0, 0]) {
    const { orbit, view, house: { low, high } } = this.viewer, ray = rayThrough(view, place);
    const farthest = Math.max(orbit.distance, 8 * Math.hypot(...plus(high, low, -1)));
    const distance = clamp(orbit.distance / factor, NEAREST, farthest), reach = (orbit.at[1] - view.eye[1]) / ray[1];
    // The sky has no point to come nearer to.
    const pivot = reach > 0 && reach < 4 * orbit.distance ? plus(view.eye, ray, reach) : orbit.at;
    Object.assign(orbit, { at: plus(pivot, plus(orbit.at, pivot, -1), distance / orbit.distance), distance });
    this.settle();
  }

  /** After the user has moved the house. It cannot be pushed far out of the picture. */
  settle() {
    const { orbit, house: { low, high } } = this.viewer, margin = orbit.distance / 3;
    orbit.at = orbit.at.map((each, axis) => clamp(each, low[axis] - margin, high[axis] + margin));
    this.isFramed = false;
    this.viewer.redraw();
  }
}
