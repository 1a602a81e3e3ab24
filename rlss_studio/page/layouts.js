/** Step 3: asking for layouts, comparing them, and watching one being made. */

import { button, html, icon, parsedPlan } from "./dom.js";
import { footer, intro, option, section, tag } from "./forms.js";
import { plus } from "./geometry.js";
import { inUnits } from "./lengths.js";
import { area, padlock } from "./marks.js";
import { unfinished } from "./readiness.js";
import { roomsHere, send, show, state, ui, waiting } from "./store.js";

const LETTERS = "ABCD";
const PAUSE = 380;
let seed = 0;
/** The cards are kept while they stay the same, so that a replay goes on. */
let shown = { key: "", layouts: ui.alternatives, element: html("div") };

export async function furnish() {
  show({ step: 2, choice: null });
  // A home that has furniture gets other layouts than it had before.
  seed = state.furnished || ui.alternatives.length ? Math.max(seed, state.revision) + 1 : 0;
  await waiting("Furnishing your home. The very first time takes about a minute.", send("furnish", { seed }));
}

/** The titles of the guidelines that a layout falls short of, each with its findings. @param {Layout} layout */
const shortfalls = (layout) => state.guidelines.map((title) => ({ title, findings: layout.findings.filter((each) => each.title === title) })).filter((each) => each.findings.length);

/** @param {Layout} layout */
function summary(layout) {
  const missed = shortfalls(layout).map(({ title }) => title);
  const better = state.guidelines.filter((title) => !missed.includes(title) && ui.alternatives.some((other) => other.findings.some((each) => each.title === title)));
  const listed = (/** @type {string[]} */ titles) => titles.slice(0, 2).map((title) => title[0].toLowerCase() + title.slice(1)).join("; ") + (titles.length > 2 ? `; and ${titles.length - 2} more` : "");
  return [better.length && `Good: ${listed(better)}. `, html("span", { class: "muted" }, missed.length ? `Weaker: ${listed(missed)}.` : "It meets every guideline.")];
}

/** Show the pieces one by one, in the order in which the agent placed them. @param {Layout} layout @param {Element} plan @param {Element} caption */
async function replay(layout, plan, caption) {
  const symbols = new Map([...plan.querySelectorAll(".piece")].map((each) => [each.getAttribute("data-id"), each]));
  const pieces = layout.pieces.filter((piece) => symbols.has(piece.id) && !piece.locked);
  const words = [...caption.childNodes];
  pieces.forEach((piece) => symbols.get(piece.id)?.classList.add("waiting"));
  for (const piece of pieces) {
    await new Promise((resume) => setTimeout(resume, PAUSE));
    symbols.get(piece.id)?.classList.remove("waiting");
    caption.textContent = `${layout.rooms.find((room) => room.id === piece.room)?.name}: ${piece.name}`;
  }
  caption.replaceChildren(...words);
}

/** @param {Layout} layout @param {number} index */
function card(layout, index) {
  const plan = parsedPlan(layout.plans[ui.level] ?? Object.values(layout.plans)[0]);
  const caption = html("p", {}, ...summary(layout));
  const [met, faults] = [layout.met.filter(Boolean).length, layout.findings.filter((each) => each.severity === "error").length];
  const watch = button([icon("play"), "Watch"], async () => {
    watch.disabled = true;
    await replay(layout, plan, caption);
    watch.disabled = false;
  }, { class: "quiet" });
  const use = () => send("choose", { index }).then((answer) => answer && show({ step: 3 }));
  plan.setAttribute("role", "img");
  plan.setAttribute("aria-label", `The plan of layout ${LETTERS[index]}`);
  return html("article", { class: `layout ${state.chosen === index ? "chosen" : ""}` },
    html("div", {},
      html("h3", {}, `Layout ${LETTERS[index]}`),
      html("span", { class: "tags" },
        faults && tag(`${faults} to mend`, "bad"),
        layout.unplaced.length && tag(`${layout.unplaced.length} of yours left out`, "bad"),
        layout.met.length && tag(`${met} of ${layout.met.length} wishes`, met === layout.met.length ? "good" : "warning"),
      ),
      watch,
      button("Use this", use, { class: "primary", "aria-label": `Use layout ${LETTERS[index]}` }),
    ),
    plan,
    caption,
  );
}

/** @param {Layout} layout @param {number} index */
function details(layout, index) {
  const missed = shortfalls(layout);
  const name = (/** @type {Finding} */ finding) => layout.rooms.find((room) => room.id === finding.room)?.name ?? "";
  return html("details", {},
    html("summary", {}, `Layout ${LETTERS[index]} meets ${state.guidelines.length - missed.length} of ${state.guidelines.length}`),
    ...state.wishes.map((wish, k) => html("small", {}, `${layout.met[k] ? "Met" : "Not met"}: ${wish.text}`)),
    ...layout.findings.filter((each) => each.severity !== "warning").map((each) => html("small", {}, html("b", {}, `${name(each)}. `), inUnits(each.message, state.units))),
  );
}

/** What RLSS has to say of the layouts. What holds for all is said once. */
function remarks() {
  const said = [...new Set(ui.alternatives.flatMap((layout) => layout.remarks ?? []))];
  return said.length && section("Good to know", ...said.map((remark) => {
    const letters = ui.alternatives.flatMap((layout, index) => (layout.remarks?.includes(remark) ? [LETTERS[index]] : []));
    return html("p", {}, letters.length < ui.alternatives.length && html("b", {}, `${letters.join(", ")}: `), inUnits(remark, state.units));
  }));
}

export const roomLocks = () => state.rooms.map((room) =>
  option(`lock-${room.id}`, [room.name], state.lockedRooms.includes(room.id), (locked) => send("lock_room", { room: room.id, locked })));

export const lockMarks = () => roomsHere().filter((room) => state.lockedRooms.includes(room.id)).flatMap((room) => [area(room.polygon, "locked"), padlock(plus(room.polygon[1], [0.25, -0.25]))]);

/** @type {Step} */
export const layoutsStep = {
  title: "Furnish",
  tool: () => ({ marks: lockMarks }),
  cover() {
    const key = `${state.chosen} ${ui.level}`;
    if (shown.key !== key || shown.layouts !== ui.alternatives) {
      shown = { key, layouts: ui.alternatives, element: html("div", { class: "layouts" }, ...ui.alternatives.map(card)) };
    }
    return ui.alternatives.length ? shown.element : null;
  },
  panel() {
    const hasSome = ui.alternatives.length > 0;
    return [
      hasSome ? intro("Choose a layout", "You can change it afterwards, lock what you like, and have the rest done again.") : intro("Furnish", "RLSS makes four layouts for you to compare."),
      unfinished(),
      remarks(),
      hasSome && section("Guidelines of good layout", ...ui.alternatives.map(details)),
      state.furnished && section("Lock rooms, to keep them as they are", ...roomLocks()),
      footer(hasSome ? "Make four more" : "Furnish my home", furnish),
    ];
  },
};
