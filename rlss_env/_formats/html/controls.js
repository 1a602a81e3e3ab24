// What the user can ask for, whether by pointer, key or button.

import { Card } from "./card.js";
import { Dollhouse } from "./orbit.js";
import { mainRoom, visitedRoom } from "./rooms.js";
import { Legs } from "./walking.js";
/** @import { Mode, Room, Storey, Vector, Viewer } from "./core.js" */

export class Controls {
  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    this.dollhouse = new Dollhouse(viewer);
    this.card = new Card(viewer, this.dollhouse);
    this.legs = new Legs(viewer);
  }

  get isWalking() {
    return this.viewer.mode === "walk";
  }

  /** @param {Mode} mode */
  enter(mode) {
    this.viewer.enter(mode);
    this.legs.stop();
    this.card.show();
  }

  /** @param {Room} room */
  visit(room) {
    this.viewer.visit(this.viewer.house.rooms.indexOf(room));
    this.enter("walk");
  }

  /** @param {Storey} [storey] With none, the dollhouse shows all. */
  single(storey) {
    this.viewer.single(storey);
    if (this.dollhouse.isFramed) this.dollhouse.frame();
    this.enter("orbit");
  }

  /** Frame the whole dollhouse, or go back to the best view of the visitor's room. */
  reset() {
    if (this.isWalking) this.visit(visitedRoom(this.viewer) ?? mainRoom(this.viewer.house));
    else this.dollhouse.reset();
  }

  /**
   * Zoom the dollhouse by a factor of e to the `amount`, or walk ahead.
   * @param {number} amount
   * @param {Vector} [place] The place in the picture that stays still.
   */
  approach(amount, place) {
    this.legs.stop();
    if (this.isWalking) this.viewer.move(2 * amount, 0);
    else this.dollhouse.zoom(Math.exp(amount), place);
    this.viewer.redraw();
  }

  /**
   * Choose the piece at a place in the picture, or walk to the floor there.
   * @param {Vector} place
   */
  point(place) {
    if (this.card.pick(place)?.category === "floor" && this.isWalking) this.legs.walkTo(place);
  }
}
