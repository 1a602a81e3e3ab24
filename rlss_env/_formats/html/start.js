// Loads the house, and sets up the page. The body's `data-state` goes from `loading` to `ready` or `failed`.

import { Controls } from "./controls.js";
import { Renderer, Viewer, loadHouse } from "./core.js";
import { listenToKeys } from "./keyboard.js";
import { addLabels } from "./labels.js";
import { element, say } from "./page.js";
import { listenToPointers } from "./pointers.js";
import { addToolbar } from "./toolbar.js";

/** @param {string} message */
function fail(message) {
  say("progress", message);
  document.body.dataset.state = "failed";
}

try {
  const canvas = /** @type {HTMLCanvasElement} */ (element("picture")), gl = canvas.getContext("webgl2", { alpha: false });
  if (!gl) throw new Error("this browser has no WebGL 2");
  canvas.addEventListener("webglcontextlost", () => fail("The browser has stopped drawing the house. Reload the page to see it again."));
  const house = await loadHouse(gl, element("house").textContent), viewer = new Viewer(canvas, house, new Renderer(gl, house));
  document.title = element("title").textContent = house.name;
  const controls = new Controls(viewer);
  addToolbar(controls);
  addLabels(viewer);
  listenToPointers(controls);
  listenToKeys(controls);
  // The toolbar has its full height only now.
  controls.dollhouse.frame();
  Object.assign(window, { viewer });
  requestAnimationFrame(() => document.body.dataset.state === "loading" && (document.body.dataset.state = "ready"));
} catch (error) {
  fail(`The house cannot be shown: ${error instanceof Error ? error.message : error}. Try a newer browser.`);
  throw error;
}
