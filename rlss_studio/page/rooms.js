/** Changing the rooms and openings that are there, with the pointer, the keys or their panels. */

import { button, html } from "./dom.js";
import { BUILT_IN, WIDTHS, addPiece } from "./drawing.js";
import { chips, field, findingList, inspector, lengthField, menu, row } from "./forms.js";
import { contains, distance, dot, halfway, least, minus, nearestOn, plus, snapShift, wallsOf, yawOf } from "./geometry.js";
import { formatArea, gridStep } from "./lengths.js";
import { area, handle, lengths, line } from "./marks.js";
import { ARROWS, cycle, faultPrompt, grab, pieceKey, pieceMarks, shownPieces } from "./pieces.js";
import { choose, chosenOpening, chosenRoom, roomOf, roomsHere, send, state, ui } from "./store.js";
import { drawMarks, reach } from "./view.js";

const NAMES = { doors: "Door", windows: "Window", open_edges: "Opening" };
const COMMON = ["living_room", "bedroom", "kitchen", "bathroom", "hallway", "living_kitchen", "office", "wc"];
/** What is being dragged, where it would land. @type {Point[] | null} */
let live = null;

const builtIns = () => shownPieces().filter((piece) => piece.locked);
/** @param {Room} room @param {Opening} opening */
const keyOf = (room, { kind, index }) => ({ room: room.id, kind, index });
/** @param {Room} room @param {Opening} opening @returns {NonNullable<Choice>} */
const choiceOf = (room, { kind, index }) => ({ room: room.id, opening: [kind, index] });
/** @param {Room} room @param {Point} point */
const wallAt = (room, point) => /** @type {Wall} */ (least(wallsOf(room.polygon), (wall) => distance(nearestOn(wall, point), point)));
/** @param {Room} room @param {(polygon: Point[]) => Point[]} change */
const reshape = ({ id }, change) => send("reshape_room", () => ({ room: id, polygon: change(roomOf(id)?.polygon ?? []) }));
/** @param {Point[]} polygon @param {number} first @param {Point} shift */
const withWallMoved = (polygon, first, shift) => polygon.map((point, k) => ([first, first + 1].some((each) => each % polygon.length === k) ? plus(point, shift) : point));

/** RLSS lists a room's openings in its own order, so the selection follows the place. @param {Room} room @param {Opening} opening @param {{ at?: Point, [key: string]: unknown }} changes */
async function change(room, opening, changes) {
  const at = changes.at ?? halfway(opening.start, opening.end);
  await send("change_opening", { ...keyOf(room, opening), ...changes });
  const now = least(roomOf(room.id)?.openings ?? [], (each) => distance(nearestOn(each, at), at));
  choose(now ? choiceOf(room, now) : null);
}

/** @param {(at: Point) => Point[]} shapeAt @param {(shape: Point[]) => Promise<unknown>} apply @returns {Drag} */
function dragging(shapeAt, apply) {
  const cancel = () => ((live = null), drawMarks());
  return { move: (at) => ((live = shapeAt(at)), drawMarks()), up: () => live && apply(live).then(cancel), cancel };
}

/** A shift on the grid, or one that lines these corners up with another room. @param {Room} room @param {Point[]} corners @param {Point} shift */
function snappedShift(room, corners, shift) {
  const [step, others] = [state.picture ? 0.01 : gridStep(state.units), roomsHere().filter((each) => each !== room)];
  return /** @type {Point} */ (shift.map((value, axis) => {
    const more = snapShift(corners.map((corner) => plus(corner, shift)), axis, others, reach());
    return more === undefined ? Math.round(value / step) * step : value + more;
  }));
}

