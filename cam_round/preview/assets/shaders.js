// The WebGL programs of the 3D view. The view has no perspective, so all rays are parallel.

const SHADER_HEAD = `#version 300 es
precision highp float;
precision highp int;
uniform mat3 axes;   // the screen's right, its up, and the way to the eye
uniform vec3 centre; // the point in the middle of the screen
uniform vec3 extent; // half of the screen's width, of its height, and of the depth buffer's range
uniform vec3 light;  // the way to the lamp

vec3 lit(vec3 colour, vec3 normal, float sun) {
  float lamp = max(dot(normal, light), 0.0) * sun;
  return colour * (0.40 + 0.06 * normal.z + 0.20 * dot(normal, axes[2]) + 0.52 * lamp);
}
`;

// One triangle covers the screen. Each pixel follows its ray down through the map of depths, so
// the work depends on the screen's size and not on the program's, and walls stay upright.
export const STOCK_SHADERS = [
  `${SHADER_HEAD}
out vec2 onScreen;
void main() {
  onScreen = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
  gl_Position = vec4(onScreen, 0.0, 1.0);
}`,
  `${SHADER_HEAD}
uniform highp usampler2D depths, inks;
uniform sampler2D depthColours, pathColours, tabs;
uniform vec3 low, high; // the corners of the block that the map covers
uniform vec3 map;       // the map's centre, and its cells to the millimetre
uniform vec3 steps;     // millimetres to a step of depth, the step that is through, the last step
in vec2 onScreen;
out vec4 pixel;

const float MOST_STEPS = 600.0;
const vec3 WALL = vec3(0.98, 0.86, 0.68);
const vec3 TAB = vec3(1.0, 0.76, 0.05);

vec2 cellOf(vec2 at) {
  return (at - map.xy) * vec2(map.z, -map.z) + vec2(textureSize(depths, 0)) / 2.0;
}

ivec2 onMap(vec2 cell) {
  return clamp(ivec2(floor(cell)), ivec2(0), textureSize(depths, 0) - 1);
}

float cellHeight(vec2 cell) {
  return -steps.x * min(float(texelFetch(depths, onMap(cell), 0).r), steps.y);
}

float heightAt(vec2 at) {
  vec2 cell = cellOf(at) - 0.5, share = fract(cell);
  return mix(
    mix(cellHeight(cell), cellHeight(cell + vec2(1, 0)), share.x),
    mix(cellHeight(cell + vec2(0, 1)), cellHeight(cell + vec2(1, 1)), share.x), share.y);
}

vec2 slopeAt(vec2 at, float cells, int samples) {
  vec2 sum = vec2(0);
  for (int i = 0; i < samples; i++) {
    float angle = 6.2832 * float(i) / float(samples);
    vec2 way = vec2(cos(angle), sin(angle));
    sum += way * heightAt(at + way * cells / map.z);
  }
  return sum * 2.0 * map.z / (cells * float(samples));
}

// The share of the lamp that reaches a point past the walls round it.
float sunAt(vec3 point) {
  float sun = 1.0, reach = -point.z / light.z;
  for (float i = 1.0; i <= 10.0; i++) {
    float along = reach * i / 10.0 + 2.0 / map.z;
    vec3 at = point + light * along;
    sun = min(sun, 0.75 + 3.0 * (at.z - cellHeight(cellOf(at.xy))) / along);
  }
  return smoothstep(0.0, 0.75, sun);
}

vec3 colourAt(float depth) {
  int index = int(clamp(depth, 0.0, steps.z) + 0.5);
  return texelFetch(depthColours, ivec2(index & 255, index >> 8), 0).rgb;
}

vec3 surface(vec3 point) {
  vec2 cell = cellOf(point.xy), slope = slopeAt(point.xy, 1.0, 4);
  bool isWall = length(slope) > 4.0;
  if (!isWall) point.z = heightAt(point.xy);
  float depth = -point.z / steps.x;
  // A wall is jagged from cell to cell, so its direction is taken from farther round.
  if (isWall) slope = slopeAt(point.xy, 2.5, 12) + 2.0 * slopeAt(point.xy, 4.5, 16);
  vec3 normal = normalize(vec3(-slope, isWall ? 0.01 : 1.0));
  bool isTable = depth > steps.y - 1.0 && !isWall;
  vec3 colour = colourAt(isTable ? steps.y : min(depth, steps.y - 1.0));
  if (isWall) colour = WALL * (1.0 - 0.3 * point.z / low.z);
  float tab = texture(tabs, cell / vec2(textureSize(depths, 0))).a;
  if (!isWall && !isTable && depth > 1.0) colour = mix(colour, TAB, tab);
  float sun = depth > 1.0 ? sunAt(point + normal * 1.5 / map.z) : 1.0;
  colour = lit(colour, normal, mix(0.45, 1.0, sun));
  uint ink = isWall ? 0u : texelFetch(inks, onMap(cell), 0).r;
  return mix(colour, texelFetch(pathColours, ivec2(ink >> 8, 0), 0).rgb, float(ink & 255u) / 255.0);
}

void main() {
  vec3 origin = centre + axes * vec3(onScreen * extent.xy, 0.0), ray = -axes[2];
  ray += vec3(equal(ray, vec3(0))) * 1e-9;
  vec3 toLow = (low - origin) / ray, toHigh = (high - origin) / ray;
  vec3 entries = min(toLow, toHigh), exits = max(toLow, toHigh);
  float near = max(max(entries.x, entries.y), entries.z), far = min(min(exits.x, exits.y), exits.z);
  if (near > far) discard;
  vec3 point = origin + near * ray;
  if (near > entries.z && point.z < heightAt(point.xy)) {
    vec3 normal = -sign(ray) * (near == entries.x ? vec3(1, 0, 0) : vec3(0, 1, 0));
    pixel = vec4(lit(WALL, normal, 1.0), 1.0);
  } else {
    float count = clamp(ceil((far - near) * length(ray.xy) * map.z), 1.0, MOST_STEPS);
    float stride = (far - near) / count, slack = 0.25 * steps.x;
    bool isHit = point.z <= heightAt(point.xy) + slack;
    if (!isHit) {
      for (float i = 1.0; i <= count && !isHit; i++) {
        point = origin + (near + i * stride) * ray;
        isHit = point.z <= heightAt(point.xy) + slack;
      }
      // A ray that leaves by the underside has gone through a hole, and ends on the table.
      if (!isHit && far < exits.z) discard;
      for (int i = 0; i < 12; i++) {
        stride /= 2.0;
        vec3 before = point - stride * ray;
        if (before.z <= heightAt(before.xy) + slack) point = before;
      }
    }
    pixel = vec4(surface(point), 1.0);
  }
  gl_FragDepth = 0.5 - dot(point - centre, axes[2]) / (2.0 * extent.z);
}`,
];

// The tool and the clamps are triangles.
export const MESH_SHADERS = [
  `${SHADER_HEAD}
layout(location = 0) in vec3 corner;
layout(location = 1) in vec3 cornerNormal;
layout(location = 2) in vec3 cornerColour;
out vec3 normal, colour;
void main() {
  normal = cornerNormal;
  colour = cornerColour;
  gl_Position = vec4((corner - centre) * axes / extent * vec3(1, 1, -1), 1.0);
}`,
  `${SHADER_HEAD}
in vec3 normal, colour;
out vec4 pixel;
void main() {
  vec3 facing = normalize(dot(normal, axes[2]) < 0.0 ? -normal : normal);
  float gleam = pow(max(dot(facing.xy, normalize(light.xy + axes[2].xy * 1.5)), 0.0), 24.0);
  pixel = vec4(lit(colour, facing, 1.0) + 0.25 * gleam, 1.0);
}`,
];
