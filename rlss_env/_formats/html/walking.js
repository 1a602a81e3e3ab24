// Walking without a keyboard: to a place on the floor, or with the stick on a touch screen.

import { PACE, plus } from "./core.js";
import { element, rayThrough } from "./page.js";
/** @import { Vector, Viewer } from "./core.js" */

export class Legs {
  /** @type {Vector | undefined} Where the eye is going. */
  goal;
  /** How far the stick is pushed to the right and down, as a share of its travel. */
  push = [0, 0];

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    viewer.movers.push(seconds => this.towardsGoal(seconds), seconds => this.withStick(seconds));
    const stick = element("stick");
    stick.addEventListener("pointerdown", event => {
      stick.setPointerCapture(event.pointerId);
      this.steer(event);
    });
    stick.addEventListener("pointermove", event => stick.hasPointerCapture(event.pointerId) && this.steer(event));
    stick.addEventListener("lostpointercapture", () => this.steer());
  }

  stop() {
    this.goal = undefined;
  }

  /** @param {Vector} place Where the floor is in the picture. */
  walkTo(place) {
    const { view } = this.viewer, ray = rayThrough(view, place), reach = (view.top.floor - view.eye[1]) / ray[1];
    this.goal = reach > 0 ? plus(view.eye, ray, reach) : undefined;
    this.viewer.redraw();
  }

  /** @param {PointerEvent} [event] With none, the stick springs back. */
  steer(event) {
    const { x, y, width } = element("stick").getBoundingClientRect(), travel = width / 3;
    const way = event ? [event.clientX - x - width / 2, event.clientY - y - width / 2] : [0, 0];
    this.push = way.map(each => each / Math.max(Math.hypot(...way), travel));
    element("knob").style.translate = this.push.map(each => `${each * travel}px`).join(" ");
    this.stop();
    this.viewer.redraw();
  }

  /** @param {number} seconds */
  withStick(seconds) {
    const [right, back] = this.push, isPushed = this.viewer.mode === "walk" && Math.hypot(right, back) > 0.15;
    if (isPushed) this.viewer.move(-back * PACE * seconds, right * PACE * seconds);
    return isPushed;
  }

  /**
   * The visitor slides along what is in the way, and gives up when that brings the goal no nearer.
   * @param {number} seconds
   */
  towardsGoal(seconds) {
    const { viewer, goal } = this, { walk } = viewer;
    if (!goal) return false;
    const left = () => Math.hypot(goal[0] - walk.at[0], goal[2] - walk.at[2]), before = left();
    const stride = Math.min(before, 1.4 * PACE * seconds), bearing = Math.atan2(goal[0] - walk.at[0], walk.at[2] - goal[2]) - walk.yaw;
    viewer.move(stride * Math.cos(bearing), stride * Math.sin(bearing));
    if (left() < 0.02 || before - left() < stride / 5) this.stop();
    return this.goal !== undefined;
  }
}
