// The colours of the stock and of the path, and their legends.
import { DEPTH_STEPS } from "./stock.js";

const TOP = "#ece1c9";
const FLOORS = ["#e0bf84", "#d3a062", "#b28f78", "#8ba0b5"]; // from the shallowest to the deepest
const FLOOR_CHANNELS = FLOORS.map(channels);
const THROUGH = "#2c333b";
const RAPID = "#7c8794";
const OPERATIONS =
  "#1f6fe0 #0a9150 #a23fd0 #00a3b4 #d6336c #6b8e00 #4b3fc4 #d97a00 #5ab0f5 #3fc79a #ee7fc0 #9c5a2a".split(
    " ",
  );
const FEEDS = "#2a5db0 #00a0a8 #43a52f #c9b100 #f07f00 #c4007a".split(" ");
const LOADS = [25, 50, 75, 90, 115]; // the top of each band but the last, in percent of a limit
const FILM = 0.02; // mm of floor that counts as none, as for loose pieces
const MOST_FLOORS = 6; // that the legend lists one by one
const EVEN = 0x00ff00ff; // every other channel of a pixel
const MOST_RANKS = 20 * OPERATIONS.length; // a rank is one byte

export function operationColour(index) {
  return OPERATIONS[index % OPERATIONS.length];
}

/** Returns the depth beyond which a cut goes through the stock. */
export function throughDepth({ thickness }) {
  return thickness === null ? Infinity : Math.max(thickness - FILM, FILM);
}

export function isThrough(program, depth) {
  return depth > throughDepth(program);
}

/** Returns the depths at which the operations end, in order. A through cut ends at the underside. */
function depthLevels({ moves, operations, thickness }) {
  const ends = operations.map(() => 0);
  for (const [move, index] of moves.operation.entries()) {
    ends[index] = Math.min(Math.max(ends[index], -moves.z1[move]), thickness ?? Infinity);
  }
  const sorted = ends.sort((a, b) => a - b);
  return sorted.filter((depth, index) => depth - (sorted[index - 1] ?? 0) > FILM);
}

/** The levels share the colours equally, so that floors close in depth still look different. */
function floorColour(levels, depth) {
  const next = levels.findIndex((level) => level > depth);
  const above = levels[next - 1] ?? 0;
  const rank = next < 0 ? levels.length : next + (depth - above) / (levels[next] - above);
  const share = Math.min(rank / Math.max(levels.length, 1.5), 0.9999) * (FLOORS.length - 1);
  const [from, to] = [0, 1].map((index) => FLOOR_CHANNELS[Math.floor(share) + index]);
  return from.map((channel, index) => Math.round(channel + (to[index] - channel) * (share % 1)));
}

/** Returns the legend of the stock's colours, as [CSS background, label, shape] rows. */
export function depthKeys(program) {
  const levels = depthLevels(program);
  const floors = levels.filter((depth) => !isThrough(program, depth));
  const colour = (depth) => `rgb(${floorColour(levels, depth)})`;
  const label = (depth) => `${program.short(depth)} ${program.units} deep`;
  const ramp = `linear-gradient(to right, ${floors.map(colour)})`;
  const keys =
    floors.length > MOST_FLOORS
      ? [[ramp, `${program.short(floors[0])} to ${label(floors.at(-1))}`, "ramp"]]
      : floors.map((depth) => [colour(depth), label(depth)]);
  return floors.length < levels.length ? [...keys, [THROUGH, "Through"]] : keys;
}

