/** The tools that add to the plan: rooms, openings, stairs and radiators, and the picture's scale. */

import { button, byId, html } from "./dom.js";
import { forget, form, lengthIn, textInput } from "./forms.js";
import { contains, distance, footprint, least, minus, nearestOn, plus, rectangle, snapShift, snapToWalls, wallsOf } from "./geometry.js";
import { gridStep, parseLength } from "./lengths.js";
import { area, handle, lengths, line } from "./marks.js";
import { roomsBelow, roomsHere, send, show, state, tell, ui } from "./store.js";
import { drawMarks, drawPrompt, fit, reach } from "./view.js";

export const WIDTHS = { doors: 0.85, windows: 1.2, open_edges: 1.2 };
/** @type {Record<string, Size>} */
export const BUILT_IN = { radiator: [1, 0.1, 0.6], stairs: [0.95, 3.4, 2.75] };
/** The points so far, and the one under the pointer. */
let points = /** @type {Point[]} */ ([]);
let pointer = /** @type {Point | null} */ (null);

/** @param {string} tool */
export function useTool(tool) {
  [points, pointer] = [[], null];
  forget("typed-length");
  show({ tool, choice: tool === "select" ? ui.choice : null });
}

/** In line with the other rooms and with the points so far, or else on the grid. @param {Point} at */
function snapped(at) {
  const step = state.picture ? 0.01 : gridStep(state.units);
  const origin = points.at(-1) ?? [0, 0];
  return /** @type {Point} */ (at.map((value, axis) => {
    const own = ui.tool === "shape" ? least(points, (point) => Math.abs(point[axis] - value), reach())?.[axis] : undefined;
    const shift = snapShift([at], axis, roomsHere(), reach()) ?? least(roomsBelow().flatMap((each) => each.polygon.map((corner) => corner[axis] - value)), Math.abs, reach());
    return own ?? (shift === undefined ? origin[axis] + Math.round((value - origin[axis]) / step) * step : value + shift);
  }));
}

/** @param {Point[]} polygon @param {string} [type] */
export async function addRoom(polygon, type) {
  points = [];
  forget("typed-length");
  const answer = await send("add_room", { polygon, level: ui.level, room_type: type ?? null });
  if (answer) show({ choice: { room: state.rooms[state.rooms.length - 1].id } });
  byId("panel").scrollTo(0, 0);
  return answer;
}

/** @param {Point} point */
function addPoint(point) {
  points.push(point);
  forget("typed-length");
  drawPrompt();
  drawMarks();
  if (!matchMedia("(pointer: coarse)").matches || ui.tool === "scale") byId("prompt").querySelector("input")?.focus();
}

/** @param {string} placeholder @param {string} label @param {(input: HTMLInputElement) => unknown} apply */
function typedLength(placeholder, label, apply) {
  const input = textInput("typed-length", "", { placeholder, "aria-label": "Length" });
  return form(() => apply(input), html("div", { class: "row" }, input, html("button", { class: "primary small" }, label)));
}

const cancel = () => points.length > 0 && button("Cancel", () => useTool(ui.tool));
/** @param {Point} at */
const follow = (at) => ((pointer = snapped(at)), drawMarks());

/** A drag from one point to another, or a tap on each. @param {(at: Point) => Point} snap @param {() => void} finish @returns {Tool["down"]} */
const twoPoints = (snap, finish) => (from) => ({
  move(at) {
    points = [points.length === 1 ? points[0] : snap(from)];
    pointer = snap(at);
    drawMarks();
  },
  up(at) {
    points = points.length === 2 ? [] : points;
    addPoint(snap(at));
    if (points.length === 2) finish();
  },
  cancel: () => useTool(ui.tool),
});

/** @param {HTMLInputElement} input */
function typedRoom(input) {
  const sides = input.value.split(/\s*(?:[x×*]|by)\s*/i).map((text) => parseLength(text, state.units));
  if (sides.length !== 2 || !sides.every((side) => side > 0)) return tell("Type the width and the depth, like 4.1 x 3.2.", true);
  const way = minus(pointer ?? points[0], points[0]).map((each) => (each < 0 ? -1 : 1));
  return addRoom(rectangle(points[0], plus(points[0], [way[0] * sides[0], way[1] * sides[1]])));
}

/** @type {Tool} */
const room = {
  down: twoPoints(snapped, () => addRoom(rectangle(points[0], points[1]))),
  hover: follow,
  marks() {
    const polygon = pointer && points.length === 1 ? rectangle(points[0], pointer) : null;
    return polygon ? [area(polygon, "ghost"), ...lengths(polygon)] : [pointer && handle(pointer, 4)];
  },
  prompt: () => points.length ? ["Now the opposite corner, or type the size:", typedLength("4.1 x 3.2", "Add", typedRoom), cancel()] : ["Drag from one inside corner of a room to the opposite one."],
};

/** @param {HTMLInputElement} input */
function typedWall(input) {
  if (!input.value.trim() && points.length > 2) return addRoom(points);
  const [length, last] = [lengthIn(input), points[points.length - 1]];
  const way = pointer && distance(pointer, last) > 0.01 ? minus(pointer, last) : /** @type {Point} */ ([1, 0]);
  return length && addPoint(plus(last, way, length / Math.hypot(...way)));
}

