// One part's moves, as playback.py packs them. Lengths are millimetres from the stock's centre.
// A place in the program is a number of moves: 2.5 is halfway through the third.

const MM_PER_INCH = 25.4;

export async function loadProgram(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Program(await new Response(stream).arrayBuffer());
}

class Program {
  constructor(buffer) {
    const size = new DataView(buffer).getUint32(0, true);
    Object.assign(this, JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, size))));
    const column = (index) =>
      new Float32Array(buffer, 4 + size + 4 * index * this.count, this.count);
    this.moves = Object.fromEntries(this.columns.map((name, index) => [name, column(index)]));
    this.lines = this.texts.map((text) => text.split(/\r?\n/));
    this.clock = new Float64Array(this.count + 1);
    for (let i = 0; i < this.count; i++) this.clock[i + 1] = this.clock[i] + this.moves.seconds[i];
    this.duration = this.clock[this.count];
  }

  /** The move that is under way at a place, or that has just ended there. */
  moveAt(place) {
    return Math.max(Math.ceil(place) - 1, 0);
  }

  timeAt(place) {
    const move = this.moveAt(place);
    return this.clock[move] + (place - move) * this.moves.seconds[move];
  }

  placeAt(time) {
    if (time <= 0) return 0;
    if (time >= this.duration) return this.count;
    let [low, high] = [0, this.count];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.clock[middle] <= time) low = middle;
      else high = middle;
    }
    return low + (time - this.clock[low]) / this.moves.seconds[low];
  }

  /** Fills `point` with where the tool's tip is, a share of the way along a move. */
  locate(move, share, point = {}) {
    const { x0, y0, z0, x1, y1, z1, heading, length, sweep } = this.moves;
    point.z = share === 1 ? z1[move] : z0[move] + share * (z1[move] - z0[move]);
    if (share === 1) {
      point.x = x1[move];
      point.y = y1[move];
    } else if (sweep[move] === 0 || share === 0) {
      point.x = x0[move] + share * (x1[move] - x0[move]);
      point.y = y0[move] + share * (y1[move] - y0[move]);
    } else {
      const half = (share * sweep[move]) / 2;
      const chord = (share * length[move] * Math.sin(half)) / half;
      point.x = x0[move] + chord * Math.cos(heading[move] + half);
      point.y = y0[move] + chord * Math.sin(heading[move] + half);
    }
    return point;
  }

  /** A length in the program's units, with the decimals that a control's display has. */
  fixed(mm) {
    const text = this.units === "in" ? (mm / MM_PER_INCH).toFixed(4) : mm.toFixed(3);
    return text.replace(/^-(?=[0.]+$)/, "");
  }

  /** A length or a feed in the program's units, without trailing zeros. */
  short(mm, decimals = 2) {
    return String(Number((mm / this.unit).toFixed(decimals + (this.units === "in"))));
  }

  get unit() {
    return this.units === "in" ? MM_PER_INCH : 1;
  }
}
