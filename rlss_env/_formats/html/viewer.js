// The camera: orbiting and walking.

const EYE_HEIGHT = 1.55, SHOULDER = 0.18, PACE = 1.6, STRIDE = 0.04;
// A visitor bumps into what lies between the ankle and the head, stoops on stairs, and steps up or down by at most STEP.
const ANKLE = 0.3, HEAD = 1.7, STOOPED = 1.1, STEP = 0.5;

// The nearest place to (x, z) that is a shoulder's width from every obstacle.
function pushedOut([x, z], obstacles) {
  for (const [cx, cz, a, b, cos, sin] of obstacles) {
    const u = (x - cx) * cos + (z - cz) * sin, v = (z - cz) * cos - (x - cx) * sin;
    const du = u - clamp(u, -a, a), dv = v - clamp(v, -b, b), gap = Math.hypot(du, dv), push = SHOULDER / gap - 1;
    if (gap > 0 && gap < SHOULDER) [x, z] = [x + push * (du * cos - dv * sin), z + push * (du * sin + dv * cos)];
  }
  return [x, z];
}

const isAt = ([cx, cz, a, b, cos, sin], x, z, margin) =>
  Math.abs((x - cx) * cos + (z - cz) * sin) < a + margin && Math.abs((z - cz) * cos - (x - cx) * sin) < b + margin;

// Where the feet get to if they aim for (x, z) from the height `feet`. It is nothing if they would fall there.
function footing([x, z], feet, { obstacles, footings, storeys }) {
  const head = feet + (storeys.some(({ floor }) => Math.abs(floor - feet) < 0.01) ? HEAD : STOOPED);
  const between = (boxes, low) => boxes.filter(box => box[7] > feet + low && box[6] < head);
  [x, z] = pushedOut([x, z], [...between(obstacles, ANKLE), ...between(footings, STEP)]);
  const under = footings.filter(box => box[7] <= feet + STEP && isAt(box, x, z, 0.01));
  const height = Math.max(storeys[0].floor, ...under.map(box => box[7]));
  return height >= feet - STEP ? [x, height, z] : undefined;
}

class Viewer {
  constructor(canvas, house, renderer) {
    Object.assign(this, { canvas, house, renderer, movers: [], watchers: [], lag: 0, hasLowWalls: false });
    this.eyeHeight = Math.min(EYE_HEIGHT, 0.8 * house.ceiling);
    this.orbit = { at: [0, 0, 0], yaw: 0, pitch: 0, distance: 1 };
    this.walk = { distance: 0 };
    this.visit(house.rooms.indexOf(mainRoom(house)));
    this.single();
    this.enter("orbit");
  }

  // A visitor ducks where stairs have too little headroom.
  get eye() {
    const [x, y, z] = this.walk.at, lowest = y - this.eyeHeight + STOOPED;
    const overhead = this.house.footings.filter(box => box[6] > lowest && isAt(box, x, z, 0.1));
    return [x, Math.min(y + this.lag, ...overhead.map(box => box[6] - 0.15)), z];
  }

  get view() {
    const { at, yaw, pitch, distance } = this[this.mode], isInside = this.mode == "walk";
    const { only, house: { storeys } } = this, here = storeys.findLast(({ floor }) => floor < at[1]) ?? storeys[0];
    const eye = isInside ? this.eye : plus(at, facing(yaw, pitch), -distance), aspect = this.canvas.clientWidth / this.canvas.clientHeight;
    const lens = perspective(isInside ? clamp(2 * Math.atan(0.6 / aspect), 1.15, 1.6) : ORBIT_LENS, aspect, 0.05 + distance / 20, 300 + 2 * distance);
    const hasLowWalls = this.hasLowWalls && !isInside;
    const top = isInside ? here : only ?? storeys.at(-1);
    return { camera: lens.multiply(viewFrom(eye, yaw, pitch)), eye, isInside, only, top, hasLowWalls, chosen: this.chosen };
  }

  // Show only this storey in the dollhouse, or with none given all of them.
  single(storey) {
    const { storeys } = this.house;
    this.only = storey;
    this.orbit.at[1] = 0.5 + (storey?.floor ?? (storeys[0].floor + storeys.at(-1).floor) / 2);
  }

  enter(mode) {
    this.mode = mode;
    this.redraw();
  }

  visit(index) {
    const { m31, m32, m33, m41, m43 } = this.house.cameras[index], { floor } = this.house.storeys[this.house.rooms[index].storey];
    Object.assign(this.walk, { at: [m41, floor + this.eyeHeight, m43], yaw: Math.atan2(-m31, m33), pitch: -Math.asin(m32) });
    this.lag = 0;
    this.enter("walk");
  }

  // A visitor moves in short strides, so as never to pass through a wall.
  move(ahead, right) {
    const pose = this[this.mode], way = plus(facing(pose.yaw, 0).map(x => x * ahead), facing(pose.yaw + Math.PI / 2, 0), right);
    const strides = Math.ceil(Math.hypot(...way) / STRIDE);
    for (let stride = 0; stride < strides; stride++) {
      const [x, y, z] = plus(pose.at, way, 1 / strides);
      if (this.mode != "walk") pose.at = [x, y, z];
      else {
        const feet = footing([x, z], y - this.eyeHeight, this.house);
        if (feet) pose.at = plus(feet, [0, this.eyeHeight, 0]);
        // The eye follows the feet with a lag, so that stairs do not jolt it.
        this.lag = clamp(this.lag + y - pose.at[1], -STEP, STEP);
      }
    }
  }

  turn(right, up) {
    const pose = this[this.mode];
    pose.yaw += right;
    pose.pitch = clamp(pose.pitch + up, -Math.PI / 2, this.mode == "walk" ? 1.2 : -0.05);
  }

  // A picture is drawn only after a change, or while one of the `movers` says that it goes on.
  redraw() {
    this.frame ??= requestAnimationFrame(time => {
      const { canvas } = this, seconds = Math.min((time - (this.time ?? time - 16)) / 1000, 0.25);
      const isMoving = this.movers.filter(mover => mover(seconds)).length > 0;
      this.lag = Math.abs(this.lag) < 0.005 ? 0 : this.lag * Math.exp(-10 * seconds);
      const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(x => Math.round(x * Math.min(devicePixelRatio, 2)));
      if (canvas.width != width || canvas.height != height) Object.assign(canvas, { width, height });
      if (width && height) {
        for (const watcher of this.watchers) watcher(this.view);
        this.renderer.show(this.view);
      }
      [this.frame, this.time] = [undefined, isMoving || this.lag ? time : undefined];
      if (isMoving || this.lag) this.redraw();
    });
  }
}
