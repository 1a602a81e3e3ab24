/** The frame around the five steps: it redraws the page after each change, and handles what they all share. */

import { button, byId, fill, html, iconButton } from "./dom.js";
import { useTool } from "./drawing.js";
import { editingStep } from "./editing.js";
import { greet, open } from "./files.js";
import { menu } from "./forms.js";
import { layoutsStep } from "./layouts.js";
import { planStep } from "./plan.js";
import { choose, chosenPiece, floorName, load, onChange, send, show, state, ui } from "./store.js";
import { takingStep } from "./taking.js";
import { drawPlan, drawPrompt, fit, startView, zoom } from "./view.js";
import { wishesStep } from "./wishes.js";

const STEPS = [planStep, wishesStep, layoutsStep, editingStep, takingStep];
// A button that was rebuilt between a press and its release would miss the click.
const press = { isDown: false, isStale: false };
let shownStep = -1;

/** @param {Element | null} element Its id, or else what it says. */
const keyOf = (element) => element && (element.id || `${element.tagName} ${element.getAttribute("aria-label") ?? element.textContent}`);

/** Rebuild parts of the page, and keep the focus, the caret, what is being typed, and what is unfolded. @param {() => void} rebuild */
function keepingPlace(rebuild) {
  const [old, unfolded] = [document.activeElement, [...document.querySelectorAll("details[open] summary")].map(keyOf)];
  rebuild();
  document.querySelectorAll("details").forEach((each) => (each.open = unfolded.includes(keyOf(each.firstElementChild))));
  if (!old || old.isConnected) return;
  const twin = [...document.querySelectorAll("button, input, select, a, summary")].find((each) => keyOf(each) === keyOf(old));
  (twin instanceof HTMLElement ? twin : byId("panel")).focus({ preventScroll: true });
  if (twin instanceof HTMLInputElement && old instanceof HTMLInputElement && old.type === "text") {
    if (old.dataset.isTyping) Object.assign(twin, { value: old.value }).dataset.isTyping = "yes";
    if (twin.value === old.value) twin.setSelectionRange(old.selectionStart, old.selectionEnd);
  }
}

function drawHeader() {
  document.title = `${state.name} · RLSS studio`;
  byId("name").textContent = state.name;
  byId("saved").textContent = `Saves as you go, to ${state.file}`;
  fill(byId("steps"), STEPS.map(({ title }, step) => button([html("i", {}, String(step + 1)), html("span", {}, title)], () => show({ step, choice: null }), {
    id: `step-${step + 1}`, "aria-current": step === ui.step ? "step" : undefined, disabled: step > 0 && !state.rooms.length,
  })));
  const units = menu("units", { metric: "Metres", imperial: "Feet" }, state.units, (chosen) => send("set_units", { units: chosen }));
  units.ariaLabel = "Units";
  fill(byId("history"), [
    iconButton("undo", "Undo", () => send("undo"), { disabled: !state.canUndo }),
    iconButton("redo", "Redo", () => send("redo"), { disabled: !state.canRedo }),
    units,
  ]);
}

/** @param {boolean} isCovered */
function drawZoom(isCovered) {
  const levels = [...new Set([...state.rooms.map((room) => room.level), ui.level])].sort((a, b) => b - a);
  const names = levels.map((level) => [String(level), floorName(level)]);
  const floors = Object.assign(menu("level", names, String(ui.level), (level) => show({ level: Number(level), choice: null })), { ariaLabel: "Floor" });
  const buttons = [iconButton("plus", "Zoom in", () => zoom(1.3)), iconButton("minus", "Zoom out", () => zoom(1 / 1.3)), iconButton("fit", "Show all", fit)];
  fill(byId("zoom"), [levels.length > 1 && STEPS[ui.step] !== takingStep && floors, ...(isCovered ? [] : buttons)]);
}

function draw() {
  if (!state.rooms.length) Object.assign(ui, { step: 0, level: 0 });
  if (ui.step && !state.plans[ui.level]) ui.level = state.rooms[0].level;
  if (ui.choice?.piece) ui.choice = { ...ui.choice, room: chosenPiece()?.room ?? ui.choice.room };
  drawPlan();
  press.isStale = press.isDown;
  if (press.isDown) return;
  const step = STEPS[ui.step];
  keepingPlace(() => {
    const cover = step.cover?.() ?? null;
    if (byId("cover").firstElementChild !== cover) fill(byId("cover"), [cover]);
    byId("cover").hidden = !cover;
    for (const id of ["canvas", "tools"]) byId(id).toggleAttribute("hidden", Boolean(cover));
    drawHeader();
    drawZoom(Boolean(cover));
    drawPrompt();
    fill(byId("tools"), step.toolbar?.() ?? []);
    fill(byId("panel"), step.panel());
  });
  document.body.dataset.revision = String(state.revision);
  if (shownStep === ui.step) return;
  shownStep = ui.step;
  history.replaceState(null, "", `#${ui.step + 1}`);
  byId("panel").scrollTo(0, 0);
  fit();
}

/** Whether the key was one of ours. @param {KeyboardEvent} event */
function handled(event) {
  const key = event.key.toLowerCase();
  if (key === "escape") {
    if (ui.tool === "select" || ui.step) choose(null);
    useTool("select");
  } else if (event.target instanceof Element && event.target.matches("input:not([type=checkbox]), select")) return false;
  else if (event.ctrlKey || event.metaKey) return ["z", "y"].includes(key) && Boolean(send(key === "y" || event.shiftKey ? "redo" : "undo"));
  else if (event.altKey || !byId("cover").hidden) return false;
  else if (["+", "=", "-"].includes(key)) zoom(key === "-" ? 1 / 1.3 : 1.3);
  else if (key === "0") fit();
  else return STEPS[ui.step].tool().key?.(event) ?? false;
  return true;
}

function listen() {
  const chooser = /** @type {HTMLInputElement} */ (byId("chooser"));
  chooser.addEventListener("change", () => chooser.files?.[0] && open(chooser.files[0]).then(() => (chooser.value = "")));
  addEventListener("dragover", (event) => (event.preventDefault(), byId("stage").classList.add("dropping")));
  addEventListener("dragleave", () => byId("stage").classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    byId("stage").classList.remove("dropping");
    if (event.dataTransfer?.files[0]) open(event.dataTransfer.files[0]);
  });
  addEventListener("keydown", (event) => handled(event) && event.preventDefault());
  addEventListener("input", ({ target }) => target instanceof HTMLElement && (target.dataset.isTyping = "yes"));
  for (const type of ["change", "submit"]) {
    addEventListener(type, () => document.querySelectorAll("input").forEach((input) => delete input.dataset.isTyping), true);
  }
  addEventListener("pointerdown", ({ target }) => (press.isDown = target instanceof Element && Boolean(target.closest("button, label:not(.field), a"))), true);
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, () => setTimeout(() => ((press.isDown = false), press.isStale && draw())), true);
  }
}

byId("panel").tabIndex = -1;
const first = await load();
if (first) {
  if (state.alternatives) ui.alternatives = (await send("show_alternatives"))?.alternatives ?? [];
  const asked = Number(location.hash.slice(1)) - 1;
  ui.step = asked in STEPS ? asked : state.furnished ? STEPS.indexOf(editingStep) : 0;
  ui.level = state.rooms[0]?.level ?? 0;
  ui.tool = state.picture && !state.rooms.length ? (state.picture.is_scaled ? "room" : "scale") : "select";
  greet(first);
  startView(() => STEPS[ui.step].tool());
  onChange(draw);
  listen();
  draw();
}
