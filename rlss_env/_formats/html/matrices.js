// Vectors are arrays of three numbers. Matrices are DOMMatrix objects.

const plus = (a, b, factor = 1) => a.map((x, i) => x + b[i] * factor);
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

// The direction of a heading, clockwise from the plan's north, tilted up by `pitch`.
const facing = (yaw, pitch) => [Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch), -Math.cos(yaw) * Math.cos(pitch)];

function viewFrom(eye, yaw, pitch) {
  const degrees = 180 / Math.PI;
  const turned = new DOMMatrix().rotateAxisAngle(1, 0, 0, -pitch * degrees).rotateAxisAngle(0, 1, 0, yaw * degrees);
  return turned.translate(-eye[0], -eye[1], -eye[2]);
}

function perspective(angle, aspect, near, far) {
  const f = 1 / Math.tan(angle / 2), depth = near - far;
  return new DOMMatrix([f / aspect, 0, 0, 0, 0, f, 0, 0, 0, 0, (far + near) / depth, -1, 0, 0, 2 * far * near / depth, 0]);
}

function matrixOf({ matrix, translation = [0, 0, 0], rotation: [x, y, z, w] = [0, 0, 0, 1] }) {
  const degrees = 360 / Math.PI * Math.acos(clamp(w, -1, 1));
  return matrix ? new DOMMatrix(matrix) : new DOMMatrix().translate(...translation).rotateAxisAngle(x, y, z, degrees);
}
