// Reads the GLB that RLSS writes, and puts it on the graphics card.

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), letter => letter.charCodeAt(0));
  const file = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  const length = new DataView(file).getUint32(12, true);
  const gltf = JSON.parse(new TextDecoder().decode(new Uint8Array(file, 20, length)));
  return [gltf, gltf.bufferViews.map(view => new Uint8Array(file, 28 + length + view.byteOffset, view.byteLength))];
}

async function textureOf(gl, png) {
  const image = await createImageBitmap(new Blob([png]), { premultiplyAlpha: "none" }), texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
  gl.generateMipmap(gl.TEXTURE_2D);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
  return texture;
}

function bufferOf(gl, target, bytes) {
  const buffer = gl.createBuffer();
  gl.bindBuffer(target, buffer);
  gl.bufferData(target, bytes, gl.STATIC_DRAW);
  return buffer;
}

async function loadHouse(gl, base64) {
  const [gltf, views] = await unpack(base64);
  const textures = await Promise.all((gltf.images ?? []).map(image => textureOf(gl, views[image.bufferView])));
  const buffers = gltf.bufferViews.map(({ target }, index) => target && bufferOf(gl, target, views[index]));
  const meshes = gltf.meshes.map(mesh => mesh.primitives.map(primitive => {
    const array = gl.createVertexArray(), indices = gltf.accessors[primitive.indices];
    gl.bindVertexArray(array);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffers[indices.bufferView]);
    ["POSITION", "NORMAL", "TEXCOORD_0", "COLOR_0", "TANGENT"].forEach((name, slot) => {
      const accessor = gltf.accessors[primitive.attributes[name]];
      if (!accessor) return;
      gl.bindBuffer(gl.ARRAY_BUFFER, buffers[accessor.bufferView]);
      gl.enableVertexAttribArray(slot);
      gl.vertexAttribPointer(slot, [3, 3, 2, 3, 4][slot], gl.FLOAT, false, 0, accessor.byteOffset);
    });
    const material = gltf.materials[primitive.material], pbr = material.pbrMetallicRoughness;
    const { min, max } = gltf.accessors[primitive.attributes.POSITION], relief = textures[material.normalTexture?.index];
    const texture = textures[pbr.baseColorTexture?.index], glow = material.emissiveFactor ?? [0, 0, 0];
    return { array, indices, pbr, material, texture, relief, glow, min, max, look: primitive.material, part: primitive.extras.part };
  }));
  const [scene] = gltf.scenes, house = { name: scene.name, ...scene.extras, things: [], draws: [], lamps: [], cameras: [] };
  const visit = (node, outer, thing) => {
    const matrix = outer.multiply(matrixOf(node)), light = node.extensions?.KHR_lights_punctual.light;
    for (const primitive of meshes[node.mesh] ?? []) {
      house.draws.push({ ...primitive, thing, matrix: matrix.toFloat32Array(), ball: ballAround(primitive, matrix) });
    }
    if (light !== undefined) {
      const { intensity } = gltf.extensions.KHR_lights_punctual.lights[light];
      house.lamps.push({ room: thing.room, storey: thing.storey, place: [matrix.m41, matrix.m42, matrix.m43, intensity] });
    }
    for (const child of node.children ?? []) visit(gltf.nodes[child], matrix, thing);
  };
  const groups = house.storeys.length > 1 ? scene.nodes.map(index => gltf.nodes[index].children) : [scene.nodes];
  groups.forEach((group, index) => {
    for (const node of group.map(child => gltf.nodes[child])) {
      if (node.camera !== undefined) house.cameras.push(matrixOf(node));
      else {
        house.things.push({ id: node.name, number: house.things.length + 1, ...node.extras, storey: house.storeys[index] });
        visit(node, new DOMMatrix(), house.things.at(-1));
      }
    }
  });
  house.sizes.forEach((size, index) => house.things[index].size = size ?? undefined);
  for (const index of house.hung) house.things[index].isHung = true;
  for (const index of house.carried) house.things[index].isCarried = true;
  // Glass is drawn last, over what lies behind it.
  // Equal materials are drawn together, which saves calls.
  house.draws.sort((a, b) => b.pbr.baseColorFactor[3] - a.pbr.baseColorFactor[3] || a.look - b.look);
  return house;
}