/** @type {Tool} */
const shape = {
  tap: (at) => (points.length > 2 && distance(at, points[0]) < 1.5 * reach() ? addRoom(points) : addPoint(snapped(at))),
  hover: follow,
  marks() {
    const path = pointer ? [...points, pointer] : points;
    return [line(path), ...path.map((point, index) => handle(point, index ? 4 : 7)), ...lengths(path, false)];
  },
  prompt: () => points.length
    ? ["Click the next corner, or point and type a length:", typedLength("3.2", "Add wall", typedWall), points.length > 2 && button("Close the room", () => addRoom(points)), cancel()]
    : ["For a room of any shape, click each of its inside corners in turn."],
};

/** @param {HTMLInputElement} input */
async function setScale(input) {
  const [length, { picture }] = [lengthIn(input), state];
  if (!length || !picture) return;
  const size = plus([0, 0], picture.size, length / (distance(points[0], points[1]) || 1));
  if (!(await send("set_picture", { picture: { ...picture, size, is_scaled: true } }))) return;
  useTool("room");
  fit();
}

/** Level or upright, if it nearly is. @param {Point} at */
const straightened = (at) => /** @type {Point} */ (at.map((value, axis) => (points.length === 1 && Math.abs(value - points[0][axis]) < reach() / 2 ? points[0][axis] : value)));

/** @type {Tool} */
const scale = {
  down: twoPoints(straightened, () => {}),
  hover: (at) => ((pointer = straightened(at)), drawMarks()),
  marks() {
    const ends = points.length === 1 && pointer ? [points[0], pointer] : points;
    return [line(ends), ...ends.map((point) => handle(point))];
  },
  prompt: () => points.length < 2
    ? [points.length ? "Now click its other end." : "Set the scale: click both ends of a length that you know.", cancel()]
    : ["How long is that?", typedLength(state.units === "metric" ? "4.1 m" : "13' 6\"", "Set scale", setScale), cancel()],
};

/** @type {Tool} */
const slide = {
  down(from) {
    const { picture } = state;
    const moved = (/** @type {Point} */ at) => picture && { ...picture, corner: plus(picture.corner, minus(at, from)) };
    return {
      move: (at) => ((state.picture = moved(at)), show()),
      up: (at) => send("set_picture", { picture: moved(at) }),
    };
  },
  prompt: () => ["Drag the picture until it lies under the rooms."],
};

/** The wall that is nearest to a point, on the side of the room that the point is in. @param {Point} at */
export function wallNear(at, within = 0.6) {
  const walls = roomsHere().flatMap((each) => wallsOf(each.polygon).map((wall) => ({ room: each, wall, point: nearestOn(wall, at) })));
  return least(walls, (each) => distance(each.point, at), Math.max(within, reach()));
}

/** @param {OpeningKind} kind @param {string} text @returns {Tool} */
function opening(kind, text) {
  /** @param {Point} at @returns {[Point, Point] | undefined} */
  const segment = (at) => {
    const near = wallNear(points[0] ?? at);
    if (!near) return undefined;
    const far = nearestOn(near.wall, at);
    return distance(near.point, far) > 0.3 ? [near.point, far] : [plus(near.point, near.wall.along, -WIDTHS[kind] / 2), plus(near.point, near.wall.along, WIDTHS[kind] / 2)];
  };
  return {
    down: (from) => wallNear(from) ? {
      move: (at) => (([points, pointer] = [[from], at]), drawMarks()),
      up(at) {
        const [ends, near] = [segment(at), wallNear(from)];
        [points, pointer] = [[], null];
        if (ends && near) send("add_opening", { room: near.room.id, kind, at: plus(ends[0], minus(ends[1], ends[0]), 0.5), width: distance(...ends) });
      },
      cancel: () => useTool(ui.tool),
    } : null,
    hover: (at) => ((pointer = at), drawMarks()),
    marks() {
      const ends = pointer && segment(pointer);
      return ends ? [line(ends, "opening"), ...lengths(ends, false)] : [];
    },
    prompt: () => [`Click a wall to add ${text}, or drag along it to give the width.`],
  };
}

/** @param {string} name @param {Point} [center] @param {number} [yaw] @param {string} room */
export async function addPiece(name, room, center, yaw = 0) {
  const before = new Set(state.pieces.map((piece) => piece.id));
  const answer = await send("add_piece", { name, room, center: center ?? null, yaw, size: BUILT_IN[name] ?? null });
  const piece = state.pieces.find((each) => !before.has(each.id));
  if (piece) show({ tool: "select", choice: { room: piece.room, piece: piece.id } });
  return answer;
}

/** @param {string} name @returns {Tool} */
function builtIn(name) {
  const pose = (/** @type {Point} */ center) => snapToWalls({ center, yaw: 180, size: BUILT_IN[name] }, roomsHere(), 0.4, name === "radiator");
  const roomAt = (/** @type {Point} */ at) => roomsHere().find((each) => contains(each.polygon, at));
  const hover = (/** @type {Point} */ at) => ((pointer = at), drawMarks());
  const tap = (/** @type {Point} */ at) => {
    const inside = roomAt(at);
    if (inside) addPiece(name, inside.id, pose(at).center, pose(at).yaw);
    else tell("Click inside a room.", true);
  };
  return {
    down: (from) => (roomAt(from) ? { move: hover, up: tap } : null),
    tap,
    hover,
    marks: () => [pointer && area(footprint(pose(pointer)), "ghost")],
    prompt: () => [`Click inside a room to place the ${name}. You can then turn and resize it.`],
  };
}

/** @type {Record<string, Tool>} */
export const DRAWING_TOOLS = {
  room,
  shape,
  scale,
  slide,
  doors: opening("doors", "a door"),
  windows: opening("windows", "a window"),
  open_edges: opening("open_edges", "an opening with no door"),
  stairs: builtIn("stairs"),
  radiator: builtIn("radiator"),
};
