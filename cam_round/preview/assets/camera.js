// Which part of the stock is in view, and the mouse, touch and keys that move it.

const CLOSEST = 2000; // pixels to the millimetre
const FARTHEST = 0.02; // of the scale that fits the stock
const PAN_KEYS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };

export class Camera {
  /** `size` is that of the stock. `changed` is called whenever the view moves. */
  constructor(canvas, size, changed) {
    Object.assign(this, { canvas, size, changed, x: 0, y: 0, scale: 1, width: 1, height: 1 });
    this.isFitted = true;
    this.pointers = new Map();
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    });
    canvas.addEventListener("pointermove", (event) => this.drag(event));
    canvas.addEventListener("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    canvas.addEventListener("dblclick", (event) => this.zoom(2.5, event.offsetX, event.offsetY));
    new ResizeObserver(() => this.resize()).observe(canvas);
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
    this.look(0, 0, this.scaleFor(...this.size));
    this.isFitted = true;
  }

  look(x, y, scale) {
    Object.assign(this, { x, y, scale: this.allowed(scale), isFitted: false });
    this.changed();
  }

  allowed(scale) {
    return Math.min(Math.max(scale, FARTHEST * this.scaleFor(...this.size)), CLOSEST);
  }

  pixel(x, y) {
    return [
      this.width / 2 + (x - this.x) * this.scale,
      this.height / 2 - (y - this.y) * this.scale,
    ];
  }

  point(left, top) {
    return [
      this.x + (left - this.width / 2) / this.scale,
      this.y - (top - this.height / 2) / this.scale,
    ];
  }

  shows(x, y) {
    const [left, top] = this.pixel(x, y);
    return left >= 0 && left <= this.width && top >= 0 && top <= this.height;
  }

  pan(right, down) {
    this.look(this.x - right / this.scale, this.y + down / this.scale, this.scale);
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
    const share = other ? 0.5 : 1;
    this.pan(share * (to[0] - from[0]), share * (to[1] - from[1]));
    if (other) {
      const gap = (at) => Math.max(Math.hypot(at[0] - other[0], at[1] - other[1]), 1);
      this.zoom(gap(to) / gap(from), (to[0] + other[0]) / 2, (to[1] + other[1]) / 2);
    }
  }

  /** Whether the key is one that moves the view. */
  press(key) {
    if (key in PAN_KEYS) this.pan(...PAN_KEYS[key].map((step) => 60 * step));
    else if (key in ZOOM_KEYS) this.zoom(ZOOM_KEYS[key]);
    else if (key === "0") this.fit();
    else return false;
    return true;
  }
}
