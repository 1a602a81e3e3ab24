/** Selecting, dragging, turning and resizing pieces. The server judges every place. */

import { button, html, icon } from "./dom.js";
import { MOST_FEET_OF_FURNITURE, field, findingList, inspector, lengthField, option, row } from "./forms.js";
import { contains, distance, dot, footprint, fromPiece, heading, isAtAWall, least, minus, plus, snapToWalls, yawOf } from "./geometry.js";
import { inUnits } from "./lengths.js";
import { area, handle, lengths, line, padlock } from "./marks.js";
import { choose, chosenPiece, roomsHere, send, show, state, ui } from "./store.js";
import { drawMarks, drawPlan, drawPrompt, pixels, reach, symbols } from "./view.js";

/** The pose of a piece that is being dragged, and the faults that the house would then have. @type {{ pose: Pose, findings: Finding[] } | null} */
let live = null;
/** The nearest legal place of the selected piece, and the state that it was found for. */
let cure = { key: "", place: /** @type {Pose | null | undefined} */ (undefined) };
/** @type {Record<string, Point>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function shownPieces() {
  const drawn = symbols();
  return state.pieces.filter((piece) => drawn.has(piece.id));
}

/** @param {Point} point @param {Piece[]} pieces */
export const pieceAt = (point, pieces) =>
  least(pieces.filter((piece) => contains(footprint(piece, pixels(3)), point)), (piece) => piece.size[0] * piece.size[1]);

const errors = () => (live?.findings ?? state.findings).filter((finding) => finding.severity === "error");
/** Its own errors, and while it is dragged any others that are new. @param {Piece} piece */
const faultsOf = (piece) =>
  errors().filter((each) => each.pieces.includes(piece.id) || (live && !state.findings.some((old) => old.message === each.message)));

/** @param {Piece} piece @param {(now: Piece) => Partial<Pose>} change */
function move({ id }, change) {
  return send("move_piece", () => {
    const now = /** @type {Piece} */ (state.pieces.find((each) => each.id === id));
    const { center, yaw } = { ...now, ...change(now) };
    return { id, center, yaw: (yaw + 360) % 360, together: ui.together };
  });
}

/** @param {Piece} piece */
function cureOf(piece) {
  const key = `${state.revision} ${ui.together} ${piece.id}`;
  if (live || !faultsOf(piece).length) return undefined;
  if (cure.key !== key) {
    cure = { key, place: undefined };
    const asked = cure;
    send("nearest", { id: piece.id, together: ui.together }).then((answer) => ((asked.place = answer?.place ?? null), show()));
  }
  return cure.place;
}

/** @param {Pose} pose */
const grips = (pose) => ({
  turn: fromPiece(pose, 0, pose.size[1] / 2 + pixels(34)),
  front: fromPiece(pose, 0, pose.size[1] / 2),
  left: fromPiece(pose, -pose.size[0] / 2, 0),
  right: fromPiece(pose, pose.size[0] / 2, 0),
});

/** @param {Piece} piece @param {(at: Point, event: PointerEvent) => Pose} poseAt @returns {Drag} */
function moving(piece, poseAt) {
  let ids = [piece.id];
  let isChecking = false;
  const { id } = piece;
  send("group", { id, together: ui.together }).then((answer) => (ids = answer?.ids ?? ids));
  // Only one check is under way at a time, and the next is for wherever the piece has got to.
  const check = async () => {
    if (isChecking || !live) return;
    const { pose } = live;
    isChecking = true;
    const answer = await send("check", { id, center: pose.center, yaw: pose.yaw, together: ui.together });
    isChecking = false;
    if (!live || !answer?.findings) return;
    live.findings = answer.findings;
    drawMarks();
    drawPrompt();
    if (live.pose !== pose) check();
  };
  const cancel = () => ((live = null), show(), drawPlan());
  return {
    move(at, event) {
      const pose = poseAt(at, event);
      const transform = `translate(${pose.center[0]} ${-pose.center[1]}) rotate(${pose.yaw - piece.yaw}) translate(${-piece.center[0]} ${piece.center[1]})`;
      live = { pose, findings: live?.findings ?? state.findings };
      for (const [each, symbol] of symbols()) if (ids.includes(each)) Object.entries({ transform, "data-moved": "" }).forEach((pair) => symbol.setAttribute(...pair));
      drawMarks();
      check();
    },
    up: () => (live ? move(piece, () => live?.pose ?? {}).then(cancel) : undefined),
    cancel,
  };
}

/** The side opposite to the grip stays where it is. @param {Piece} piece @param {string} grip @returns {Drag} */
function resizing(piece, grip) {
  const [axis, way] = grip === "front" ? [1, heading(piece.yaw)] : [0, heading(piece.yaw + (grip === "right" ? 90 : -90))];
  const cancel = () => ((live = null), show());
  return {
    move(at) {
      const size = /** @type {Size} */ ([...piece.size]);
      size[axis] = Math.max(Math.round(100 * (dot(minus(at, piece.center), way) + piece.size[axis] / 2)) / 100, 0.05);
      live = { pose: { yaw: piece.yaw, size, center: plus(piece.center, way, (size[axis] - piece.size[axis]) / 2) }, findings: state.findings };
      drawMarks();
    },
    up: () => live && send("resize_piece", { id: piece.id, size: live.pose.size, center: live.pose.center }).then(cancel),
    cancel,
  };
}

