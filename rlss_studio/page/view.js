/** The plan on the screen: drawing it, zooming and sliding it, and passing gestures to the current tool. */

import { byId, fill, parsedPlan, svg } from "./dom.js";
import { bounds, distance, halfway, minus, plus } from "./geometry.js";
import { roomsBelow, roomsHere, state, ui } from "./store.js";

const canvas = byId("canvas");
const [backdrop, plan, marks] = [svg("g"), svg("g"), svg("g", { class: "marks" })];
// The middle of the view, and pixels to the metre.
const view = { middle: /** @type {Point} */ ([5, 4]), scale: 60, isFitted: true };
/** @type {Map<number, Point>} */
const fingers = new Map();
/** @type {{ from: Point, drag: Drag | null, hasMoved: boolean } | null} */
let press = null;
/** @type {() => Tool} */
let currentTool = () => ({});
let shownPlan = "";

/** So many pixels, in metres. @param {number} count */
export const pixels = (count) => count / view.scale;
/** How near the pointer must be to take hold of something. */
export const reach = () => pixels(matchMedia("(pointer: coarse)").matches ? 18 : 10);
export const isDragging = () => Boolean(press?.drag && press.hasMoved);
/** The symbols of the pieces that the plan shows, by id. */
export const symbols = () => new Map([...plan.querySelectorAll(".piece")].map((each) => [each.getAttribute("data-id") ?? "", each]));

/** @param {Point} pixel @returns {Point} */
function onPlan([x, y]) {
  const box = canvas.getBoundingClientRect();
  return plus(view.middle, [x - box.left - box.width / 2, box.top + box.height / 2 - y], 1 / view.scale);
}

export function drawMarks() {
  const tool = currentTool();
  fill(marks, tool.marks?.() ?? []);
}

export function drawPrompt() {
  const parts = (currentTool().prompt?.() ?? []).filter(Boolean);
  fill(byId("prompt"), parts);
  Object.assign(byId("prompt"), { hidden: !parts.length, className: byId("prompt").querySelector(".fault") ? "fault" : "" });
}

function drawBackdrop() {
  const { width, height } = canvas.getBoundingClientRect();
  const [left, top, across, down] = [view.middle[0] - pixels(width) / 2, -view.middle[1] - pixels(height) / 2, pixels(width), pixels(height)];
  canvas.setAttribute("viewBox", [left, top, across, down].join(" "));
  const picture = ui.step === 0 ? state.picture : null;
  const lines = (/** @type {number} */ from, /** @type {number} */ length) => Array.from({ length: Math.ceil(length) + 1 }, (_, k) => Math.floor(from) + k);
  const d = [...lines(left, across).map((x) => `M${x} ${top}v${down}`), ...lines(top, down).map((y) => `M${left} ${y}h${across}`)].join("");
  const href = `picture?${state.pictureKey}`;
  const image = picture && ([...backdrop.children].find((each) => each.getAttribute("href") === href) ?? svg("image", { href, opacity: 0.8 }));
  if (picture && image) {
    const place = { x: picture.corner[0], y: -picture.corner[1] - picture.size[1], width: picture.size[0], height: picture.size[1] };
    Object.entries(place).forEach(([name, value]) => image.setAttribute(name, String(value)));
  }
  fill(backdrop, [image ?? svg("path", { class: "grid", d, "stroke-width": pixels(1) })]);
  const below = ui.step === 0 ? roomsBelow().map((room) => `M${room.polygon.map(([x, z]) => `${x} ${-z}`).join("L")}z`) : [];
  if (below.length) backdrop.append(svg("path", { class: "below", d: below.join("") }));
  canvas.classList.toggle("tracing", Boolean(picture));
}

/** Show the whole storey, and the picture while it is traced. */
export function fit() {
  const picture = ui.step === 0 ? state.picture : null;
  const points = [...[...roomsHere(), ...(ui.step === 0 ? roomsBelow() : [])].flatMap((room) => room.polygon), ...(picture ? [picture.corner, plus(picture.corner, picture.size)] : [])];
  const [low, high] = bounds(points.length ? points : [[0, 0], [10, 7]]);
  const { width, height } = canvas.getBoundingClientRect();
  const scale = Math.min((width - 200) / (high[0] - low[0] + 0.6), (height - 150) / (high[1] - low[1] + 0.6));
  Object.assign(view, { middle: plus(halfway(low, high), [0, 10 / scale]), scale: Math.min(Math.max(scale, 4), 110), isFitted: true });
  drawBackdrop();
  drawMarks();
}

/** @param {number} factor @param {Point} [about] */
export function zoom(factor, about = view.middle) {
  const scale = Math.min(Math.max(view.scale * factor, 4), 900);
  Object.assign(view, { middle: plus(about, minus(view.middle, about), view.scale / scale), scale, isFitted: false });
  drawBackdrop();
  drawMarks();
}

export function drawPlan() {
  const text = state.plans[ui.level] ?? "";
  if (text !== shownPlan) {
    const root = text ? parsedPlan(text) : svg("svg");
    // Its parts inherit their fill and their font from the root.
    fill(plan, [svg("g", Object.fromEntries([...root.attributes].map(({ name, value }) => [name, value])), ...root.children)]);
  }
  if (!isDragging()) plan.querySelectorAll(".piece[data-moved]").forEach((each) => each.removeAttribute("transform"));
  shownPlan = text;
  canvas.classList.toggle("drawing", ui.step === 0 && ui.tool !== "select");
  drawBackdrop();
  drawMarks();
}

/** @param {PointerEvent} event */
function moved(event) {
  const [now, before] = [/** @type {Point} */ ([event.clientX, event.clientY]), fingers.get(event.pointerId)];
  if (!before) return currentTool().hover?.(onPlan(now));
  const other = [...fingers].find(([id]) => id !== event.pointerId)?.[1];
  fingers.set(event.pointerId, now);
  if (press) press.hasMoved ||= distance(press.from, now) > 5;
  if (press?.drag) return press.hasMoved ? press.drag.move(onPlan(now), event) : undefined;
  if (press && !press.hasMoved) return;
  view.middle = plus(view.middle, minus(onPlan(before), onPlan(now)), other ? 0.5 : 1);
  zoom(other ? distance(now, other) / (distance(before, other) || 1) : 1, onPlan(other ? halfway(now, other) : now));
}

/** @param {() => Tool} tool */
export function startView(tool) {
  currentTool = tool;
  canvas.append(backdrop, plan, marks);
  canvas.addEventListener("pointerdown", (event) => {
    const from = /** @type {Point} */ ([event.clientX, event.clientY]);
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, from);
    // A second finger ends what the first began, and zooms.
    press?.drag?.cancel?.();
    press = fingers.size > 1 ? null : { from, drag: (event.button === 0 && tool().down?.(onPlan(from), event)) || null, hasMoved: event.button !== 0 };
  });
  canvas.addEventListener("pointermove", moved);
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    canvas.addEventListener(type, (event) => {
      const [ended, at] = [press, onPlan([event.clientX, event.clientY])];
      fingers.delete(event.pointerId);
      press = null;
      if (type === "pointercancel") ended?.drag?.cancel?.();
      else if (ended?.drag) ended.drag.up(at, ended.hasMoved);
      else if (ended && !ended.hasMoved) tool().tap?.(at);
    });
  }
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.04 : event.ctrlKey ? 0.01 : 0.0015)), onPlan([event.clientX, event.clientY]));
  }, { passive: false });
  new ResizeObserver(() => (view.isFitted ? fit() : zoom(1))).observe(canvas);
}
