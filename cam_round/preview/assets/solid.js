// The 3D view of one part: the block of stock, which part of it to cut, and what a pixel shows.
import { throughDepth } from "./colours.js";
import { clampMesh, toolMesh } from "./meshes.js";
import { sharedRenderer } from "./renderer.js";
import { DEPTH_STEPS } from "./stock.js";

const MOST_CELLS = 1.6e6; // in the map of depths
const LONGEST_MAP = 2048; // cells; every WebGL 2 takes a texture of this size
const MOST_DRAWN = 2.2e6; // pixels
const SPARE = 0.2; // of the view's size is cut beyond each side, so that it can move a little
const LAMP = [-0.68, -0.2, 0.705]; // to the right, away from the eye, and up

export class Solid {
  /** `size` is that of the stock where the job does not give one. */
  constructor(program, size, depthColours) {
    const { deepest, thickness, stockBox, clamps } = program;
    this.program = program;
    this.box = stockBox ?? [-size[0] / 2, -size[1] / 2, size[0] / 2, size[1] / 2];
    this.table = -(thickness ?? Math.max(1.3 * deepest, deepest + 1));
    this.clamps = clamps.flatMap((clamp) => clampMesh(clamp, this.table));
    this.depthColours = colourTexture(depthColours);
    this.corners = [
      ...cornersOf(this.box).flatMap((at) => [0, this.table].map((z) => [...at, z])),
      ...clamps.flatMap(({ outline, height }) =>
        outline.flatMap((at) => [height, this.table].map((z) => [...at, z])),
      ),
    ];
  }

  /** Returns the box of the stock that a camera can see, with `spare` of its size round it. */
  boxInView(camera, spare) {
    const { width, height } = camera;
    const screen = [-spare * width, -spare * height, (1 + spare) * width, (1 + spare) * height];
    const points = [0, this.table].flatMap((z) =>
      cornersOf(screen).map((pixel) => camera.point(...pixel, z)),
    );
    return [Math.min, Math.max].flatMap((most) =>
      [0, 1].map((axis) => {
        const value = most(...points.map((point) => point[axis]));
        return Math.min(Math.max(value, this.box[axis]), this.box[axis + 2]);
      }),
    );
  }

  /** Returns the view in which to cut the stock. A large sheet gets finer as the camera nears. */
  view(camera) {
    const box = this.boxInView(camera, SPARE);
    const [across, up] = [box[2] - box[0], box[3] - box[1]];
    const finest = Math.min(Math.sqrt(MOST_CELLS / (across * up)), 2 * camera.scale * pixelRatio());
    const scale = Math.min(finest, (LONGEST_MAP - 1) / Math.max(across, up));
    const [width, height] = [across, up].map((side) => Math.max(Math.ceil(side * scale), 1));
    const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    return { x, y, scale, width, height, box, weight: Math.max(scale / camera.scale, 1) };
  }

  /** Returns whether a view that is already cut still serves a camera that has moved. */
  serves(view, camera) {
    const covers = this.boxInView(camera, 0).every((side, index) =>
      index < 2 ? side >= view.box[index] : side <= view.box[index],
    );
    const finer = this.view(camera).scale / view.scale;
    return covers && finer < 1.25 && finer > 0.5;
  }

  /** Takes the stock as it is now cut. `tabs` is a Path2D of those to colour, if there are any. */
  paint(stock, pathColours, tabs) {
    const { width, height } = stock.view;
    const { depths, inks } = stock.split(stock.shown);
    const isSame = stock === this.stock && tabs === this.tabs;
    this.textures = {
      depths: { width, height, data: depths },
      inks: { width, height, data: inks },
      depthColours: this.depthColours,
      pathColours: colourTexture(pathColours),
      tabs: isSame ? this.textures.tabs : tabTexture(stock.view, tabs),
    };
    Object.assign(this, { stock, tabs });
  }

  /** Gives up the buffers. */
  forget() {
    this.stock = this.textures = null;
  }

  /** Returns a canvas with the picture. The tool is at `place`, or left out if that is null. */
  draw(renderer, camera, place, showsClamps) {
    const { program, stock } = this;
    const { x, y, scale, box } = stock.view;
    const [right] = camera.axes;
    let triangles = showsClamps ? this.clamps : [];
    if (place !== null) {
      const move = program.moveAt(place);
      const tool = program.operations[program.moves.operation[move]];
      const tip = program.locate(move, place - move);
      triangles = triangles.concat(toolMesh(tool, tip, program.deepest));
    }
    const far = Math.max(...this.corners.map((corner) => Math.hypot(...corner)));
    const through = Math.floor(throughDepth(program) * stock.perMillimetre) + 1;
    const uniforms = {
      axes: camera.axes,
      centre: [camera.x, camera.y, 0],
      extent: [
        ...[camera.width, camera.height].map((side) => side / 2 / camera.scale),
        2 * (far + Math.hypot(camera.x, camera.y)) + 500,
      ],
      light: [
        LAMP[0] * right[0] - LAMP[1] * right[1],
        LAMP[0] * right[1] + LAMP[1] * right[0],
        LAMP[2],
      ],
      low: [box[0], box[1], this.table],
      high: [box[2], box[3], 0],
      map: [x, y, scale],
      steps: [1 / stock.perMillimetre, Math.min(through, 2 * DEPTH_STEPS), DEPTH_STEPS + 1],
    };
    const fine = Math.min(pixelRatio(), Math.sqrt(MOST_DRAWN / (camera.width * camera.height)));
    const size = [camera.width, camera.height].map((side) => Math.round(side * fine));
    return renderer.draw(...size, this.textures, uniforms, triangles);
  }

  /** Returns [x, y, depth] of the stock that a pixel shows, or null if it shows none. */
  pick(camera, pixel) {
    const { stock, box, table } = this;
    const [top, bottom] = [0, table].map((z) => camera.point(...pixel, z));
    const cells = Math.hypot(top[0] - bottom[0], top[1] - bottom[1]) * stock.view.scale;
    const count = Math.max(Math.ceil(2 * cells), 1);
    for (let step = 0; step <= count; step++) {
      const reached = (-table * step) / count;
      const [x, y] = camera.point(...pixel, -reached);
      if (x < box[0] || y < box[1] || x > box[2] || y > box[3]) continue;
      const cut = stock.depthAt(x, y);
      if (cut <= reached || (step === count && cut !== undefined)) {
        // If the ray was below this surface a step ago, it has met a wall and not a floor.
        const depth = cut < reached + (2 * table) / count ? reached : cut;
        return [...camera.point(...pixel, Math.max(-depth, table)), depth];
      }
    }
    return null;
  }
}

/** Returns how many pixels to draw for each CSS pixel. More smooth the edges, but take time. */
function pixelRatio() {
  return Math.max(devicePixelRatio, sharedRenderer()?.isSoftware ? 1 : 1.5);
}

function cornersOf([left, bottom, right, top]) {
  return [left, right].flatMap((x) => [bottom, top].map((y) => [x, y]));
}

/** Returns packed pixels as a texture with rows of 256. */
function colourTexture(pixels) {
  const height = Math.ceil(pixels.length / 256);
  const padded = new Int32Array(256 * height);
  padded.set(pixels);
  return { width: 256, height, data: new Uint8Array(padded.buffer) };
}

function tabTexture({ x, y, scale, width, height }, tabs) {
  if (!tabs) return new ImageData(1, 1);
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  pen.transform(scale, 0, 0, -scale, width / 2 - x * scale, height / 2 + y * scale);
  pen.fill(tabs);
  return pen.getImageData(0, 0, width, height);
}
