/** What the plan still lacks. The later steps say so too, as the layouts suffer from it. */

import { button, html } from "./dom.js";
import { section } from "./forms.js";
import { inUnits } from "./lengths.js";
import { show, state } from "./store.js";

/** What a room still lacks before it can be furnished well. @param {Room} room */
export function lackOf(room) {
  if (!(room.type in state.roomTypes)) return "Needs a type";
  return room.openings.some((each) => each.kind !== "windows") || room.level ? null : "Needs a door";
}

/** Each entry leads back to its room. A furnished room's faults may be the furniture's, and are shown under Edit. */
export function unfinished() {
  const entries = state.rooms.flatMap((room) => {
    const fault = !state.furnished && state.findings.find((each) => each.room === room.id && each.severity === "error" && !each.pieces.length);
    const text = [lackOf(room)?.concat("."), fault && inUnits(fault.message, state.units)].filter(Boolean).join(" ");
    const back = () => show({ step: 0, tool: "select", level: room.level, choice: { room: room.id } });
    return text ? [button([html("small", {}, room.name), text], back, { class: "finding warning" })] : [];
  });
  return entries.length && section("The plan is not finished", html("div", {}, ...entries));
}
