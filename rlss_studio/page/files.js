/** Opening a file, and what the panel then says of it. */

import { button, byId, html } from "./dom.js";
import { useTool } from "./drawing.js";
import { chips, section } from "./forms.js";
import { send, show, state, tell, ui, upload, waiting } from "./store.js";
import { fit } from "./view.js";

/** The last file, in case another page or home of it is wanted. @type {{ file: File, page: number } | null} */
let opened = null;
/** What was guessed or left out, which is too much to read in passing. */
let about = { plan: "", title: "", notes: /** @type {string[]} */ ([]), hasSeveralHomes: false };

const planKey = () => JSON.stringify([state.pictureKey, state.rooms.map((room) => room.polygon)]);

/** @param {Answer} answer @param {string} title */
const keep = ({ notes = [], hasSeveralHomes = false }, title) => (about = { plan: planKey(), title, notes, hasSeveralHomes });

/** For the file that the studio was started with. @param {Answer} answer */
export function greet(answer) {
  if ((answer.notes?.length ?? 0) < 2) return answer.notes?.forEach((note) => tell(note));
  ui.step = 0;
  keep(answer, "About your file");
}

/** @param {File} file */
export async function open(file, page = 1) {
  const key = state.pictureKey;
  const answer = await waiting(`Reading ${file.name}…`, upload(file, page));
  if (!answer) return;
  opened = { file, page };
  keep(answer, `About ${file.name}`);
  byId("notes").replaceChildren();
  byId("panel").scrollTo(0, 0);
  const isPicture = state.picture && (state.pictureKey !== key || !state.picture.is_scaled);
  show({ step: 0, choice: null, level: isPicture ? ui.level : (state.rooms[0]?.level ?? 0) });
  useTool(isPicture ? "scale" : "select");
  fit();
}

/** It is shown for as long as the rooms are those of the file. */
export function fileSection() {
  const source = about.hasSeveralHomes && opened;
  const turn = (/** @type {number} */ step) => source && open(source.file, source.page + step);
  const homes = source && chips(source.page > 1 && button("Previous home", () => turn(-1)), button("Next home", () => turn(1)));
  return about.plan === planKey() && (about.notes.length || homes) && section(about.title, ...about.notes.map((note) => html("small", {}, note)), homes);
}

export function pictureSection() {
  const source = opened;
  const turnPage = (/** @type {number} */ step) => source && open(source.file, source.page + step);
  return section("Picture", chips(
    button("Set the scale", () => useTool("scale"), { "aria-pressed": ui.tool === "scale" }),
    button("Move it", () => useTool("slide"), { "aria-pressed": ui.tool === "slide" }),
    ...(source?.file.type === "application/pdf" ? [source.page > 1 && button("Previous page", () => turnPage(-1)), button("Next page", () => turnPage(1))] : []),
    button("Remove it", () => send("set_picture", { picture: null }).then(() => useTool("select"))),
  ));
}
