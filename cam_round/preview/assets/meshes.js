// The tool and the clamps as triangles. A corner is nine numbers: its place, normal and colour.

const TOOL_SIDES = 40;
const CUTTER = [0.25, 0.5, 0.95];
const SHANK = [0.72, 0.76, 0.81];
const CLAMP = [0.5, 0.54, 0.59];

/** Returns the triangles of a tool with its tip at a point. It is coloured as deep as it cuts. */
export function toolMesh(tool, tip, deepest) {
  const cutting = Math.max(tool.profile.at(-1)[1], deepest, 2 * tool.radius);
  const length = cutting + 4 * tool.radius;
  const outline = [...tool.profile, [tool.radius, cutting], [tool.radius, length], [0, length]];
  return outline.slice(1).flatMap((upper, index) => {
    const lower = outline[index];
    const colour = upper[1] > cutting ? SHANK : CUTTER;
    const [outward, upward] = [upper[1] - lower[1], lower[0] - upper[0]];
    const corner = ([radius, height], side) => {
      const angle = (2 * Math.PI * side) / TOOL_SIDES;
      const [x, y] = [Math.cos(angle), Math.sin(angle)];
      const place = [tip.x + radius * x, tip.y + radius * y, tip.z + height];
      return [...place, outward * x, outward * y, upward, ...colour];
    };
    return Array.from({ length: TOOL_SIDES }, (_, n) =>
      quad(corner(lower, n), corner(lower, n + 1), corner(upper, n + 1), corner(upper, n)),
    ).flat();
  });
}

/** Returns the triangles of a clamp, which stands on a table at the height `table`. */
export function clampMesh({ outline, height }, table) {
  const edges = outline.map((from, index) => [from, outline[(index + 1) % outline.length]]);
  const sides = edges.flatMap(([from, to]) => {
    const corner = (at, z) => [...at, z, to[1] - from[1], from[0] - to[0], 0, ...CLAMP];
    return quad(corner(from, table), corner(to, table), corner(to, height), corner(from, height));
  });
  const top = trapezoids(edges).flatMap((corners) =>
    quad(...corners.map((at) => [...at, height, 0, 0, 1, ...CLAMP])),
  );
  return [...sides, ...top];
}

/** Cuts a polygon, which need not be convex, into strips between the levels of its corners. */
function trapezoids(edges) {
  const levels = [...new Set(edges.map(([from]) => from[1]))].sort((a, b) => a - b);
  const crossing = ([[x0, y0], [x1, y1]], y) => [x0 + ((x1 - x0) * (y - y0)) / (y1 - y0), y];
  return levels.slice(1).flatMap((top, index) => {
    const bottom = levels[index];
    const middle = (bottom + top) / 2;
    const sides = edges
      .filter(([from, to]) => from[1] < middle !== to[1] < middle)
      .sort((a, b) => crossing(a, middle)[0] - crossing(b, middle)[0])
      .map((edge) => [crossing(edge, bottom), crossing(edge, top)]);
    return sides.flatMap((side, n) => (n % 2 ? [[...sides[n - 1], side[1], side[0]]] : []));
  });
}

function quad(a, b, c, d) {
  return [a, b, c, a, c, d].flat();
}
