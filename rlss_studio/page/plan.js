/** Step 1: getting the plan in. */

import { button, byId, html, icon } from "./dom.js";
import { DRAWING_TOOLS, addRoom, useTool } from "./drawing.js";
import { fileSection, pictureSection } from "./files.js";
import { chips, field, findingList, footer, forget, form, intro, lengthIn, list, menu, row, section, tag, textInput } from "./forms.js";
import { WALL, bounds, plus, rectangle } from "./geometry.js";
import { formatArea } from "./lengths.js";
import { piecePanel } from "./pieces.js";
import { lackOf } from "./readiness.js";
import { openingPanel, roomMarks, roomPanel, selecting } from "./rooms.js";
import { choose, chosenOpening, chosenPiece, chosenRoom, floorName, roomsBelow, roomsHere, send, show, state, ui } from "./store.js";
import { fit } from "./view.js";

/** @type {[string, import("./dom.js").Icon, string][]} */
const TOOLS = [
  ["select", "select", "Select"],
  ["room", "room", "Room"],
  ["shape", "shape", "Any shape"],
  ["doors", "door", "Door"],
  ["windows", "window", "Window"],
  ["open_edges", "opening", "Opening"],
  ["stairs", "stairs", "Stairs"],
  ["radiator", "radiator", "Radiator"],
];
let hasBegun = false;

function welcome() {
  /** @param {import("./dom.js").Icon} name @param {string} title @param {string} text @param {() => unknown} click */
  const way = (name, title, text, click) => button([icon(name), html("b", {}, title), html("small", {}, text)], click);
  const browse = () => byId("chooser").click();
  return html("div", { class: "welcome" },
    html("h1", {}, "Start with your floor plan"),
    html("p", { class: "muted" }, "Drop a file anywhere on this page, or choose a way. Nothing leaves this computer."),
    html("div", { class: "ways" },
      way("picture", "Trace a picture", "An estate agent's plan, a photo or a PDF", browse),
      way("ruler", "Type your measures", "Room by room, from a tape measure", () => ((hasBegun = true), useTool("select"), byId("new-width").focus())),
      way("file", "Open a file", "A RoomPlan scan, Sweet Home 3D, DXF, IFC or JSON", browse),
    ),
  );
}

function measuresForm() {
  const [width, depth] = ["new-width", "new-depth"].map((id) => textInput(id, "", { placeholder: state.units === "metric" ? "3.5 m" : "11' 6\"" }));
  const beside = chosenRoom()?.level === ui.level ? chosenRoom() : roomsHere().at(-1);
  const type = menu("new-type", state.roomTypes, "living_room");
  const side = menu("new-side", { right: "To the right of", left: "To the left of", above: "Above", below: "Below" }, "right");
  const submit = async () => {
    const [w, d] = [lengthIn(width), lengthIn(depth)];
    if (!w || !d) return;
    const origin = roomsBelow().length ? bounds(roomsBelow().flatMap((each) => each.polygon))[0] : /** @type {Point} */ ([0, 0]);
    const [low, high] = bounds(beside ? beside.polygon : [plus(origin, [-WALL, 0])]);
    /** @type {Record<string, Point>} */
    const corners = { right: [high[0] + WALL, low[1]], left: [low[0] - WALL - w, low[1]], above: [low[0], high[1] + WALL], below: [low[0], low[1] - WALL - d] };
    const corner = corners[beside ? side.value : "right"];
    if (!(await addRoom(rectangle(corner, plus(corner, [w, d])), type.value))) return;
    forget("new-width", "new-depth");
    useTool("select");
    fit();
  };
  return form(submit,
    field("Type of the new room", type),
    row(field("Its width", width), field("Its depth", depth)),
    beside && row(field(`Where, from ${beside.name}`, side)),
    html("button", {}, icon("plus"), "Add the room"),
  );
}

function guidance() {
  if (state.picture && !state.picture.is_scaled) return "First set the picture's scale from one length that you know. A long one is best.";
  if (!state.rooms.length) return state.picture ? "Now trace each room, along the inside of its walls." : "Add each room by its inside measures, or draw it with the Room tool.";
  if (roomsBelow().length && !roomsHere().length) return "Draw this floor's rooms over the outline of the floor below. Stairs go on the floor that they start from.";
  return "Add all rooms, then their doors and windows with the tools beside the plan. Do not forget the front door.";
}

/** @type {Step} */
export const planStep = {
  title: "Plan",
  tool() {
    const tool = DRAWING_TOOLS[ui.tool];
    return tool ? { ...tool, marks: () => [...roomMarks(), ...(tool.marks?.() ?? [])] } : selecting;
  },
  cover: () => (state.rooms.length || state.picture || hasBegun ? null : welcome()),
  toolbar: () => TOOLS.map(([tool, name, label]) => button([icon(name), label], () => useTool(tool), { "aria-pressed": ui.tool === tool, id: `tool-${tool}` })),
  panel() {
    const [room, opening, piece] = [chosenRoom(), chosenOpening(), chosenPiece()];
    const hasFloors = state.rooms.some((each) => each.level);
    const rooms = state.rooms.map((each) => {
      const [lack, select] = [lackOf(each), () => (choose({ room: each.id }), useTool("select"))];
      return [button([html("span", {}, each.name, hasFloors && html("small", {}, floorName(each.level))), lack ? tag(lack, "warning") : tag(formatArea(each.area, state.units))], select, { class: "quiet grow" })];
    });
    const isReady = !state.rooms.some(lackOf);
    return [
      piece ? piecePanel(piece) : room && opening ? openingPanel(room, opening) : room ? roomPanel(room) : intro("Your plan", guidance()),
      fileSection(),
      rooms.length && section("Rooms", list(rooms), isReady && !room && findingList(state.findings.filter((each) => each.severity === "error"))),
      state.picture && pictureSection(),
      !state.picture && section("Add a room by its measures", measuresForm()),
      section("", chips(
        button("Open a file…", () => byId("chooser").click()),
        rooms.length && button("Add a floor above", () => (show({ level: Math.max(...state.rooms.map((each) => each.level)) + 1, choice: null, tool: "room" }), fit())),
        button("Start again", () => send("start_again").then(() => (show({ level: 0, choice: null, tool: state.picture ? "scale" : "select" }), fit()))),
      )),
      footer("Next: say what you want", () => show({ step: 1, choice: null }), !rooms.length),
    ];
  },
};