/** Each move's rank in `colours`, 0 to hide it; and the legend's [colour, label] pairs. */
export function colourPath(program, mode, hidden, showsRapids) {
  const { feed, operation, engagement, load } = program.moves;
  let keys = [];
  let classOf = (move) => operation[move] % MOST_RANKS;
  if (mode === "engagement") {
    const tops = program.bands.map(([top]) => top);
    keys = program.bands.map(([top, colour], i) => [colour, `${tops[i - 1] ?? 0}\u2013${top}°`]);
    classOf = (move) => bandOf(tops, Math.round(10 * engagement[move]) / 10);
  } else if (mode === "load") {
    const tops = [...LOADS, Infinity];
    keys = FEEDS.map((colour, i) => [
      colour,
      i < LOADS.length ? `${tops[i - 1] ?? 0}\u2013${tops[i]}%` : `over ${tops[i - 1]}%`,
    ]);
    classOf = (move) => bandOf(tops, 100 * load[move]);
  } else if (mode === "feed") {
    const bands = feedBands(program);
    const tops = bands.map((band) => band.top);
    const step = (FEEDS.length - 1) / Math.max(bands.length - 1, 1);
    keys = bands.map((band, index) => [FEEDS[Math.round(index * step)], band.label]);
    classOf = (move) => bandOf(tops, feed[move]);
  }
  const ranks = new Uint8Array(program.count);
  for (let move = 0; move < program.count; move++) {
    if (!hidden.has(operation[move])) ranks[move] = feed[move] ? 2 + classOf(move) : +showsRapids;
  }
  const own = keys.length
    ? keys.map(([colour]) => colour)
    : program.operations.map((_, i) => operationColour(i));
  return { ranks, keys, colours: packed([RAPID, RAPID, ...own]) };
}

function bandOf(tops, value) {
  let band = 0;
  while (band < tops.length - 1 && value > tops[band]) band++;
  return band;
}

/** A band for each feed, or for each run of them where there are more feeds than colours. */
function feedBands(program) {
  const feeds = [...new Set(program.moves.feed)].filter(Boolean).sort((a, b) => a - b);
  const count = Math.min(feeds.length, FEEDS.length);
  return Array.from({ length: count }, (_, band) => {
    const low = feeds[Math.floor((band * feeds.length) / count)];
    const top = feeds[Math.floor(((band + 1) * feeds.length) / count) - 1];
    const ends = new Set([program.short(low, 0), program.short(top, 0)]);
    return { top, label: [...ends].join("\u2013") };
  });
}

function channels(colour) {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

/** An opaque pixel for each depth of the stock's buffer. */
export function depthColours(program) {
  const table = new Uint8ClampedArray(4 * (DEPTH_STEPS + 2)).fill(255);
  const [levels, through] = [depthLevels(program), channels(THROUGH)];
  for (let step = 1; step < DEPTH_STEPS + 2; step++) {
    const depth = (step / DEPTH_STEPS) * program.deepest;
    table.set(isThrough(program, depth) ? through : floorColour(levels, depth), 4 * step);
  }
  table.set(channels(TOP));
  return new Int32Array(table.buffer);
}

/** Paints the stock, lit from the top left so that walls show, with the path on it. */
export function shade(image, stock, table, colours) {
  const { depths, inks } = stock.split(stock.shown);
  const { width, height } = image;
  const pixels = new Int32Array(image.data.buffer);
  const [dark, light] = packed(["#000000", "#ffffff"]);
  // Ramps and the flanks of tabs are less steep than this, and are shaded by depth alone.
  const wall = Math.min((1.8 * stock.perMillimetre) / stock.view.scale, DEPTH_STEPS / 12) | 0;
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const depth = depths[pixel];
      const beside = x && y ? depths[pixel - width - 1] : depth;
      let colour = table[depth];
      if (Math.abs(depth - beside) > wall && colour !== table[beside]) {
        colour = mix(colour, depth > beside ? dark : light, 70);
      }
      const ink = inks[pixel];
      pixels[pixel] = ink ? mix(colour, colours[ink >> 8], ink & 255) : colour;
    }
  }
}

/** Pixels, one for each colour. */
function packed(colours) {
  return new Int32Array(new Uint8Array(colours.flatMap((x) => [...channels(x), 255])).buffer);
}

/** A pixel `share` 256ths of the way to another. Two channels at a time, for speed. */
function mix(from, to, share) {
  const even = Math.imul(from & EVEN, 256 - share) + Math.imul(to & EVEN, share);
  const odd = Math.imul((from >> 8) & EVEN, 256 - share) + Math.imul((to >> 8) & EVEN, share);
  return ((even >> 8) & EVEN) | (odd & ~EVEN);
}