/** What a press does to the selected piece's grips, or to one of these pieces. @param {Point} at @param {Piece[]} pieces @returns {Drag | null} */
export function grab(at, pieces) {
  const chosen = chosenPiece();
  const near = (/** @type {[string, Point]} */ [, point]) => distance(point, at);
  // The middle of a small piece is for moving it.
  const [grip] = (chosen && least(Object.entries(grips(chosen)), near, Math.min(reach(), distance(chosen.center, at)))) ?? [];
  if (chosen && grip === "turn") {
    return moving(chosen, (point, event) => {
      const step = event.shiftKey ? 1 : 15;
      return { ...chosen, yaw: (Math.round(yawOf(minus(point, chosen.center)) / step) * step) % 360 };
    });
  }
  if (chosen && grip) return resizing(chosen, grip);
  const piece = pieceAt(at, pieces);
  if (!piece) return null;
  choose({ room: piece.room, piece: piece.id });
  const turns = isAtAWall(piece, roomsHere());
  return moving(piece, (point, event) => {
    const pose = { ...piece, yaw: live?.pose.yaw ?? piece.yaw, center: plus(piece.center, minus(point, at)) };
    return event.shiftKey ? pose : snapToWalls(pose, roomsHere(), Math.max(reach(), 0.1), turns);
  });
}

/** @param {Piece} piece */
const remove = (piece) => send("delete_piece", { id: piece.id }).then(() => choose({ room: piece.room }));
/** @param {Piece} piece @param {boolean} locked */
const lock = (piece, locked) => send("lock_piece", { id: piece.id, locked });

/** Whether the key did something to the selected piece. @param {KeyboardEvent} event */
export function pieceKey({ key, shiftKey }) {
  const piece = chosenPiece();
  if (!piece) return false;
  if (key in ARROWS) move(piece, (now) => ({ center: plus(now.center, ARROWS[key], shiftKey ? 0.01 : 0.05) }));
  else if (key.toLowerCase() === "r") move(piece, (now) => ({ yaw: now.yaw + (shiftKey ? 15 : 90) }));
  else if (key.toLowerCase() === "l") lock(piece, !piece.locked);
  else if (key === "Delete" || key === "Backspace") remove(piece);
  else return false;
  return true;
}

export function pieceMarks() {
  const chosen = chosenPiece();
  const pieces = shownPieces();
  const faulty = pieces.filter((piece) => piece !== chosen && errors().some((finding) => finding.pieces.includes(piece.id)));
  const locks = ui.step ? pieces.filter((piece) => piece.locked && !(live && piece === chosen)) : [];
  const others = [...faulty.map((piece) => area(footprint(piece), "fault")), ...locks.map((piece) => padlock(piece.center))];
  if (!chosen || !pieces.includes(chosen)) return others;
  const [pose, place] = [live?.pose ?? chosen, cureOf(chosen)];
  const { turn, ...sides } = grips(pose);
  return [
    ...others,
    place && area(footprint(place), "ghost"),
    area(footprint(pose), faultsOf(chosen).length ? "fault" : "chosen"),
    line([sides.front, turn]),
    handle(turn, 8),
    ...Object.values(sides).map((point) => handle(point, 5)),
    ...(pose.size === chosen.size ? [] : lengths(footprint(pose)).slice(0, 2)),
  ];
}

/** The reason why the selected piece cannot stay, and the way out. */
export function faultPrompt() {
  const piece = chosenPiece();
  const [fault] = piece ? faultsOf(piece) : [];
  if (!piece || !fault) return [];
  const place = cureOf(piece);
  const mend = place && button("Move to the nearest free place", () => move(piece, () => place), { class: "primary" });
  return [html("span", { class: "fault", role: "alert" }, inUnits(fault.message, state.units)), mend, place === null && "No free place was found in this room."];
}

/** @param {Piece} piece */
export function piecePanel(piece) {
  const sides = ["Width", "Depth", "Height"].map((label, axis) => {
    const apply = (/** @type {number} */ length) => send("resize_piece", () => ({ id: piece.id, size: (chosenPiece() ?? piece).size.with(axis, length) }));
    return lengthField(label, piece.size[axis], apply, MOST_FEET_OF_FURNITURE);
  });
  const change = () => Number.isFinite(angle.valueAsNumber) && move(piece, () => ({ yaw: angle.valueAsNumber % 360 }));
  /** @type {HTMLInputElement} */
  const angle = html("input", { id: "angle", type: "number", step: "any", value: Math.round(piece.yaw), change });
  return inspector(
    piece.name,
    row(...sides),
    row(field("Angle", angle), button([icon("turn"), "Turn"], () => move(piece, (now) => ({ yaw: now.yaw + 90 }))), button("Delete", () => remove(piece), { class: "danger" })),
    ui.step > 0 && option("locked", ["Lock it here", html("small", {}, "It stays when you furnish again.")], piece.locked, (on) => lock(piece, on)),
    ui.step > 0 && option("together", ["Move its group with it", html("small", {}, "Such as a bed's nightstands.")], ui.together, (together) => show({ together })),
    findingList(state.findings.filter((finding) => finding.pieces.includes(piece.id)).slice(0, 3)),
  );
}

/** N and P select the next and the previous of these. @param {KeyboardEvent} event @param {NonNullable<Choice>[]} choices */
export function cycle({ key }, choices) {
  const step = { n: 1, p: -1 }[key.toLowerCase()];
  const index = choices.findIndex((each) => JSON.stringify(each) === JSON.stringify(ui.choice));
  if (step && choices.length) choose(choices.at((Math.max(index, step < 0 ? 0 : -1) + step) % choices.length) ?? null);
  return Boolean(step);
}
