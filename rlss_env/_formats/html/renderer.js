// Draws a house, and finds the thing at a pixel.

const SHADOW_SIDE = 2048, SUN = [-0.6, -1.53];

const isOverhead = thing => thing.kind != "piece" && thing.category.startsWith("ceiling");

// The dollhouse shows `only` one storey or all of them, and the `top` one that it shows has no ceilings.
const shownIn = ({ isInside, only, top, hasLowWalls }) => ({ thing }) =>
  isInside || ((!only || thing.storey == only) && !(thing.storey == top && (isOverhead(thing) || (hasLowWalls && thing.isHung))));

class Renderer {
  constructor(gl, house) {
    Object.assign(this, { gl, house, program: gl.createProgram(), places: {} });
    for (const [type, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    gl.vertexAttrib3f(3, 1, 1, 1);
    gl.uniform1i(this.at("shadows"), 1);
    gl.uniform1i(this.at("relief"), 2);
    gl.uniform3fv(this.at("toSun"), facing(...SUN).map(x => -x));
    this.castShadows("shadows");
  }

  at(name) {
    return this.places[name] ??= this.gl.getUniformLocation(this.program, name);
  }

  // A target of depths alone, or of colours with a depth buffer. It stays bound.
  target(side, depths) {
    const { gl } = this, frame = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, frame);
    gl.viewport(0, 0, side, side);
    if (depths) gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.TEXTURE_2D, depths, 0);
    for (const [slot, format] of depths ? [] : [[gl.COLOR_ATTACHMENT0, gl.RGBA8], [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24]]) {
      const buffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, side, side);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, slot, gl.RENDERBUFFER, buffer);
    }
    return frame;
  }

  // Nothing moves, so the furniture's shadows are drawn once. Each storey has its own, or it would darken those below.
  // With low walls it has `lowShadows`, which leave out what is hung.
  castShadows(name) {
    const { gl, house } = this, size = plus(house.high, house.low, -1), reach = Math.hypot(...size) / 2;
    const sun = new DOMMatrix().scale(1 / reach, 1 / reach, -1 / reach).multiply(viewFrom(plus(house.low, size, 0.5), ...SUN));
    const side = Math.floor(SHADOW_SIDE / Math.sqrt(Math.ceil(house.storeys.length / 3)));
    const [standIn, ...maps] = [1, ...house.storeys.map(() => side)].map(side => {
      const texture = gl.createTexture();
      gl.activeTexture(gl.TEXTURE1);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texStorage2D(gl.TEXTURE_2D, 1, gl.DEPTH_COMPONENT24, side, side);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
      return texture;
    });
    // A texture cannot be read while it is drawn to.
    for (const storey of house.storeys) storey[name] = standIn;
    house.storeys.forEach((storey, index) => {
      this.target(side, maps[index]);
      const casts = thing => thing.storey == storey && thing.kind == "piece" && !(thing.isHung && name == "lowShadows");
      this.draw(SHADOWS, sun, ({ thing, pbr }) => casts(thing) && pbr.baseColorFactor[3] == 1);
      storey[name] = maps[index];
    });
    gl.uniformMatrix4fv(this.at("sun"), false, sun.toFloat32Array());
  }

  draw(pass, camera, isShown, lowStorey) {
    const { gl } = this;
    gl.clearColor(...(pass == PICTURE ? [0.89, 0.92, 0.945] : [0, 0, 0]), 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    let storey, look;
    gl.uniform1i(this.at("pass"), pass);
    gl.uniformMatrix4fv(this.at("camera"), false, camera.toFloat32Array());
    for (const { array, indices, pbr, material, texture, relief, glow, thing, matrix, part } of this.house.draws.filter(isShown).filter(inSightOf(camera))) {
      if (thing.storey != storey) {
        storey = thing.storey;
        gl.activeTexture(gl.TEXTURE1);
        gl.bindTexture(gl.TEXTURE_2D, storey == lowStorey ? storey.lowShadows : storey.shadows);
        gl.activeTexture(gl.TEXTURE0);
        gl.uniform1f(this.at("ground"), storey.floor);
        gl.uniform1f(this.at("ceiling"), storey.floor + this.house.ceiling);
      }
      const isCut = storey == lowStorey && (thing.kind == "shell" ? thing.category != "railing" || ["wall_rail", "brackets"].includes(part) : thing.category == "curtain");
      gl[isCut || material.doubleSided || pass == SHADOWS ? "disable" : "enable"](gl.CULL_FACE);
      gl.bindVertexArray(array);
      gl.uniformMatrix4fv(this.at("model"), false, matrix);
      gl.uniform1i(this.at("number"), thing.number);
      gl.uniform1f(this.at("cut"), isCut ? storey.floor + this.house.lowWall : 1e9);
      if (material != look) {
        look = material;
        gl.activeTexture(gl.TEXTURE2);
        gl.bindTexture(gl.TEXTURE_2D, relief ?? null);
        gl.activeTexture(gl.TEXTURE0);
        gl.bindTexture(gl.TEXTURE_2D, texture ?? null);
        gl.uniform1i(this.at("textured"), texture ? 1 : 0);
        gl.uniform1i(this.at("hasRelief"), relief ? 1 : 0);
        gl.uniform1f(this.at("cutoff"), material.alphaCutoff ?? 0);
        gl.uniform4fv(this.at("color"), pbr.baseColorFactor);
        gl.uniform3fv(this.at("glow"), glow);
        gl.uniform2f(this.at("finish"), pbr.roughnessFactor, pbr.metallicFactor);
      }
      gl.drawElements(gl.TRIANGLES, indices.count, indices.componentType, indices.byteOffset);
    }
  }

  show(view) {
    const { camera, eye, isInside, top, hasLowWalls, chosen } = view, { gl } = this, lamps = new Float32Array(4 * MOST_LAMPS);
    // Lamps cast no shadows, so only those of the nearest lamp's room are lit.
    const distance = lamp => Math.hypot(...plus(eye, lamp.place, -1));
    const near = isInside ? this.house.lamps.filter(lamp => lamp.storey == top).sort((a, b) => distance(a) - distance(b)) : [];
    const lit = near.filter(lamp => lamp.room == near[0].room).slice(0, MOST_LAMPS);
    lit.forEach(({ place }, index) => lamps.set([...place.slice(0, 3), Math.min(place[3] / 110, 1)], 4 * index));
    if (hasLowWalls && !top.lowShadows) this.castShadows("lowShadows");
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, gl.canvas.width, gl.canvas.height);
    gl.uniform4fv(this.at("lamps"), lamps);
    gl.uniform3fv(this.at("eye"), eye);
    gl.uniform1i(this.at("chosen"), chosen?.number ?? 0);
    this.draw(PICTURE, camera, shownIn(view), hasLowWalls && top);
  }

  // The point (x, y) runs from -1 to 1 across the picture. It is blown up to fill a target of one pixel.
  thingAt(x, y, view) {
    const { camera, top, hasLowWalls } = view, { gl } = this, pixel = new Uint8Array(4);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.onePixel ??= this.target(1));
    gl.viewport(0, 0, 1, 1);
    const zoomed = new DOMMatrix().scale(500, 500).translate(-x, -y).multiply(camera);
    this.draw(NUMBERS, zoomed, shownIn(view), hasLowWalls && top);
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    return this.house.things[pixel[0] + (pixel[1] << 8) + (pixel[2] << 16) - 1];
  }
}
