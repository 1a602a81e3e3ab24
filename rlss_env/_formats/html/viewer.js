// The page: orbiting, walking and clicking. Text from the house is only ever set as `textContent`.

const EYE_HEIGHT = 1.55, SHOULDER = 0.18, PACE = 1.6, STRIDE = 0.04;
const HELP = {
  orbit: "Drag to turn, shift-drag to slide, and scroll or pinch to zoom. Click a piece to see what it is.",
  walk: "Walk with W A S D, the arrow keys, the wheel or a pinch. Drag to look around. Click a piece to see what it is.",
};
// Each key's share of a step ahead, a step to the right, and a turn to the right.
const KEYS = {
  KeyW: [1, 0, 0], ArrowUp: [1, 0, 0], KeyS: [-1, 0, 0], ArrowDown: [-1, 0, 0],
  KeyD: [0, 1, 0], KeyA: [0, -1, 0], ArrowRight: [0, 0, 1], ArrowLeft: [0, 0, -1],
};
const element = id => document.getElementById(id), spoken = name => name.replaceAll("_", " ");

// The nearest place to (x, z) that is a shoulder's width from every obstacle.
function pushedOut([x, z], obstacles) {
  for (const [cx, cz, a, b, cos, sin] of obstacles) {
    const u = (x - cx) * cos + (z - cz) * sin, v = (z - cz) * cos - (x - cx) * sin;
    const du = u - clamp(u, -a, a), dv = v - clamp(v, -b, b), gap = Math.hypot(du, dv), push = SHOULDER / gap - 1;
    if (gap > 0 && gap < SHOULDER) [x, z] = [x + push * (du * cos - dv * sin), z + push * (du * sin + dv * cos)];
  }
  return [x, z];
}

class Viewer {
  constructor(canvas, house, renderer) {
    const size = plus(house.high, house.low, -1), [x, z, yaw] = house.start;
    Object.assign(this, { canvas, house, renderer, held: new Set(), pointers: new Map() });
    const distance = 1.7 * Math.hypot(...size) / Math.min(1, canvas.clientWidth / canvas.clientHeight);
    this.orbit = { at: plus(house.low, size, 0.5).with(1, 0.5), yaw: -0.35, pitch: -1.1, distance };
    this.walk = { at: [x, Math.min(EYE_HEIGHT, 0.8 * house.high[1]), z], yaw: yaw * Math.PI / 180, pitch: -0.2, distance: 0 };
    document.title = element("title").textContent = house.name;
    house.rooms.forEach((room, index) => element("rooms").add(new Option(`${spoken(room.type)} (${room.id})`, index)));
    this.listen();
    this.enter("orbit");
  }

  get view() {
    const { at, yaw, pitch, distance } = this[this.mode], isInside = this.mode == "walk";
    const eye = plus(at, facing(yaw, pitch), -distance), aspect = this.canvas.clientWidth / this.canvas.clientHeight;
    const lens = perspective(isInside ? 1.15 : 0.62, aspect, 0.05 + distance / 20, 300 + 2 * distance);
    const hasLowWalls = element("low").checked && !isInside;
    return { camera: lens.multiply(viewFrom(eye, yaw, pitch)), eye, isInside, hasLowWalls, chosen: this.chosen };
  }

  enter(mode) {
    this.mode = mode;
    for (const each in HELP) element(each).setAttribute("aria-pressed", each == mode);
    element("help").textContent = HELP[mode];
    element("low").disabled = mode == "walk";
    this.redraw();
  }

  visit(index) {
    const { m31, m32, m33, m41, m43 } = this.house.cameras[index];
    Object.assign(this.walk, { at: [m41, this.walk.at[1], m43], yaw: Math.atan2(-m31, m33), pitch: -Math.asin(m32) });
    this.enter("walk");
  }

  // A visitor moves in short strides, so as never to pass through a wall.
  move(ahead, right) {
    const pose = this[this.mode], way = plus(facing(pose.yaw, 0).map(x => x * ahead), facing(pose.yaw + Math.PI / 2, 0), right);
    const strides = Math.ceil(Math.hypot(...way) / STRIDE);
    for (let stride = 0; stride < strides; stride++) {
      const [x, y, z] = plus(pose.at, way, 1 / strides), free = this.mode == "walk" ? pushedOut([x, z], this.house.obstacles) : [x, z];
      pose.at = [free[0], y, free[1]];
    }
  }

  turn(right, up) {
    const pose = this[this.mode];
    pose.yaw += right;
    pose.pitch = clamp(pose.pitch + up, -Math.PI / 2, this.mode == "walk" ? 1.2 : -0.05);
  }

