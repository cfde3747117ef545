// The stock and the path in one view, cut pixel by pixel from the program's moves.
import { cutLevel, cutSloped, drawLine } from "./raster.js";

export const DEPTH_STEPS = 65000; // from the stock top to the deepest cut
const CHORD_ERROR = 0.15; // pixels
const THINNEST_TOOL = 0.6; // pixels of radius; a thinner cut would fall between pixels
const MOST_SNAPSHOTS = 20;

export class Stock {
  /** `view` has a centre, pixels to the millimetre and a size. `ranks` colours each move. */
  constructor(program, view, ranks) {
    Object.assign(this, { program, view, ranks });
    this.pixels = view.width * view.height;
    this.perMillimetre = DEPTH_STEPS / (program.deepest || 1);
    this.whole = new Uint16Array(2 * this.pixels); // depths, then inks, after `done` moves
    this.shown = new Uint16Array(2 * this.pixels); // the same, with the move that is under way
    this.done = 0;
    // Cutting cannot be undone, so going back starts from a copy. One is kept every `spacing` ms.
    this.snapshots = [];
    this.spacing = 6;
    this.unsaved = 0;
    this.ends = [0, 1].map(() => ({ x: 0.5, y: 0.5, z: 0.5 }));
  }

  /** Works towards a place until a deadline. True if `shown` now holds that place. */
  seek(place, deadline) {
    const target = Math.floor(place);
    const nearest = this.snapshots.findLast((snapshot) => snapshot.done <= target);
    if (this.done > target || nearest?.done > this.done) {
      if (nearest) this.whole.set(nearest.data);
      else this.whole.fill(0);
      this.done = nearest?.done ?? 0;
    }
    const layers = this.split(this.whole);
    for (let before = performance.now(); this.done < target; ) {
      const stop = Math.min(this.done + 32, target);
      for (; this.done < stop; this.done++) this.run(layers, this.done, 1);
      const now = performance.now();
      this.remember(now - before);
      before = performance.now();
      if (now > deadline && this.done < target) return false;
    }
    this.shown.set(this.whole);
    if (place > target) this.run(this.split(this.shown), target, place - target);
    return true;
  }

  split(data) {
    return { depths: data.subarray(0, this.pixels), inks: data.subarray(this.pixels) };
  }

  remember(milliseconds) {
    if (this.done <= this.snapshots.at(-1)?.done) return;
    this.unsaved += milliseconds;
    if (this.unsaved < this.spacing) return;
    this.unsaved = 0;
    this.snapshots.push({ done: this.done, data: this.whole.slice() });
    if (this.snapshots.length > MOST_SNAPSHOTS) {
      this.snapshots = this.snapshots.filter((_, index) => index % 2);
      this.spacing *= 2;
    }
  }

  /** Cuts and draws the first `share` of a move. */
  run({ depths, inks }, move, share) {
    const { x0, y0, z0, x1, y1, z1, length, sweep, feed, operation } = this.program.moves;
    const { x, y, width, height, scale, weight } = this.view;
    const tool = this.program.operations[operation[move]];
    const radius = Math.max(tool.radius * scale, THINNEST_TOOL);
    const reach = length[move] * scale + radius + 2;
    if (Math.abs(x0[move] - x) * scale > width / 2 + reach) return;
    if (Math.abs(y0[move] - y) * scale > height / 2 + reach) return;
    const cuts = feed[move] > 0 && Math.min(z0[move], z1[move]) < 0;
    const profile = this.scaledProfile(tool, radius);
    const last = move - 1;
    const follows = x1[last] === x0[move] && y1[last] === y0[move] && z1[last] === z0[move];
    let joined = follows && feed[last] > 0 && operation[last] === operation[move];
    const bow = (Math.abs(sweep[move]) * length[move] * scale) / 8;
    const chords = Math.max(Math.ceil(Math.sqrt(bow / CHORD_ERROR)), 1);
    for (let chord = 0; chord < share * chords; chord++) {
      const a = this.project(move, chord / chords, this.ends[0]);
      const b = this.project(move, Math.min((chord + 1) / chords, share), this.ends[1]);
      if (Math.min(a.x, b.x) > width + radius || Math.max(a.x, b.x) < -radius - 1) continue;
      if (cuts && a.z === b.z && !profile) cutLevel(depths, width, height, a, b, radius, joined);
      else if (cuts) cutSloped(depths, width, height, a, b, radius, profile);
      if (this.ranks[move])
        drawLine(inks, width, height, a, b, this.ranks[move], weight, !feed[move]);
      joined = true;
    }
  }

  /** Returns a tool's profile in pixels and steps of depth, or null if its end is flat. */
  scaledProfile(tool, radius) {
    if (!tool.profile.at(-1)[1]) return null;
    const scale = radius / tool.radius;
    return tool.profile.map(([out, up]) => [out * scale, up * this.perMillimetre]);
  }

  project(move, share, point) {
    const { x, y, width, height, scale } = this.view;
    this.program.locate(move, share, point);
    point.x = (point.x - x) * scale + (width - 1) / 2;
    point.y = (y - point.y) * scale + (height - 1) / 2;
    point.z *= -this.perMillimetre;
    return point;
  }

  /** How deep the stock is cut at a point, in millimetres. Undefined outside the view. */
  depthAt(atX, atY) {
    const { x, y, width, height, scale } = this.view;
    const column = Math.floor((atX - x) * scale + width / 2);
    const row = Math.floor((y - atY) * scale + height / 2);
    if (column < 0 || column >= width || row < 0 || row >= height) return undefined;
    return this.shown[row * width + column] / this.perMillimetre;
  }
}
