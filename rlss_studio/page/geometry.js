/** Plane geometry, and the snapping of walls and pieces. It knows no rule of furnishing. */

// The wall between two rooms that are drawn side by side, and the gap behind a piece that is snapped to a wall.
export const WALL = 0.1;
const GAP = 0.015;

/** @param {Point} a @param {Point} b @returns {Point} */
export const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1]];
/** @param {Point} a @param {Point} b */
export const minus = (a, b) => plus(a, b, -1);
/** @param {Point} a @param {Point} b */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(...minus(a, b));
/** @param {Point} a @param {Point} b */
export const halfway = (a, b) => plus(a, minus(b, a), 0.5);
/** @param {number} yaw @returns {Point} */
export const heading = (yaw) => [Math.sin((yaw * Math.PI) / 180), Math.cos((yaw * Math.PI) / 180)];
/** @param {Point} way */
export const yawOf = (way) => ((Math.atan2(...way) * 180) / Math.PI + 360) % 360;

/** Clockwise, as the server has every room. @param {Point} a @param {Point} b @returns {Point[]} */
export function rectangle(a, b) {
  const [[x0, x1], [z0, z1]] = [0, 1].map((axis) => [a[axis], b[axis]].sort((p, q) => p - q));
  return [[x0, z0], [x0, z1], [x1, z1], [x1, z0]];
}

/** The least and the greatest corner. @param {Point[]} points @returns {[Point, Point]} */
export function bounds(points) {
  const [xs, zs] = [0, 1].map((axis) => points.map((point) => point[axis]));
  return [[Math.min(...xs), Math.min(...zs)], [Math.max(...xs), Math.max(...zs)]];
}

/** @param {Point[]} polygon @returns {Wall[]} */
export function wallsOf(polygon) {
  return polygon.map((start, index) => {
    const end = polygon[(index + 1) % polygon.length];
    const length = distance(start, end);
    const along = plus([0, 0], minus(end, start), 1 / (length || 1));
    return { start, end, length, along, inward: [along[1], -along[0]] };
  });
}

/** The point of a segment that is nearest to another. @param {{start: Point, end: Point}} segment @param {Point} point */
export function nearestOn({ start, end }, point) {
  const way = minus(end, start);
  return plus(start, way, Math.min(Math.max(dot(minus(point, start), way) / (dot(way, way) || 1), 0), 1));
}

/** @template T @param {T[]} items @param {(item: T) => number} cost @returns {T | undefined} The cheapest, if it costs less than `most`. */
export function least(items, cost, most = Infinity) {
  return items.map((item) => ({ item, cost: cost(item) })).filter((each) => each.cost < most).sort((a, b) => a.cost - b.cost)[0]?.item;
}

/** @param {Point[]} polygon @param {Point} point */
export function contains(polygon, [x, z]) {
  const crossed = wallsOf(polygon).filter(({ start: [x0, z0], end: [x1, z1] }) => z0 > z !== z1 > z && x < x0 + ((z - z0) * (x1 - x0)) / (z1 - z0));
  return crossed.length % 2 === 1;
}

/** A point that is `right` of a piece's centre and `ahead` of it. @param {Pose} pose @param {number} right @param {number} ahead */
export const fromPiece = ({ center, yaw }, right, ahead) => plus(plus(center, heading(yaw + 90), right), heading(yaw), ahead);

/** @param {Pose} pose */
export const footprint = (pose, margin = 0) =>
  [[-1, -1], [-1, 1], [1, 1], [1, -1]].map(([x, z]) => fromPiece(pose, x * (pose.size[0] / 2 + margin), z * (pose.size[1] / 2 + margin)));

/**
 * How far to shift some corners along an axis, so that one is in line with a room or a wall's thickness from it.
 * @param {Point[]} corners @param {number} axis @param {Room[]} rooms @param {number} reach
 */
export function snapShift(corners, axis, rooms, reach) {
  const walls = rooms.flatMap((room) => wallsOf(room.polygon)).filter((wall) => Math.abs(wall.inward[axis]) > 0.9999);
  const shifts = corners.flatMap((corner) =>
    walls.flatMap((wall) => {
      const along = dot(minus(corner, wall.start), wall.along);
      const [inLine, behind] = [0, WALL].map((thickness) => wall.start[axis] - thickness * wall.inward[axis] - corner[axis]);
      return along > -0.02 && along < wall.length + 0.02 ? [behind] : [inLine, behind];
    }),
  );
  return least(shifts, Math.abs, reach);
}

/**
 * The pose, pushed flush against any wall that it is near and square to. With `turns`, its back first turns to the nearest wall.
 * @param {Pose} pose @param {Room[]} rooms @param {number} reach @param {boolean} turns @returns {Pose}
 */
export function snapToWalls(pose, rooms, reach, turns) {
  const room = rooms.find((each) => contains(each.polygon, pose.center));
  const walls = room ? wallsOf(room.polygon).filter((wall) => wall.length > 0.25) : [];
  // A piece in a corner keeps the wall that it has.
  const cost = (/** @type {Wall} */ wall) => distance(nearestOn(wall, pose.center), pose.center) - 0.25 * Math.max(dot(wall.inward, heading(pose.yaw)), 0) ** 9;
  const behind = turns ? least(walls, cost, pose.size[1] / 2 + reach) : undefined;
  const snapped = { ...pose, yaw: behind ? yawOf(behind.inward) : pose.yaw };
  for (const wall of walls) {
    const corners = footprint(snapped).map((corner) => minus(corner, wall.start));
    const [gaps, alongs] = [wall.inward, wall.along].map((way) => corners.map((corner) => dot(corner, way)));
    const isSquare = Math.abs(Math.sin((2 * (snapped.yaw - yawOf(wall.inward)) * Math.PI) / 180)) < 0.02;
    const isBefore = Math.max(...alongs) > 0.05 && Math.min(...alongs) < wall.length - 0.05 && dot(minus(snapped.center, wall.start), wall.inward) > 0;
    if (isSquare && isBefore && Math.min(...gaps) < reach) snapped.center = plus(snapped.center, wall.inward, GAP - Math.min(...gaps));
  }
  return snapped;
}

/** Whether a piece has its back to a wall. @param {Pose} pose @param {Room[]} rooms */
export function isAtAWall(pose, rooms) {
  const back = fromPiece(pose, 0, -pose.size[1] / 2);
  return rooms.some((room) => wallsOf(room.polygon).some((wall) => distance(nearestOn(wall, back), back) < 0.15));
}
