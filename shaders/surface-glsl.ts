// The surface shader for WebGL 2. It follows the WGSL in surface.ts, which has the explanations.
import { LOOK, MAP_ENTRIES, NO_VALUE, STYLE_MEMBERS } from "./surface.js";

const TYPES = { 1: "float", 3: "vec3", 4: "vec4", 16: "mat4" };
const members = Object.entries(STYLE_MEMBERS).map(([name, floats]) => `${TYPES[floats]} ${name};`);

const head = (direction: "in" | "out"): string => `#version 300 es
precision highp float;
layout(std140) uniform Style { ${members.join(" ")} } style;
centroid ${direction} float value;
centroid ${direction} vec3 normal;
${direction} vec3 sides;
// The same at all three corners. Flat varyings are slow where WebGL runs on Metal or Direct3D.
centroid ${direction} vec3 edges;
centroid ${direction} vec4 outlines;`;

export const VERTEX_GLSL = `${head("out")}
layout(location = 0) in vec4 place;
layout(location = 1) in vec4 facing;

void main() {
  int flags = int(facing.w);
  ivec3 kinds = (ivec3(flags) >> ivec3(0, 2, 4)) & 3;
  gl_Position = style.matrix * vec4(place.xyz, 1.0);
  gl_Position.z = 2.0 * (gl_Position.z - style.lift) - 1.0;
  value = place.w;
  normal = facing.xyz;
  sides = vec3(equal(ivec3(gl_VertexID % 3), ivec3(2, 0, 1)));
  edges = vec3(equal(kinds, ivec3(1))) * style.edges * ${LOOK.edgeStrength};
  outlines = vec4(vec3(equal(kinds, ivec3(2))) * ${LOOK.outlineStrength}, float(flags >= ${NO_VALUE}));
}`;

export const FRAGMENT_GLSL = `${head("in")}
uniform sampler2D colours;
out vec4 result;

void main() {
  int entry = int(clamp(value * ${MAP_ENTRIES}.0, 0.0, ${MAP_ENTRIES - 1}.0));
  vec3 colour = mix(texelFetch(colours, ivec2(entry, 0), 0).rgb, vec3(${LOOK.noValue}), outlines.w);
  colour = mix(colour, style.paint.rgb, style.paint.a);
  float ink = mix(${LOOK.ink}, smoothstep(${LOOK.inkTurns}, dot(colour, vec3(${LOOK.luminance}))));

  float size = length(normal);
  float lit = max(dot(normal, style.light) * sign(dot(normal, style.toward)) / max(size, 1e-6), 1e-3);
  if (size > 1e-6) colour = colour * mix(${LOOK.ambient}, 1.0, lit) + (1.0 - colour) * ${LOOK.sheen} * pow(lit, 6.0);

  vec3 heights = inversesqrt(max(dFdx(sides) * dFdx(sides) + dFdy(sides) * dFdy(sides), 1e-12));
  vec3 cover = clamp(${LOOK.halfWidth} * style.pixelRatio + 0.5 - abs(sides) * heights, 0.0, 1.0);
  float fade = smoothstep(${LOOK.fade}, max(heights.x, max(heights.y, heights.z)) / style.pixelRatio);
  vec3 lines = cover * (edges * fade + outlines.xyz);
  result = vec4(mix(colour, vec3(ink), max(lines.x, max(lines.y, lines.z))), 1.0) * style.opacity;
}`;
