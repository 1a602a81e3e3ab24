// Choosing a piece, and the card that describes it.

import { plus, shownIn } from "./core.js";
import { inSightOf } from "./culling.js";
import { element, projected, say } from "./page.js";
import { visitedRoom } from "./rooms.js";
/** @import { Draw, Room, Thing, Vector, View, Viewer } from "./core.js" */
/** @import { Dollhouse } from "./orbit.js" */

export class Card {
  /** @type {Draw[]} The chosen thing's parts. */
  parts = [];
  /** @type {Room | undefined} The room that the visitor was last in. */
  room;

  /**
   * @param {Viewer} viewer
   * @param {Dollhouse} dollhouse
   */
  constructor(viewer, dollhouse) {
    this.viewer = viewer;
    this.dollhouse = dollhouse;
    viewer.watchers.push(view => this.dropIfLeft(view));
    element("close").addEventListener("click", () => this.show());
    element("previous").addEventListener("click", () => this.step(-1));
    element("next").addEventListener("click", () => this.step(1));
  }

  /** @param {Thing} [thing] With none, the card closes. */
  show(thing) {
    const { viewer } = this, card = element("piece");
    if (!thing && card.contains(document.activeElement)) viewer.canvas.focus();
    if (thing !== viewer.chosen) viewer.redraw();
    [viewer.chosen, card.hidden, this.room] = [thing, !thing, visitedRoom(viewer)];
    this.parts = viewer.house.draws.filter(draw => draw.thing === thing);
    if (!thing) return;
    say("category", thing.category.replaceAll("_", " ").replace(/\btv\b/, "TV"));
    say("where", viewer.house.rooms.find(room => room.id === thing.room)?.name ?? "");
    ["width", "depth", "height"].forEach((side, axis) => say(side, thing.size ? `${Math.round(100 * thing.size[axis])} cm` : ""));
    element("size").hidden = !thing.size;
    say("id", thing.id);
  }

  /**
   * Choose what is at a place in the picture, unless that is a wall or a floor. Returns whatever is there.
   * @param {Vector} place
   */
  pick([x, y]) {
    const thing = this.viewer.renderer.thingAt(x, y, this.viewer.view);
    this.show(thing && (thing.kind !== "shell" || ["door", "window"].includes(thing.category)) ? thing : undefined);
    return thing;
  }

  /**
   * Choose the next or the previous piece of furniture in the visitor's room, or on the dollhouse's open storey.
   * @param {1 | -1} way
   */
  step(way) {
    const { house: { things }, view, chosen } = this.viewer, room = visitedRoom(this.viewer), isShown = shownIn(view);
    const start = chosen ? things.indexOf(chosen) : Math.min(-way, 0);
    const next = things.map((_, count) => things[(start + way * (count + 1) + things.length) % things.length]).find(thing =>
      thing.kind === "piece" && !thing.isCarried && thing.storey === view.top && isShown({ thing }) && (!room || thing.room === room.id));
    this.show(next);
    if (next) this.bringIntoView();
  }

  bringIntoView() {
    const { view, walk, orbit } = this.viewer, middle = this.parts.toSorted((a, b) => b.ball[3] - a.ball[3])[0].ball.slice(0, 3);
    if (projected(view, middle).every(each => Math.abs(each) < 0.8)) return;
    if (view.isInside) {
      const [x, y, z] = plus(middle, view.eye, -1);
      Object.assign(walk, { yaw: Math.atan2(x, -z), pitch: Math.atan2(y, Math.hypot(x, z)) });
    } else {
      orbit.at = middle;
      this.dollhouse.settle();
    }
  }

  /**
   * The card closes when its piece is hidden or out of the picture, and when the visitor goes into another room.
   * @param {View} view
   */
  dropIfLeft(view) {
    if (!this.viewer.chosen) return;
    const room = visitedRoom(this.viewer) ?? this.room;
    if (room !== (this.room ??= room) || !this.parts.filter(shownIn(view)).some(inSightOf(view.camera))) this.show();
  }
}
