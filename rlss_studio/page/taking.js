/** Step 5: the walk in 3D, printing, and downloads. */

import { button, html, icon } from "./dom.js";
import { intro, list, section } from "./forms.js";
import { send, show, state, waiting } from "./store.js";

const FORMATS = {
  pdf: ["Plan to print", "PDF, to scale, with a list of the furniture"],
  svg: ["Plan to edit", "SVG"],
  png: ["Picture of the plan", "PNG"],
  html: ["3D viewer", "One HTML file, to send to someone"],
  glb: ["3D model", "glTF, for Blender and others"],
  scene: ["Scene file", "JSON, to open in RLSS again"],
  thor: ["AI2-THOR", "House JSON"],
  mjcf: ["MuJoCo", "MJCF with its meshes"],
  usd: ["Isaac Sim", "USD"],
};
/** The files that are made as soon as this step is shown, for one revision of the home. */
let made = { revision: -1, pdf: "", svg: "", cover: /** @type {Element} */ (html("div")) };

/** @param {string} format */
const exported = async (format) => (await send("export", { format }))?.url ?? "";

function prepared() {
  if (made.revision === state.revision) return made;
  const own = (made = { revision: state.revision, pdf: "", svg: "", cover: html("div", { class: "welcome muted" }, "Building your home in 3D…") });
  (async () => {
    own.pdf = await exported("pdf");
    own.svg = await exported("svg");
    show();
    const src = await exported("html");
    own.cover = src ? html("iframe", { src: `${src}&show`, sandbox: "allow-scripts", title: "Your home in 3D" }) : html("div");
    show();
  })();
  return own;
}

/** @param {string} format */
async function download(format) {
  const href = await waiting("Writing the file…", exported(format));
  if (href) Object.assign(html("a", { href }), { download: "" }).click();
}

/** @type {Step} */
export const takingStep = {
  title: "See and print",
  tool: () => ({}),
  cover: () => prepared().cover,
  panel() {
    const { pdf, svg } = prepared();
    const files = Object.entries(FORMATS).map(([format, [title, text]]) => [
      button([html("span", {}, title, html("small", {}, text)), icon("download")], () => download(format), { class: "quiet grow", id: `download-${format}` }),
    ]);
    const saveOver = () => confirm(`Replace ${state.saveOver} with this home?`) && send("save_over");
    return [
      intro("See it and take it away", "Turn the model, or walk through it."),
      section("Print",
        svg ? html("img", { class: "preview", src: `${svg}&show`, alt: "The plan as it will be printed" }) : html("div", { class: "preview" }),
        pdf ? html("a", { class: "button primary", href: `${pdf}&show`, target: "_blank" }, icon("print"), "Print the plan") : button("Drawing the plan…", () => {}, { disabled: true }),
        html("small", {}, "Print at actual size, and not “fit to page”, to keep the scale."),
      ),
      section("Download", list(files)),
      state.saveOver && section("", button(`Save over ${state.saveOver}`, saveOver)),
    ];
  },
};