/** @param {Point} from @returns {Drag | null} */
function down(from) {
  const openings = roomsHere().flatMap((room) => room.openings.map((opening) => ({ room, opening })));
  const chosen = chosenRoom();
  const walls = chosen && !ui.choice?.piece && !ui.choice?.opening && chosen.level === ui.level ? wallsOf(chosen.polygon) : [];
  const gripped = least(walls, (wall) => distance(halfway(wall.start, wall.end), from), reach());
  const hit = gripped ? undefined : least(openings, (each) => distance(nearestOn(each.opening, from), from), reach());
  if (hit) {
    const half = distance(hit.opening.start, hit.opening.end) / 2;
    const middle = halfway(hit.opening.start, hit.opening.end);
    choose(choiceOf(hit.room, hit.opening));
    return dragging((at) => {
      const point = plus(middle, minus(at, from));
      const wall = wallAt(hit.room, point);
      return [-half, half].map((side) => plus(nearestOn(wall, point), wall.along, side));
    }, (ends) => change(hit.room, hit.opening, { at: halfway(ends[0], ends[1]) }));
  }
  const wall = gripped ?? least(walls, (each) => distance(nearestOn(each, from), from), reach());
  if (chosen && wall) {
    return dragging((at) => {
      const shift = snappedShift(chosen, [wall.start, wall.end], plus([0, 0], wall.inward, dot(minus(at, from), wall.inward)));
      return withWallMoved(chosen.polygon, walls.indexOf(wall), plus([0, 0], wall.inward, dot(shift, wall.inward)));
    }, (polygon) => reshape(chosen, () => polygon));
  }
  const piece = grab(from, builtIns());
  const room = roomsHere().find((each) => contains(each.polygon, from));
  if (piece || !room) return piece;
  choose({ room: room.id });
  return dragging((at) => {
    const shift = snappedShift(room, room.polygon, minus(at, from));
    return room.polygon.map((corner) => plus(corner, shift));
  }, (polygon) => reshape(room, () => polygon));
}

function remove() {
  const [room, opening] = [chosenRoom(), chosenOpening()];
  if (room) (opening ? send("delete_opening", keyOf(room, opening)) : send("delete_room", { room: room.id })).then(() => choose(null));
}

/** @param {KeyboardEvent} event */
function key(event) {
  const [room, opening, way] = [chosenRoom(), chosenOpening(), ARROWS[event.key]];
  const all = roomsHere().flatMap((each) => [
    { room: each.id },
    ...each.openings.map((one) => choiceOf(each, one)),
    ...builtIns().filter((piece) => piece.room === each.id).map((piece) => ({ room: each.id, piece: piece.id })),
  ]);
  if (cycle(event, all) || pieceKey(event)) return true;
  const step = event.shiftKey ? 0.01 : gridStep(state.units);
  if (room && way && opening) change(room, opening, { at: plus(halfway(opening.start, opening.end), way, step) });
  else if (room && way) reshape(room, (polygon) => polygon.map((corner) => plus(corner, way, step)));
  else if (room && ["Delete", "Backspace"].includes(event.key)) remove();
  else return false;
  return true;
}

export function roomMarks() {
  const [room, opening] = [chosenRoom(), chosenOpening()];
  if (!room || room.level !== ui.level || ui.choice?.piece) return [];
  if (opening) return [line(live ?? [opening.start, opening.end], "opening")];
  const polygon = live ?? room.polygon;
  const grips = ui.tool === "select" ? wallsOf(polygon).map((wall) => handle(halfway(wall.start, wall.end), 5)) : [];
  return [area(polygon, live ? "ghost" : "chosen"), ...lengths(polygon), ...grips];
}

/** @type {Tool} */
export const selecting = { down, key, tap: () => choose(null), marks: () => [...roomMarks(), ...pieceMarks()], prompt: faultPrompt };

/** @param {Wall} wall */
const sideOf = (wall) => ["Bottom", "Left", "Top", "Right"][Math.round(yawOf(wall.inward) / 90) % 4];

