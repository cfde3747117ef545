// Which part of the stock is in view and from where, and the mouse, touch and keys that move it.

const CLOSEST = 2000; // pixels to the millimetre
const FARTHEST = 0.02; // of the scale that fits the stock
const PAN_KEYS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };
const FIRST_ANGLES = { turn: -0.35, tilt: 0.75 }; // radians about Z, and from straight above
const MOST_TILT = 1.45;
const TURN_RATE = 0.007; // radians to a pixel dragged

export class Camera {
  /** `size` is that of the stock. `changed` is called whenever the view moves. */
  constructor(canvas, size, changed) {
    Object.assign(this, { canvas, size, changed, x: 0, y: 0, scale: 1, width: 1, height: 1 });
    Object.assign(this, { turn: 0, tilt: 0, corners: null, isFitted: true });
    this.pointers = new Map();
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    });
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    canvas.addEventListener("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    canvas.addEventListener("dblclick", (event) => this.zoom(2.5, event.offsetX, event.offsetY));
    canvas.addEventListener("contextmenu", (event) => this.corners && event.preventDefault());
    new ResizeObserver(() => this.resize()).observe(canvas);
  }

  /** Looks at the box round some [x, y, z] corners in 3D, or from straight above if given null. */
  setCorners(corners) {
    Object.assign(this, { corners }, corners ? FIRST_ANGLES : { turn: 0, tilt: 0 });
    if (this.isFitted) this.fit();
    else this.changed();
  }

  /** The screen's right, its up and the way to the eye, each as [x, y, z] in the stock. */
  get axes() {
    const [cos, sin] = [Math.cos(this.turn), Math.sin(this.turn)];
    const [level, steep] = [Math.cos(this.tilt), Math.sin(this.tilt)];
    return [
      [cos, sin, 0],
      [-sin * level, cos * level, steep],
      [sin * steep, -cos * steep, level],
    ];
  }

  /** The canvas transform that draws the stock's top in millimetres. */
  get matrix() {
    const [right, up] = this.axes;
    const linear = [right[0], -up[0], right[1], -up[1]].map((part) => part * this.scale);
    return [...linear, ...this.pixel(0, 0)];
  }

  resize() {
    if (!this.canvas.clientWidth) return;
    Object.assign(this, { width: this.canvas.clientWidth, height: this.canvas.clientHeight });
    if (this.isFitted) this.fit();
    else this.changed();
  }

  scaleFor(width, height) {
    return 0.88 * Math.min(this.width / width, this.height / height);
  }

  fit() {
    if (this.corners) {
      const pixels = this.corners.map((corner) => this.pixel(...corner));
      const [[left, top], [right, bottom]] = [Math.min, Math.max].map((most) =>
        [0, 1].map((axis) => most(...pixels.map((pixel) => pixel[axis]))),
      );
      const middle = this.point((left + right) / 2, (top + bottom) / 2);
      this.look(...middle, this.scale * this.scaleFor(right - left, bottom - top));
    } else this.look(0, 0, this.scaleFor(...this.size));
    this.isFitted = true;
  }

  look(x, y, scale) {
    Object.assign(this, { x, y, scale: this.allowed(scale), isFitted: false });
    this.changed();
  }

  allowed(scale) {
    return Math.min(Math.max(scale, FARTHEST * this.scaleFor(...this.size)), CLOSEST);
  }

  pixel(x, y, z = 0) {
    const [right, up] = this.axes.map(
      (axis) => axis[0] * (x - this.x) + axis[1] * (y - this.y) + axis[2] * z,
    );
    return [this.width / 2 + right * this.scale, this.height / 2 - up * this.scale];
  }

  /** Returns the point at the height `z` that a pixel shows. */
  point(left, top, z = 0) {
    const right = (left - this.width / 2) / this.scale;
    const up = (this.height / 2 - top) / this.scale;
    const away = (up - z * Math.sin(this.tilt)) / Math.cos(this.tilt);
    const [cos, sin] = [Math.cos(this.turn), Math.sin(this.turn)];
    return [this.x + right * cos - away * sin, this.y + right * sin + away * cos];
  }

  shows(x, y) {
    const [left, top] = this.pixel(x, y);
    return left >= 0 && left <= this.width && top >= 0 && top <= this.height;
  }

  pan(right, down) {
    this.look(...this.point(this.width / 2 - right, this.height / 2 - down), this.scale);
  }

  /** Turns the stock as if it were dragged by so many pixels. */
  orbit(right, down) {
    this.turn -= TURN_RATE * right;
    this.tilt = Math.min(Math.max(this.tilt - TURN_RATE * down, 0), MOST_TILT);
    this.changed();
  }

  /** What is at the given pixel stays there. */
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    const [x, y] = this.point(left, top);
    const scale = this.allowed(this.scale * factor);
    const kept = this.scale / scale;
    this.look(x + (this.x - x) * kept, y + (this.y - y) * kept, scale);
  }

  /** Until the picture is clicked, the wheel scrolls the page, or a batch would trap it. */
  wheel(event) {
    if (document.activeElement !== this.canvas && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = Math.max(Math.min(event.deltaY * (event.deltaMode ? 40 : 1), 200), -200);
    this.zoom(Math.exp(-pixels / 350), event.offsetX, event.offsetY);
  }

  drag(event) {
    const from = this.pointers.get(event.pointerId);
    if (!from) return;
    const to = [event.offsetX, event.offsetY];
    const other = [...this.pointers.values()].find((pointer) => pointer !== from);
    this.pointers.set(event.pointerId, to);
    const [right, down] = [to[0] - from[0], to[1] - from[1]];
    if (other) this.pan(right / 2, down / 2);
    else if (this.corners && event.buttons === 1 && !event.shiftKey) this.orbit(right, down);
    else this.pan(right, down);
    if (other) {
      const gap = (at) => Math.max(Math.hypot(at[0] - other[0], at[1] - other[1]), 1);
      this.zoom(gap(to) / gap(from), (to[0] + other[0]) / 2, (to[1] + other[1]) / 2);
    }
  }

  /** Whether the key is one that moves the view. */
  press({ key, shiftKey }) {
    const arrow = PAN_KEYS[key];
    if (arrow && this.corners && !shiftKey) this.orbit(...arrow.map((step) => -25 * step));
    else if (arrow) this.pan(...arrow.map((step) => 60 * step));
    else if (key in ZOOM_KEYS) this.zoom(ZOOM_KEYS[key]);
    else if (key === "0") this.fit();
    else return false;
    return true;
  }
}
