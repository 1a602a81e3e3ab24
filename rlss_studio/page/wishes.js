/** Step 2: the household, the goal, the user's own furniture, and wishes. */

import { button, byId, html, iconButton } from "./dom.js";
import { MOST_FEET_OF_FURNITURE, chips, field, footer, forget, form, intro, lengthIn, list, menu, mistake, option, row, section, tag, textInput } from "./forms.js";
import { furnish } from "./layouts.js";
import { formatLength } from "./lengths.js";
import { unfinished } from "./readiness.js";
import { roomOf, send, show, state, ui } from "./store.js";

const GOALS = {
  everyday: ["Everyday", "Comfortable and practical"],
  spacious: ["Spacious", "Fewer pieces, more free floor"],
  daylight: ["Daylight", "Desks and seats by the windows"],
  wheelchair: ["Wheelchair", "Wide ways, and space to turn"],
};
const HOUSEHOLDS = ["1 adult", "1 couple", "1 couple, 1 child", "1 couple, 1 baby, 1 who works at home"];
const EXAMPLES = ["a desk under the window", "two armchairs", "no TV"];
export const FURNITURE = ["sofa", "armchair", "coffee table", "dining table", "chair", "double bed", "single bed", "nightstand", "wardrobe", "dresser", "desk", "office chair", "shelving", "TV stand", "floor lamp", "plant"];

/** Empty a form once the server has taken what it held. @param {Promise<Answer | null>} sent @param {string[]} ids */
export async function cleared(sent, ...ids) {
  if (!(await sent)) return false;
  forget(...ids);
  for (const id of ids) Object.assign(byId(id) ?? {}, { value: "" });
  show();
  return true;
}

/** A part of the panel. `submit` sends what was typed into it, if anything, and says whether all is well. @typedef {{ element: Element, submit: () => unknown }} Part */

/** @returns {Part} */
function household() {
  const apply = (/** @type {string} */ words) => send("set_household", { household: words }, "household").then((answer) => answer && (forget("household"), show(), answer));
  const input = textInput("household", state.household ?? "", { placeholder: "2 adults, 1 child", "aria-label": "Who lives there", change: () => apply(input.value) });
  const choices = chips(...HOUSEHOLDS.map((words) => button(words, () => apply(words), { "aria-pressed": words === state.household })));
  return { element: section("Who lives there?", input, mistake("household"), choices), submit: () => input.value.trim() === (state.household ?? "") || apply(input.value) };
}

/** @param {Layout} layout @param {number} index */
export const wishTag = (layout, index) => (layout.met[index] ? tag("Met", "good") : layout.furnished ? tag("Not met", "bad") : tag("Not yet"));

/** @param {(wish: Wish, index: number) => Child} [last] */
export const wishList = (last) => list(state.wishes.map((wish, index) => [
  html("span", { class: "grow" }, wish.text, wish.room && html("small", {}, roomOf(wish.room)?.name)),
  wishTag(state, index),
  last?.(wish, index),
]));

/** @returns {Part} */
function wishes() {
  const text = textInput("wish", "", { placeholder: "the bed far from the door" });
  const room = menu("wish-room", [["", "Any room"], ...state.rooms.map((each) => [each.id, each.name])], "");
  const add = (/** @type {string} */ words) => send("set_wishes", () => ({ wishes: [...state.wishes, { text: words, room: room.value || null }] }), "wish");
  const submit = () => !text.value.trim() || cleared(add(text.value.trim()), "wish");
  const remove = (/** @type {Wish} */ wish) => iconButton("close", `Remove: ${wish.text}`, () => send("set_wishes", { wishes: state.wishes.filter((each) => each !== wish) }));
  const unused = EXAMPLES.filter((words) => !state.wishes.some((wish) => wish.text === words));
  const element = section("Wishes",
    wishList(remove),
    form(submit, field("A wish", text), mistake("wish"), row(field("For", room), html("button", { class: "small" }, "Add wish"))),
    unused.length && chips(...unused.map((words) => button(words, () => add(words)))),
  );
  return { element, submit };
}

/** @returns {Part} */
function own() {
  const name = textInput("own-name", "", { placeholder: "sofa", list: "furniture" });
  const sides = ["Width", "Depth", "Height"].map((label) => ({ label, input: textInput(`own-${label}`, "", { placeholder: "usual" }) }));
  const submit = () => {
    const size = sides.map(({ input }) => (input.value.trim() ? lengthIn(input, MOST_FEET_OF_FURNITURE) : undefined));
    if (!name.value.trim() && size.every((side) => side === undefined)) return true;
    return !size.includes(null) && cleared(send("add_own", { name: name.value, size }, "own"), "own-name", ...sides.map(({ input }) => input.id));
  };
  const items = state.own.map((piece) => [
    html("span", { class: "grow" }, piece.name, html("small", {}, piece.size.map((side) => formatLength(side, state.units)).join(" × "))),
    state.unplaced.includes(piece.id) ? tag("No place yet") : tag("Placed", "good"),
    iconButton("close", `Remove: ${piece.name}`, () => send("delete_piece", { id: piece.id })),
  ]);
  const element = section("Furniture that you own",
    list(items),
    form(submit, field("What it is", name), row(...sides.map(({ label, input }) => field(label, input))), mistake("own"), html("button", {}, "Add my piece")),
    html("datalist", { id: "furniture" }, ...FURNITURE.map((value) => html("option", { value }))),
  );
  return { element, submit };
}

/** What was typed and not yet added counts too. Each part is made anew, to have what is in it by now. */
async function addAndFurnish() {
  for (const part of [household, wishes, own]) if (!(await part().submit())) return;
  ui.mistake = null;
  furnish();
}

/** @type {Step} */
export const wishesStep = {
  title: "Wishes",
  tool: () => ({}),
  panel: () => [
    intro("What do you want?", "All of this is optional."),
    unfinished(),
    household().element,
    section("What matters most?", ...Object.entries(GOALS).map(([goal, [title, text]]) =>
      option(`goal-${goal}`, [title, html("small", {}, text)], state.goal === goal, () => send("set_goal", { goal }), "goal"))),
    wishes().element,
    own().element,
    footer("Furnish my home", addAndFurnish),
  ],
};
