// The mouse and fingers on the picture.

import { clamp, plus } from "./core.js";
import { element } from "./page.js";
/** @import { Vector } from "./core.js" */
/** @import { Controls } from "./controls.js" */

// A press that moves by fewer pixels is a click. A finger wobbles more than a mouse.
const MOUSE_WOBBLE = 5, FINGER_WOBBLE = 12, PIXELS_A_RADIAN = 220;

/** @param {Controls} controls */
export function listenToPointers(controls) {
  const { viewer, dollhouse } = controls, { canvas } = viewer, scene = element("scene");
  /** @type {Map<number, Vector>} The pixel at which each pressed pointer is. */
  const pressed = new Map();
  /** @type {{ pixel: Vector, room?: string } | undefined} The press that may yet be a click, perhaps on a room's label. */
  let click;

  const pixelOf = (/** @type {MouseEvent} */ event) => [event.clientX, event.clientY];
  const placeOf = (/** @type {Vector} */ [x, y]) => [2 * x / canvas.clientWidth - 1, 1 - 2 * y / canvas.clientHeight];
  const apart = (/** @type {Vector} */ a, /** @type {Vector} */ b) => Math.hypot(...plus(a, b, -1));
  const between = (/** @type {Vector} */ a, /** @type {Vector} */ b) => a.map((each, axis) => (each + b[axis]) / 2);

  /**
   * @param {Vector} from
   * @param {Vector} to
   */
  function slide(from, to) {
    const [right, up] = plus(placeOf(to), placeOf(from), -1);
    if (controls.isWalking) viewer.move(-2.5 * up, -2.5 * right);
    else dollhouse.slide([right, up]);
  }

  scene.addEventListener("pointerdown", event => {
    const label = /** @type {Element} */ (event.target).closest("[data-room]");
    click = pressed.size || event.button ? undefined : { pixel: pixelOf(event), room: label?.getAttribute("data-room") ?? undefined };
    pressed.set(event.pointerId, pixelOf(event));
    scene.setPointerCapture(event.pointerId);
  });
  // A press on a label would leave the keys with nothing, or with the page around a frame.
  scene.addEventListener("mousedown", event => {
    event.preventDefault();
    canvas.focus({ preventScroll: true });
  });
  scene.addEventListener("pointermove", event => {
    const last = pressed.get(event.pointerId), now = pixelOf(event);
    if (!last || (click && apart(click.pixel, now) < (event.pointerType === "mouse" ? MOUSE_WOBBLE : FINGER_WOBBLE))) return;
    const other = [...pressed.values()].find(pixel => pixel !== last);
    pressed.set(event.pointerId, now);
    click = undefined;
    if (other) {
      slide(between(last, other), between(now, other));
      controls.approach(Math.log(Math.max(apart(now, other), 1) / Math.max(apart(last, other), 1)), placeOf(between(now, other)));
    } else if (event.shiftKey || event.buttons > 1) slide(last, now);
    else {
      const [right, down] = plus(now, last, -1).map(each => (controls.isWalking ? -each : each) / PIXELS_A_RADIAN);
      viewer.turn(right, -down);
    }
    viewer.redraw();
  });
  scene.addEventListener("pointerup", event => {
    if (!pressed.delete(event.pointerId) || !click) return;
    if (click.room) controls.visit(viewer.house.rooms[Number(click.room)]);
    else controls.point(placeOf(click.pixel));
  });
  scene.addEventListener("pointercancel", event => pressed.delete(event.pointerId));
  scene.addEventListener("contextmenu", event => event.preventDefault());
  scene.addEventListener("wheel", event => {
    event.preventDefault();
    // A pinch on a trackpad arrives as small steps of the wheel, with the control key.
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 6 : 1);
    controls.approach(clamp(-pixels, -300, 300) / 700, placeOf(pixelOf(event)));
  }, { passive: false });

  addEventListener("pointerdown", event => (document.body.dataset.input = event.pointerType === "mouse" ? "mouse" : "touch"));
  document.body.dataset.input = matchMedia("(pointer: coarse)").matches ? "touch" : "mouse";
}