  approach(amount) {
    if (this.mode == "walk") this.move(2 * amount, 0);
    else this.orbit.distance = clamp(this.orbit.distance * Math.exp(-amount), 1, 1000);
  }

  choose(event) {
    const { clientWidth, clientHeight } = this.canvas;
    const thing = this.renderer.thingAt(2 * event.offsetX / clientWidth - 1, 1 - 2 * event.offsetY / clientHeight, this.view);
    this.chosen = thing && (thing.kind != "shell" || ["door", "window"].includes(thing.category)) ? thing : undefined;
    element("piece").hidden = !this.chosen;
    if (!this.chosen) return;
    const room = this.house.rooms.find(room => room.id == thing.room);
    element("category").textContent = spoken(thing.category);
    element("where").textContent = room ? `in the ${spoken(room.type)}` : "";
    element("size").textContent = thing.size ? `${thing.size.map(x => Math.round(100 * x)).join(" \u00d7 ")} cm` : "";
    element("id").textContent = thing.id;
  }

  drag(event) {
    const last = this.pointers.get(event.pointerId), now = [event.clientX, event.clientY], [dx, dy] = plus(now, last, -1);
    const other = [...this.pointers.values()].find(point => point != last), sign = this.mode == "walk" ? -1 : 1;
    this.pointers.set(event.pointerId, now);
    this.dragged += Math.hypot(dx, dy);
    const slide = (this[this.mode].distance || 8) / this.canvas.clientHeight * 0.6;
    if (other) this.approach((Math.hypot(...plus(now, other, -1)) - Math.hypot(...plus(last, other, -1))) / 200);
    else if (event.shiftKey || event.buttons > 1) this.move(dy * slide, -dx * slide);
    else this.turn(sign * dx / 220, -sign * dy / 220);
  }

  listen() {
    const { canvas, pointers, held } = this;
    const on = (target, name, act) => target.addEventListener(name, event => act(event) === false || this.redraw(), { passive: false });
    on(canvas, "pointerdown", event => {
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.clientX, event.clientY]);
      this.dragged = pointers.size > 1 ? Infinity : 0;
    });
    on(canvas, "pointermove", event => pointers.has(event.pointerId) && this.drag(event));
    on(canvas, "pointerup", event => pointers.delete(event.pointerId) && this.dragged < 5 && this.choose(event));
    on(canvas, "pointercancel", event => pointers.delete(event.pointerId));
    on(canvas, "contextmenu", event => event.preventDefault());
    on(canvas, "wheel", event => {
      event.preventDefault();
      this.approach(clamp(-event.deltaY * (event.deltaMode ? 30 : 1), -300, 300) / 800);
    });
    on(window, "keydown", event => event.code in KEYS && !event.ctrlKey && !event.metaKey && event.target != element("rooms") && held.add(event.code));
    on(window, "keyup", event => held.delete(event.code));
    on(window, "blur", () => held.clear());
    on(window, "resize", () => true);
    on(element("low"), "change", () => true);
    for (const mode in HELP) on(element(mode), "click", () => this.enter(mode));
    on(element("rooms"), "change", ({ target }) => {
      if (target.value) this.visit(Number(target.value));
      target.value = "";
      target.blur();
    });
  }

  // A picture is drawn only after a change, or while a key is held.
  redraw() {
    this.frame ??= requestAnimationFrame(time => {
      const { canvas, held } = this, seconds = Math.min((time - (this.time ?? time - 16)) / 1000, 0.25);
      const [ahead, right, turn] = [...held].reduce((sum, key) => plus(sum, KEYS[key], seconds), [0, 0, 0]);
      this.move(PACE * ahead, PACE * right);
      this.turn(1.8 * turn, 0);
      const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(x => Math.round(x * Math.min(devicePixelRatio, 2)));
      if (canvas.width != width || canvas.height != height) Object.assign(canvas, { width, height });
      this.renderer.show(this.view);
      [this.frame, this.time] = [undefined, held.size ? time : undefined];
      if (held.size) this.redraw();
    });
  }
}

try {
  const canvas = document.querySelector("canvas"), gl = canvas.getContext("webgl2", { alpha: false });
  if (!gl) throw new Error("this browser has no WebGL 2");
  const house = await loadHouse(gl, element("house").textContent);
  window.viewer = new Viewer(canvas, house, new Renderer(gl, house));
} catch (error) {
  element("help").textContent = `The house cannot be shown: ${error.message}. Try a newer browser.`;
  throw error;
}
