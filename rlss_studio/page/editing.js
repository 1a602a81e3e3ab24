/** Step 4: changing the furniture. */

import { button, html } from "./dom.js";
import { addPiece } from "./drawing.js";
import { chips, field, findingList, footer, form, intro, list, menu, row, section, tag, textInput } from "./forms.js";
import { contains, least } from "./geometry.js";
import { furnish, lockMarks, roomLocks } from "./layouts.js";
import { area } from "./marks.js";
import { cycle, faultPrompt, grab, pieceKey, pieceMarks, piecePanel, shownPieces } from "./pieces.js";
import { choose, chosenPiece, chosenRoom, roomsHere, send, show, state, ui } from "./store.js";
import { FURNITURE, cleared, wishList } from "./wishes.js";

/** @type {Tool} */
const tool = {
  down: (at) => grab(at, shownPieces()),
  tap(at) {
    const room = roomsHere().find((each) => contains(each.polygon, at));
    choose(room ? { room: room.id } : null);
  },
  key: (event) => cycle(event, shownPieces().map((piece) => ({ room: piece.room, piece: piece.id }))) || pieceKey(event),
  marks() {
    const room = chosenRoom();
    return [...lockMarks(), room?.level === ui.level && !chosenPiece() && area(room.polygon, "chosen"), ...pieceMarks()];
  },
  prompt: faultPrompt,
};

/** @param {Room} room */
function adding(room) {
  const name = textInput("add-name", "", { placeholder: "piano" });
  const rooms = state.rooms.map((each) => [each.id, each.name]);
  const own = state.own.filter((piece) => state.unplaced.includes(piece.id));
  const place = (/** @type {string} */ id) => send("place_own", { id, room: room.id }).then(() => choose({ room: room.id, piece: id }));
  return section("Add a piece",
    field("To this room", menu("add-room", rooms, room.id, (id) => choose({ room: id }))),
    list(own.map((piece) => [html("span", { class: "grow" }, piece.name), tag("Yours, left out", "bad"), button("Place it", () => place(piece.id))])),
    chips(...FURNITURE.map((word) => button(word, () => addPiece(word, room.id)))),
    form(() => name.value.trim() && cleared(addPiece(name.value.trim(), room.id), "add-name"), row(field("Something else", name), html("button", { class: "small" }, "Add"))),
  );
}

/** @type {Step} */
export const editingStep = {
  title: "Edit",
  tool: () => tool,
  panel() {
    const [piece, room] = [chosenPiece(), chosenRoom() ?? least(roomsHere(), (each) => -each.area)];
    const [faults, advice] = [false, true].map((isAdvice) => state.findings.filter((each) => (each.severity === "advice") === isAdvice));
    return [
      piece ? piecePanel(piece) : intro("Make it yours", "Drag a piece to move it, and its handles to turn or resize it. Hold Shift to move it freely. On the keyboard, N selects the next piece, the arrows move it and R turns it."),
      section(faults.length ? "To mend" : "", findingList(faults) || html("p", {}, tag("All fits", "good"), " Nothing blocks a door, a window or a way."), wishList()),
      room && adding(room),
      section("Redo the rest", html("p", { class: "muted" }, "Locked pieces stay, and so do the rooms that you lock here."), ...roomLocks(), button("Furnish the rest again", furnish)),
      advice.length && section("Could be better", findingList(advice)),
      footer("Next: see it and print it", () => show({ step: 4, choice: null })),
    ];
  },
};
