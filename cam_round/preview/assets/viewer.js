// One part's simulation: its controls, and the frames that answer them.
import { Camera } from "./camera.js";
import { colourPath, depthColours, shade } from "./colours.js";
import { Overlay } from "./overlay.js";
import { Panel } from "./panel.js";
import { sharedRenderer } from "./renderer.js";
import { Solid } from "./solid.js";
import { Stock } from "./stock.js";

const MOST_PIXELS = 1.1e6; // in the stock's buffer, which is shaded whole for each frame
const FRAME_WORK = 40; // milliseconds of cutting before the page gets a turn
const STOCK_MARGIN = 0.03; // of its size, round what the job needs
const CLOSE_UP = 24; // tool radii across the view of a message's place
const SPEEDS = [1, 5, 20, 100, 500, 2000];

export class Viewer {
  constructor(root, program, warnings) {
    Object.assign(this, { root, program, place: program.count, isPlaying: false, isAwake: true });
    this.hidden = new Set(); // the operations whose path is switched off
    this.panel = new Panel(root, program);
    this.overlay = new Overlay(program, warnings);
    this.depthColours = depthColours(program);
    this.canvas = this.find(".stock");
    this.bitmap = document.createElement("canvas");
    this.margin = STOCK_MARGIN * Math.max(...program.size);
    this.size = program.size.map((side) => side + 2 * this.margin);
    this.solid = new Solid(program, this.size, this.depthColours);
    this.camera = new Camera(this.canvas, this.size, () => this.follow());
    this.connectTransport();
    this.connectView();
    this.setView(Boolean(sharedRenderer()));
    this.camera.resize();
  }

  find(query) {
    return this.root.querySelector(query);
  }

  on(query, type, act) {
    this.find(query).addEventListener(type, act);
  }

