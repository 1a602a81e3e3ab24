// The keys. They work wherever the focus is, unless a menu is open.

import { PACE } from "./core.js";
import { element } from "./page.js";
/** @import { Vector } from "./core.js" */
/** @import { Controls } from "./controls.js" */

/** @type {Record<string, Vector>} By its place on the keyboard, each key's share of a step ahead, a step right, a turn right and a tilt up. */
const HELD_KEYS = {
  KeyW: [1, 0, 0, 0], KeyS: [-1, 0, 0, 0], KeyD: [0, 1, 0, 0], KeyA: [0, -1, 0, 0],
  ArrowUp: [1, 0, 0, 0], ArrowDown: [-1, 0, 0, 0], ArrowRight: [0, 0, 1, 0], ArrowLeft: [0, 0, -1, 0],
  KeyR: [0, 0, 0, 1], KeyF: [0, 0, 0, -1], PageUp: [0, 0, 0, 1], PageDown: [0, 0, 0, -1],
};
// A key that is let go before the next frame still acts for this many seconds.
const SHORTEST_PRESS = 0.04;

/** @param {Controls} controls */
export function listenToKeys(controls) {
  const { viewer, card, dollhouse, legs } = controls;
  /** @type {Map<string, boolean>} The keys that are down, and whether each has acted yet. */
  const held = new Map();
  /** @type {Record<string, () => void>} By the character that a key types. */
  const commands = {
    "+": () => controls.approach(0.2), "=": () => controls.approach(0.2), "-": () => controls.approach(-0.2),
    "0": () => controls.reset(), "home": () => controls.reset(),
    "n": () => card.step(1), "p": () => card.step(-1), "escape": () => card.show(),
    "enter": () => controls.point([0, 0]), "?": () => element("keys").showPopover(),
  };

  /**
   * @param {string[]} codes
   * @param {number} seconds
   */
  function act(codes, seconds) {
    const [ahead, right, turn, tilt] = [0, 1, 2, 3].map(axis => codes.reduce((sum, code) => sum + HELD_KEYS[code][axis] * seconds, 0));
    if (controls.isWalking) viewer.move(PACE * ahead, PACE * right);
    else if (ahead || right) dollhouse.slide([-right, -ahead]);
    viewer.turn(1.8 * turn, 1.2 * tilt);
    for (const code of codes) held.set(code, true);
  }

  viewer.movers.push(seconds => {
    act([...held.keys()], seconds);
    return held.size > 0;
  });
  addEventListener("keydown", event => {
    const key = event.key.toLowerCase(), isForAButton = key === "enter" && document.activeElement instanceof HTMLButtonElement;
    document.body.dataset.input = "keys";
    // While the command key is down, a Mac does not say when another is let go.
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector(":popover-open")) return held.clear();
    if (Object.hasOwn(HELD_KEYS, event.code)) {
      held.set(event.code, event.repeat);
      legs.stop();
    } else if (Object.hasOwn(commands, key) && !isForAButton) commands[key]();
    else return;
    event.preventDefault();
    viewer.redraw();
  });
  addEventListener("keyup", ({ code }) => {
    if (held.get(code) === false) act([code], SHORTEST_PRESS);
    held.delete(code);
  });
  addEventListener("blur", () => held.clear());
}
