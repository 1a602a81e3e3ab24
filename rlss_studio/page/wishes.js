/** Step 2: the household, the goal, the user's own furniture, and wishes. */

import { button, byId, html, iconButton } from "./dom.js";
import { MOST_FEET_OF_FURNITURE, chips, field, footer, forget, form, intro, lengthIn, list, menu, option, row, section, tag, textInput } from "./forms.js";
import { furnish } from "./layouts.js";
import { formatLength } from "./lengths.js";
import { roomOf, send, show, state } from "./store.js";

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
  if (!(await sent)) return;
  forget(...ids);
  for (const id of ids) Object.assign(byId(id) ?? {}, { value: "" });
  show();
}

function household() {
  const apply = (/** @type {string} */ words) => send("set_household", { household: words }).then((answer) => answer && (forget("household"), show()));
  const input = textInput("household", state.household ?? "", { placeholder: "2 adults, 1 child", "aria-label": "Who lives there", change: () => apply(input.value) });
  return section("Who lives there?", input, chips(...HOUSEHOLDS.map((words) => button(words, () => apply(words), { "aria-pressed": words === state.household }))));
}

/** @param {Layout} layout @param {number} index */
export const wishTag = (layout, index) => (layout.met[index] ? tag("Met", "good") : layout.furnished ? tag("Not met", "bad") : tag("Not yet"));

/** @param {(wish: Wish, index: number) => Child} [last] */
export const wishList = (last) => list(state.wishes.map((wish, index) => [
  html("span", { class: "grow" }, wish.text, wish.room && html("small", {}, roomOf(wish.room)?.name)),
  wishTag(state, index),
  last?.(wish, index),
]));

function wishes() {
  const text = textInput("wish", "", { placeholder: "the bed far from the door" });
  const room = menu("wish-room", [["", "Any room"], ...state.rooms.map((each) => [each.id, each.name])], "");
  const add = (/** @type {string} */ words) => send("set_wishes", () => ({ wishes: [...state.wishes, { text: words, room: room.value || null }] }));
  const remove = (/** @type {Wish} */ wish) => iconButton("close", `Remove: ${wish.text}`, () => send("set_wishes", { wishes: state.wishes.filter((each) => each !== wish) }));
  return section("Wishes",
    wishList(remove),
    form(() => text.value.trim() && cleared(add(text.value.trim()), "wish"), field("A wish", text), row(field("For", room), html("button", { class: "small" }, "Add wish"))),
    !state.wishes.length && chips(...EXAMPLES.map((words) => button(words, () => add(words)))),
  );
}

function own() {
  const name = textInput("own-name", "", { placeholder: "sofa", list: "furniture" });
  const sides = ["Width", "Depth", "Height"].map((label) => ({ label, input: textInput(`own-${label}`, "", { placeholder: state.units === "metric" ? "90 cm" : '36"' }) }));
  const submit = () => {
    const size = sides.map(({ input }) => lengthIn(input, MOST_FEET_OF_FURNITURE));
    return size.every(Boolean) && cleared(send("add_own", { name: name.value, size }), "own-name", ...sides.map(({ input }) => input.id));
  };
  const items = state.own.map((piece) => [
    html("span", { class: "grow" }, piece.name, html("small", {}, piece.size.map((side) => formatLength(side, state.units)).join(" × "))),
    state.unplaced.includes(piece.id) ? tag("No place yet") : tag("Placed", "good"),
    iconButton("close", `Remove: ${piece.name}`, () => send("delete_piece", { id: piece.id })),
  ]);
  return section("Furniture that you own",
    list(items),
    form(submit, field("What it is", name), row(...sides.map(({ label, input }) => field(label, input))), html("button", {}, "Add my piece")),
    html("datalist", { id: "furniture" }, ...FURNITURE.map((value) => html("option", { value }))),
  );
}

/** @type {Step} */
export const wishesStep = {
  title: "Wishes",
  tool: () => ({}),
  panel: () => [
    intro("What do you want?", "All of this is optional."),
    household(),
    section("What matters most?", ...Object.entries(GOALS).map(([goal, [title, text]]) =>
      option(`goal-${goal}`, [title, html("small", {}, text)], state.goal === goal, () => send("set_goal", { goal }), "goal"))),
    wishes(),
    own(),
    footer("Furnish my home", furnish),
  ],
};