  connectTransport() {
    const { program } = this;
    const slider = this.find(".slider");
    this.on(".slider", "input", () =>
      this.go(program.placeAt((slider.value / slider.max) * program.duration)),
    );
    this.on(".play", "click", () => this.play(!this.isPlaying));
    this.on(".back", "click", () => this.step(-1));
    this.on(".forward", "click", () => this.step(1));
    const usual = SPEEDS.find((speed) => program.duration / speed < 90) ?? SPEEDS.at(-1);
    for (const speed of SPEEDS) {
      this.find(".speed").add(new Option(`${speed}×`, speed, false, speed === usual));
    }
    const keys = {
      " ": () => this.play(!this.isPlaying),
      ",": () => this.step(-1),
      ".": () => this.step(1),
      Home: () => this.go(0),
      End: () => this.go(program.count),
    };
    this.on(".stock", "keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      keys[event.key]?.();
      if (event.key in keys || this.camera.press(event)) event.preventDefault();
    });
  }

  connectView() {
    const toggle = (set, item, isOn) => (isOn ? set.delete(item) : set.add(item));
    this.panel.listOperations(
      (index, isOn) => {
        toggle(this.hidden, index, isOn);
        this.recolour();
      },
      (index) => this.go(this.program.moves.operation.indexOf(index) + 1),
    );
    this.panel.listMarks(this.overlay.marks, (kind, isOn) => {
      toggle(this.overlay.hidden, kind, isOn);
      this.areMarksDrawn = false;
      this.request();
    });
    this.on(".mode", "change", () => {
      this.isModeChosen = true;
      this.recolour();
    });
    this.on(".in-3d", "click", () => this.setView(true));
    this.on(".from-above", "click", () => this.setView(false));
    this.on(".shows-tool", "change", () => this.request());
    this.on(".rapids", "change", () => this.recolour());
    this.on(".zoom-in", "click", () => this.camera.zoom(1.6));
    this.on(".zoom-out", "click", () => this.camera.zoom(1 / 1.6));
    this.on(".fit", "click", () => this.camera.fit());
    this.on(".stock", "pointermove", (event) => this.probe([event.offsetX, event.offsetY]));
    this.on(".stock", "pointerdown", (event) => this.probe([event.offsetX, event.offsetY]));
    this.on(".stock", "pointerleave", (event) => event.pointerType === "touch" || this.probe(null));
  }

  /** Shows the stock in 3D or from above. Without WebGL there is no choice. */
  setView(is3d) {
    Object.assign(this, { is3d, painted: null });
    this.root.classList.toggle("solid", is3d);
    for (const [query, isOn] of Object.entries({ ".in-3d": is3d, ".from-above": !is3d })) {
      this.find(query).setAttribute("aria-pressed", isOn);
      this.find(query).style.display = sharedRenderer() ? "" : "none";
    }
    const drag = is3d ? "Drag to turn, and with Shift to pan." : "Drag to pan.";
    this.find(".how-to-drag").textContent = drag;
    // The path would hide the shape that the 3D view is there to show.
    if (!this.isModeChosen) this.find(".mode").value = is3d ? "none" : "operation";
    // The drawing lies on the stock's top, so in 3D it would float above the floors.
    const drawing = this.find("[data-kind=outline] input");
    if (drawing.checked === is3d) drawing.click();
    this.solid.forget();
    this.recolour();
    this.camera.setCorners(is3d ? this.solid.corners : null);
  }

  /** The camera has moved. In 3D, the stock is cut again only if more or finer is needed. */
  follow() {
    if (this.is3d && this.stock && this.solid.serves(this.stock.view, this.camera)) {
      this.areMarksDrawn = false;
      this.request();
    } else this.reset();
  }

  go(place) {
    this.play(false);
    this.place = Math.min(Math.max(place, 0), this.program.count);
    this.request();
  }

  step(direction) {
    this.go(direction > 0 ? Math.floor(this.place) + 1 : Math.ceil(this.place) - 1);
  }

  play(isPlaying) {
    if (isPlaying && this.place === this.program.count) this.place = 0;
    Object.assign(this, { isPlaying, lastTick: performance.now() });
    this.find(".play").textContent = isPlaying ? "Pause" : "Play";
    this.request();
  }

  /** Shows a point close up, or a box { x, y, width, height } whole. */
  show(target) {
    const across = CLOSE_UP * Math.max(...this.program.operations.map((step) => step.radius));
    const [width, height] = [target.width, target.height].map((side) =>
      Math.max(side ?? 0, across),
    );
    this.overlay.target = "width" in target ? null : target;
    this.camera.look(target.x, target.y, this.camera.scaleFor(width, height));
    this.canvas.scrollIntoView({ block: "nearest" });
    this.canvas.focus({ preventScroll: true });
  }

  /** A viewer far from the screen gives up its buffers, so that a long batch fits in memory. */
  setAwake(isAwake) {
    this.isAwake = isAwake;
    this.play(false);
    this.reset();
    if (isAwake) return;
    this.image = this.painted = null;
    this.solid.forget();
    for (const canvas of [this.bitmap, this.canvas, this.find(".over")]) canvas.width = 0;
  }

  recolour() {
    const mode = this.find(".mode").value;
    this.path = colourPath(this.program, mode, this.hidden, this.find(".rapids").checked);
    if (mode === "none") this.path.ranks.fill(0);
    this.panel.showKeys(mode, this.path.keys);
    this.reset();
  }

  reset() {
    Object.assign(this, { stock: null, areMarksDrawn: false });
    this.request();
  }

  request() {
    if (this.frame || !this.isAwake) return;
    this.root.setAttribute("aria-busy", "true");
    this.frame = requestAnimationFrame(() => {
      this.frame = 0;
      if (this.isAwake) this.draw();
    });
  }

  draw() {
    const { program } = this;
    if (this.is3d && !sharedRenderer()) this.setView(false);
    const now = performance.now();
    if (this.isPlaying && !this.isBehind) {
      const passed = (Math.min(now - this.lastTick, 1000) / 1000) * this.find(".speed").value;
      this.place = Math.max(program.placeAt(program.timeAt(this.place) + passed), this.place);
      this.lastTick = now;
      if (this.place === program.count) this.play(false);
    }
    this.stock ??= new Stock(program, this.view(), this.path.ranks);
    this.isBehind = !this.stock.seek(this.place, now + FRAME_WORK);
    if (!this.isBehind) this.paint();
    // While the cutting is behind, the picture changes only if the view or its marks do.
    if (!this.isBehind || !this.areMarksDrawn) this.compose();
    this.root.classList.toggle("behind", this.isBehind);
    if (this.isPlaying || this.isBehind) this.request();
    else if (!this.frame) this.root.setAttribute("aria-busy", "false");
  }

  view() {
    if (this.is3d) return this.solid.view(this.camera);
    const { x, y, scale, width, height } = this.camera;
    const fine = Math.min(Math.sqrt(MOST_PIXELS / (width * height)), 2);
    const size = { width: Math.ceil(width * fine), height: Math.ceil(height * fine) };
    return { x, y, scale: scale * fine, weight: Math.max(1.15 * fine, 1), ...size };
  }

  /** The readout changes only with the picture, so that the two always agree. */
  paint() {
    if (this.is3d) this.solid.paint(this.stock, this.path.colours, this.overlay.tabs);
    else this.paintFlat();
    this.painted = { ...this.stock.view, place: this.place };
    this.panel.show(this.place);
    const slider = this.find(".slider");
    slider.value = (slider.max * this.program.timeAt(this.place)) / this.program.duration;
    this.probe(this.pointer);
  }

  paintFlat() {
    const { width, height } = this.stock.view;
    if (this.image?.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
      Object.assign(this.bitmap, { width, height });
    }
    shade(this.image, this.stock, this.depthColours, this.path.colours);
    this.bitmap.getContext("2d").putImageData(this.image, 0, 0);
  }

  /** Until a new view is cut, the last one is stretched to fit it. */
  compose() {
    const { camera, overlay, painted, size } = this;
    const pen = this.cleared(this.canvas);
    const showsTool = this.find(".shows-tool").checked;
    if (painted && this.is3d) {
      const [place, showsClamps] = [showsTool ? painted.place : null, !overlay.hidden.has("clamp")];
      const picture = this.solid.draw(sharedRenderer(), camera, place, showsClamps);
      pen.drawImage(picture, 0, 0, camera.width, camera.height);
    } else if (painted) {
      const [width, height] = [painted.width / painted.scale, painted.height / painted.scale];
      const box = (x, y, across, up) => [
        ...camera.pixel(x - across / 2, y + up / 2),
        across * camera.scale,
        up * camera.scale,
      ];
      pen.save();
      pen.beginPath();
      pen.rect(...box(0, 0, ...size).map(Math.round));
      pen.clip();
      pen.drawImage(this.bitmap, ...box(painted.x, painted.y, width, height));
      pen.restore();
    }
    if (painted && showsTool) overlay.drawTool(pen, camera, painted.place);
    if (!this.areMarksDrawn) overlay.drawMarks(this.cleared(this.find(".over")), camera);
    this.areMarksDrawn = true;
  }

  cleared(canvas) {
    const [width, height] = [this.camera.width, this.camera.height].map((side) =>
      Math.round(side * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const pen = canvas.getContext("2d");
    pen.reset();
    pen.scale(devicePixelRatio, devicePixelRatio);
    return pen;
  }

  /** Tells the place under the pointer, and the height of the stock there. */
  probe(pointer) {
    this.pointer = pointer;
    let found = null;
    if (pointer && this.is3d) found = this.painted && this.solid.pick(this.camera, pointer);
    else if (pointer) {
      const point = this.camera.point(...pointer);
      found = [...point, this.isBehind ? undefined : this.stock?.depthAt(...point)];
    }
    this.panel.showProbe(pointer, found);
  }
}