/** @param {Room} room */
export function roomPanel(room) {
  const walls = wallsOf(room.polygon);
  const isBox = walls.length === 4 && new Set(walls.map(sideOf)).size === 4;
  const names = walls.map((wall, index) => (isBox ? `${sideOf(wall)} wall` : `Wall ${index + 1}, ${sideOf(wall).toLowerCase()}`));
  // A wall grows by pushing the next one away.
  const sized = (/** @type {string} */ label, /** @type {number} */ index) => lengthField(label, walls[index].length, (length) =>
    reshape(room, (polygon) => withWallMoved(polygon, index + 1, plus([0, 0], walls[index].along, length - wallsOf(polygon)[index].length))));
  const sizes = isBox ? [row(sized("Width", names.indexOf("Top wall")), sized("Depth", names.indexOf("Left wall")))] : [html("details", {}, html("summary", {}, "The lengths of its walls"), ...names.map(sized))];
  const name = (/** @type {string} */ type) => send("name_room", { room: room.id, room_type: type });
  const isNamed = room.type in state.roomTypes;
  const where = menu(`wall-${room.id}`, names.map((text, index) => [String(index), text]), "0");
  const add = (/** @type {OpeningKind} */ kind) => () => {
    const wall = walls[Number(where.value)];
    const free = (/** @type {Point} */ at) => room.openings.every((each) => distance(nearestOn(each, at), at) > WIDTHS[kind] / 2 + 0.02);
    const places = [0.5, 0.25, 0.75, 0.1, 0.9].map((share) => plus(wall.start, wall.along, share * wall.length));
    return send("add_opening", { room: room.id, kind, at: places.find(free) ?? places[0], width: WIDTHS[kind] });
  };
  return inspector(
    isNamed ? `${room.name}, ${formatArea(room.area, state.units)}` : "What is this room?",
    !isNamed && chips(...COMMON.map((type) => button(state.roomTypes[type], () => name(type)))),
    field("Type", menu("room-type", { ...(isNamed ? {} : { [room.type]: "Another type…" }), ...state.roomTypes }, room.type, name)),
    ...sizes,
    findingList(state.findings.filter((each) => each.room === room.id && !each.pieces.length && each.severity !== "advice")),
    field("Add to this wall", where),
    chips(
      ...Object.entries(NAMES).map(([kind, text]) => button(`+ ${text}`, add(/** @type {OpeningKind} */ (kind)))),
      ...Object.keys(BUILT_IN).map((piece) => button(`+ ${piece[0].toUpperCase()}${piece.slice(1)}`, () => addPiece(piece, room.id))),
    ),
    button("Delete the room", remove, { class: "danger" }),
  );
}

/** @param {Room} room @param {Opening} opening */
export function openingPanel(room, opening) {
  const width = distance(opening.start, opening.end);
  const wall = wallAt(room, halfway(opening.start, opening.end));
  const fromLeft = Math.abs(wall.along[0]) > 0.7;
  const [corner, way] = wall.along[fromLeft ? 0 : 1] > 0 ? [wall.start, 1] : [wall.end, -1];
  const offset = Math.min(distance(corner, opening.start), distance(corner, opening.end));
  const placed = (/** @type {number} */ from, /** @type {number} */ wide) => change(room, opening, { at: plus(corner, wall.along, way * (from + wide / 2)), width: wide });
  return inspector(
    NAMES[opening.kind],
    row(lengthField("Width", width, (wide) => placed(offset, wide), 11), lengthField(fromLeft ? "From the left corner" : "From the bottom corner", offset, (from) => placed(from, width), undefined, 0)),
    opening.kind === "windows" && lengthField("Height of the sill", opening.sill ?? 0, (sill) => change(room, opening, { sill }), 11, 0),
    opening.kind === "doors" && row(
      field("It opens", menu("swing", { in: `Into ${room.name}`, out: "The other way", none: "By sliding" }, opening.swing ?? "in", (swing) => change(room, opening, { swing }))),
      button("Swap the hinge", () => change(room, opening, { hinge: opening.hinge === "start" ? "end" : "start" })),
    ),
    button("Delete", remove, { class: "danger" }),
  );
}
