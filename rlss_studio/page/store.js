/** What the page knows, and its talk with the server. Commands go one at a time, in order. */

import { byId, html, iconButton } from "./dom.js";

/** @type {State} */
export let state;
export const ui = {
  step: 0,
  tool: "select",
  level: 0,
  together: true,
  choice: /** @type {Choice} */ (null),
  alternatives: /** @type {Layout[]} */ ([]),
  /** What is wrong with what was typed into the form of this name. */
  mistake: /** @type {{ form: string, text: string } | null} */ (null),
};

const GONE = "The studio has stopped. Your work is saved: run rlss studio again, to go on.";
const SHOWN_FOR = 9000;
/** @type {Promise<unknown>} */
let queue = Promise.resolve();
let listener = () => {};

/** @param {() => void} redraw */
export function onChange(redraw) {
  listener = redraw;
}

/** @param {Partial<typeof ui>} changes */
export function show(changes = {}) {
  Object.assign(ui, changes);
  listener();
}

/** An error stays until the next one, or until a change succeeds. @param {string} text */
export function tell(text, isError = false) {
  const close = iconButton("close", "Dismiss", () => note.remove());
  const note = html("div", { class: isError && "error", role: isError && "alert" }, html("span", {}, text), close);
  [...byId("notes").children].filter((other) => other.textContent === text || (isError && other.matches(".error"))).forEach((other) => other.remove());
  byId("notes").append(note);
  byId("notes").scrollTop = byId("notes").scrollHeight;
  if (!isError) setTimeout(() => note.remove(), SHOWN_FOR + 40 * text.length);
}

/**
 * @param {string} path @param {() => RequestInit} init
 * @param {{ form?: string, keepsNotes?: boolean }} way An error is shown at that form. Notes are left to the caller.
 * @returns {Promise<Answer | null>} Null after an error.
 */
function request(path, init, { form, keepsNotes } = {}) {
  const answered = queue.then(async () => {
    /** @type {Answer} */
    const answer = await fetch(path, init()).then(
      (reply) => reply.json().catch(() => ({ error: reply.status === 403 ? GONE : "That failed. The terminal says why." })),
      () => ({ error: GONE }),
    );
    if (answer.state) {
      state = answer.state;
      ui.alternatives = state.alternatives ? (answer.alternatives ?? ui.alternatives) : [];
      byId("notes").querySelectorAll(".error").forEach((note) => note.remove());
    }
    if (!keepsNotes) answer.notes?.forEach((note) => tell(note));
    if (form) ui.mistake = answer.error ? { form, text: answer.error } : ui.mistake?.form === form ? null : ui.mistake;
    else if (answer.error) tell(answer.error, true);
    if (state && (answer.state || answer.error)) listener();
    if (form && answer.error) document.querySelector(".mistake")?.scrollIntoView({ block: "nearest" });
    return answer.error ? null : answer;
  });
  queue = answered.catch(() => {});
  return answered;
}

export const load = () => request("state", () => ({}), { keepsNotes: true });

/**
 * @param {string} command @param {object | (() => object)} values A function gives them when it is this command's turn.
 * @param {string} [form] The form that shows an error, if the values were typed into one.
 */
export function send(command, values = {}, form) {
  return request("do", () => {
    const given = typeof values === "function" ? values() : values;
    return { method: "POST", body: JSON.stringify({ command, revision: state.revision, arguments: given }) };
  }, { form });
}

/** @param {File} file */
export const upload = (file, page = 1) =>
  request(`upload?${new URLSearchParams({ name: file.name, page: String(page) })}`, () => ({ method: "POST", body: file }), { keepsNotes: true });

/** @template T @param {string} text @param {Promise<T>} job */
export async function waiting(text, job) {
  Object.assign(byId("busy"), { textContent: text, hidden: false });
  return job.finally(() => (byId("busy").hidden = true));
}

export const roomsHere = () => state.rooms.filter((room) => room.level === ui.level);
export const roomsBelow = () => state.rooms.filter((room) => room.level === ui.level - 1);
/** @param {number} level */
export const floorName = (level) => (level ? `Floor ${level}` : "Ground floor");
/** @param {string | null | undefined} id */
export const roomOf = (id) => state.rooms.find((room) => room.id === id);
export const chosenRoom = () => roomOf(ui.choice?.room);
export const chosenPiece = () => state.pieces.find((piece) => piece.id === ui.choice?.piece);

export function chosenOpening() {
  const [kind, index] = ui.choice?.opening ?? [];
  return chosenRoom()?.openings.find((opening) => opening.kind === kind && opening.index === index);
}

/** @param {Choice} choice */
export const choose = (choice) => show({ choice, level: roomOf(choice?.room)?.level ?? ui.level });
