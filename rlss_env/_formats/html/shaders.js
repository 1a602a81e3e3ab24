// One program draws the picture, the shadows and the numbers of things. `pass` says which.

const [PICTURE, SHADOWS, NUMBERS, MOST_LAMPS] = [0, 1, 2, 4];

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec3 paint;
layout(location = 4) in vec4 tangent;
uniform mat4 camera, model;
out vec4 along;
out vec3 point, outward, tint;
out vec2 place;
void main() {
  point = (model * vec4(position, 1)).xyz;
  outward = mat3(model) * normal;
  along = vec4(mat3(model) * tangent.xyz, tangent.w);
  place = uv;
  tint = paint;
  gl_Position = camera * vec4(point, 1);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform int pass, number, chosen, textured, hasRelief;
uniform vec4 color, lamps[${MOST_LAMPS}];
uniform vec3 eye, glow, toSun;
uniform vec2 finish;
uniform float cut, ground, ceiling, cutoff;
uniform mat4 sun;
uniform sampler2D image, relief;
uniform highp sampler2DShadow shadows;
in vec3 point, outward, tint;
in vec2 place;
in vec4 along;
out vec4 pixel;

// The share of the sky that is seen from here. The taps spread over a wide disc, which softens the shadows.
float openness(vec3 n) {
  float sum = 0.;
  for (int i = 0; i < 16; i++) {
    float radius = .11 * (float(i) + .5) / 16., angle = 2.39996 * float(i);
    vec3 step = radius * vec3(cos(angle), 0, sin(angle));
    vec3 tap = point + step + n * (.012 + radius * (1.1 - abs(n.y)));
    sum += texture(shadows, (sun * vec4(tap, 1)).xyz * .5 + .5);
  }
  return sum / 16.;
}

void main() {
  if (point.y > cut || (cutoff > 0. && texture(image, place).a < cutoff)) discard;
  pixel = vec4(number & 255, (number >> 8) & 255, number >> 16, 255) / 255.;
  if (pass != ${PICTURE}) return;
  vec3 base = color.rgb * tint * (textured == 1 ? pow(texture(image, place).rgb, vec3(2.2)) : vec3(1));
  vec3 n = normalize(gl_FrontFacing ? outward : -outward), v = normalize(eye - point);
  float open = openness(n), sharpness = 2. / pow(max(finish.x, .2), 4.);
  if (hasRelief == 1) n = normalize(mat3(along.xyz, along.w * cross(n, along.xyz), n) * (2. * texture(relief, place).xyz - 1.));
  vec3 r = reflect(-v, n);
  float corner = 1. - .14 * (1. - abs(n.y)) * (exp(-4. * abs(point.y - ground)) + exp(-4. * abs(ceiling - point.y)));
  vec3 light = vec3(.5 + .05 * n.y + .07 * n.x + .035 * n.z) * (.6 + .4 * max(open, -n.y)) * corner;
  light += vec3(.36, .35, .33) * max(dot(n, toSun), 0.) * open;
  for (int i = 0; i < ${MOST_LAMPS}; i++) {
    vec3 way = lamps[i].xyz - point;
    light += vec3(1, .9, .78) * lamps[i].w * (.3 + .7 * max(dot(n, normalize(way)), 0.)) / (2. + dot(way, way));
  }
  float shine = pow(max(dot(r, toSun), 0.), sharpness) * (1. - finish.x) * open * .25;
  vec3 shaded = base * mix(light, vec3(.55 + .25 * r.y + .12 * sin(5. * r.x)), finish.y) + shine + glow * (textured == 1 ? base : vec3(1));
  // Through the cut of a low wall one sees its inside.
  if (!gl_FrontFacing && cut < ceiling) shaded = vec3(.05);
  if (number == chosen) shaded = mix(shaded, vec3(1, .45, .05), .4);
  pixel = vec4(pow(1.35 * shaded / (1. + .4 * shaded), vec3(1. / 2.2)), color.a);
}`;
