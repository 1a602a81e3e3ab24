// The names of the rooms, over the dollhouse.

import { element, made, projected } from "./page.js";
/** @import { Viewer } from "./core.js" */

/**
 * A label's `data-room` is the index of its room. Where labels would overlap, the larger room keeps its own.
 * @param {Viewer} viewer
 */
export function addLabels({ house, canvas, watchers }) {
  const labels = house.rooms.map((room, index) => {
    const node = element("labels").appendChild(made("div", room.name));
    node.dataset.room = String(index);
    return { room, node, storey: house.storeys[room.storey] };
  }).sort((a, b) => b.room.area - a.room.area);

  watchers.push(view => {
    const { clientWidth, clientHeight } = canvas, above = (view.hasLowWalls ? house.lowWall : house.ceiling) / 2;
    const boxes = labels.map(({ room: { spot }, node, storey }) => {
      const [x, y] = projected(view, [spot[0], storey.floor + above, spot[1]]);
      if (view.isInside || storey !== view.top || Math.max(Math.abs(x), Math.abs(y)) > 1) return undefined;
      const { offsetWidth: width, offsetHeight: height } = node;
      return new DOMRect(((1 + x) * clientWidth - width) / 2, ((1 - y) * clientHeight - height) / 2, width, height);
    });
    /** @type {DOMRect[]} */
    const taken = [];
    const isFree = (/** @type {DOMRect} */ a) => !taken.some(b => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
    boxes.forEach((wanted, index) => {
      const tries = wanted ? [0, 0.6, -0.6].map(step => new DOMRect(wanted.x, wanted.y + step * wanted.height, wanted.width, wanted.height)) : [];
      const box = tries.find(isFree), { style } = labels[index].node;
      style.visibility = box ? "visible" : "hidden";
      if (!box) return;
      style.translate = `${Math.round(box.x)}px ${Math.round(box.y)}px`;
      taken.push(box);
    });
  });
}
