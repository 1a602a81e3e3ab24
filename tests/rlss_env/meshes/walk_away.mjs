// Lands a visitor in each room with the viewer's own code, and prints what became of each. The houses come on stdin.

import { readFileSync } from "node:fs";
import { runInThisContext } from "node:vm";

const sources = ["matrices", "viewer"].map(name => readFileSync(new URL(`../../../rlss_env/_formats/html/${name}.js`, import.meta.url), "utf8"));
const { footing, isAt, STRIDE } = runInThisContext(`${sources.join("\n")}; ({ footing, isAt, STRIDE })`);
const AWAY = 1.5;

function fateOf([x, floor, z], { obstacles, footings, storeys }) {
  const near = boxes => boxes.filter(box => isAt(box, x, z, AWAY + 0.5));
  const house = { obstacles: near(obstacles), footings: near(footings), storeys }, feet = footing([x, z], floor, house);
  const isInside = [...house.obstacles, ...house.footings].some(box => box[7] > floor + 0.3 && box[6] < floor + 1.7 && isAt(box, x, z, 0));
  if (isInside || !feet || Math.hypot(feet[0] - x, feet[1] - floor, feet[2] - z) > 0.001) return "not on free floor";
  const waiting = [feet], seen = new Set();
  while (waiting.length) {
    const [u, height, v] = waiting.pop();
    if (Math.hypot(u - x, v - z) > AWAY) return "walks away";
    for (const [du, dv] of [[STRIDE, 0], [-STRIDE, 0], [0, STRIDE], [0, -STRIDE]]) {
      const next = footing([u + du, v + dv], height, house), cell = next?.map(each => Math.round(2 * each / STRIDE)).join();
      if (next && !seen.has(cell)) waiting.push(next);
      seen.add(cell);
    }
  }
  return "trapped";
}

const houses = JSON.parse(readFileSync(0, "utf8"));
console.log(JSON.stringify(houses.map(house => house.landings.map(landing => fateOf(landing, house)))));
