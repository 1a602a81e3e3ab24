// The buttons and the menus.

import { element, made, say } from "./page.js";
import { roomsOn, storeyName, visitedRoom } from "./rooms.js";
/** @import { Controls } from "./controls.js" */

/**
 * The arrow keys move through a menu only while it is open. It opens under its button.
 * @param {string} id
 * @param {HTMLElement} picture It gets the keys back after a choice.
 */
function setUpMenu(id, picture) {
  const menu = element(id), items = [...menu.querySelectorAll("button")];
  menu.addEventListener("beforetoggle", () => {
    const { left, bottom } = element(`${id}-button`).getBoundingClientRect();
    Object.assign(menu.style, { left: `min(${left}px, 100vw - 17rem)`, top: `${bottom + 8}px`, maxHeight: `calc(100vh - ${bottom + 20}px)` });
  });
  items[0].autofocus = true;
  menu.addEventListener("keydown", event => {
    const now = items.findIndex(item => item === document.activeElement);
    const next = new Map([["ArrowDown", now + 1], ["ArrowUp", now - 1], ["Home", 0], ["End", -1]]).get(event.key);
    if (next === undefined) return;
    event.preventDefault();
    items.at(next % items.length)?.focus();
  });
  menu.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget instanceof Node && !menu.contains(relatedTarget) && relatedTarget !== element(`${id}-button`)) menu.hidePopover();
  });
  for (const item of items) {
    item.addEventListener("click", () => {
      menu.hidePopover();
      picture.focus();
    });
  }
}

/**
 * @param {() => void} act
 * @param {...(string | Node)} content
 */
function menuItem(act, ...content) {
  const item = made("button", ...content);
  item.addEventListener("click", act);
  return item;
}

/** @param {Controls} controls */
function fillMenus(controls) {
  const { house, canvas } = controls.viewer, hasStoreys = house.storeys.length > 1;
  for (const storey of house.storeys) {
    if (hasStoreys) element("rooms").append(made("h2", storeyName(storey)));
    for (const room of roomsOn(house, storey)) {
      element("rooms").append(menuItem(() => controls.visit(room), made("span", room.name), made("small", `${room.area.toFixed(1)} m\u00b2`)));
    }
    element("storeys").prepend(menuItem(() => controls.single(storey), storeyName(storey)));
  }
  element("storeys").prepend(menuItem(() => controls.single(), "All storeys"));
  element("storeys-button").hidden = !hasStoreys;
  for (const id of ["rooms", "storeys"]) setUpMenu(id, canvas);
}

/** @param {Controls} controls */
export function addToolbar(controls) {
  const { viewer } = controls, labels = element("labels");
  const clicks = {
    "orbit": () => controls.enter("orbit"),
    "walk": () => controls.enter("walk"),
    "low": () => (viewer.hasLowWalls = !viewer.hasLowWalls),
    "names": () => (labels.hidden = !labels.hidden),
    "nearer": () => controls.approach(0.3),
    "farther": () => controls.approach(-0.3),
    "reset": () => controls.reset(),
  };
  for (const [id, act] of Object.entries(clicks)) {
    element(id).addEventListener("click", event => {
      act();
      viewer.redraw();
      // After a click with a pointer, Enter belongs to the picture and not to this button.
      if (event.detail) viewer.canvas.focus();
    });
  }
  fillMenus(controls);
  viewer.watchers.push(({ isInside }) => {
    const pressed = { orbit: !isInside, walk: isInside, low: viewer.hasLowWalls, names: !labels.hidden }, room = visitedRoom(viewer);
    for (const [id, isPressed] of Object.entries(pressed)) element(id).setAttribute("aria-pressed", String(isPressed));
    document.body.dataset.mode = viewer.mode;
    // In a doorway the last room's name stays.
    if (room || !isInside) say("room", room?.name ?? "Go to a room");
    say("storey", viewer.only ? storeyName(viewer.only) : "All storeys");
  });
}
