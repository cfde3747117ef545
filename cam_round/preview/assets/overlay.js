// What is drawn over the stock: the drawing, the marks, X0 Y0, the tool and a scale bar.

const INK = "#1f2328";
const CAUTION = "#b36200";
const ZERO = "#0b4fc0";
const SEEN_SIZE = 5; // pixels; a smaller mark gets a symbol
const SEEN_TAB_SIZE = 25; // the same for a tab in 3D, which the walls of a narrow cut may hide
const MOST_SYMBOLS = 16; // of a kind in view; more would hide the part, so they shrink to dots
// The 3D view shows the kinds that are solid as they are, and not as outlines.
export const MARKS = {
  outline: { label: "Drawing", line: "#1f2328a0", width: 0.8 },
  tab: { label: "Tabs", line: "#f2b705", width: 1.6, isSolid: true },
  part: { label: "Loose parts", line: "#e8740c", fill: "#f59e4240", width: 1.4, isUrgent: true },
  slug: { label: "Loose slugs", line: "#e8740c", fill: "#f58a1fa0", width: 1.4, isUrgent: true },
  leftover: { label: "Leftover", line: "#e0301e", fill: "#e0301e", width: 0.5 },
  uncut: { label: "Layers not cut", line: "#8b6fb8", width: 1.1, dashes: [5, 4] },
  edge: { label: "Stock's edge", line: "#8a6d3b", width: 2.2, isSolid: true },
  clamp: { label: "Clamps", line: "#424a53", fill: "#6e7781c0", width: 1.2, isSolid: true },
};

export class Overlay {
  /** `warnings` are the numbered places, in the program's own frame. */
  constructor(program, warnings) {
    Object.assign(this, { program, warnings });
    const marks = [{ kind: "outline", data: program.outline, places: [] }, ...program.marks];
    this.marks = marks.map((mark) => ({
      ...mark,
      ...MARKS[mark.kind],
      path: new Path2D(mark.data),
    }));
    this.hidden = new Set();
    this.target = null; // the place that a message was asked to show
  }

  /** All that stays put while the program runs. The context is in CSS pixels. */
  drawMarks(pen, camera) {
    for (const mark of this.marks.filter(({ kind }) => !this.hidden.has(kind))) {
      drawSymbols(pen, camera, mark);
      if (camera.corners && mark.isSolid) continue;
      pen.save();
      pen.transform(...camera.matrix);
      Object.assign(pen, {
        strokeStyle: mark.line,
        lineWidth: mark.width / camera.scale,
        lineJoin: "round",
      });
      pen.setLineDash((mark.dashes ?? []).map((dash) => dash / camera.scale));
      if (mark.fill) {
        pen.fillStyle = mark.fill;
        pen.fill(mark.path, "evenodd");
      }
      pen.stroke(mark.path);
      pen.restore();
    }
    pen.font = "600 11px system-ui, sans-serif";
    drawZero(pen, camera, this.program);
    for (const { x, y, number } of this.warnings) drawBadge(pen, ...camera.pixel(x, y), number);
    if (this.target) ring(pen, ...camera.pixel(this.target.x, this.target.y), 26, CAUTION, 3);
    drawScale(pen, camera, this.program);
  }

  /** Returns the outlines of the tabs, unless there are none or they are switched off. */
  get tabs() {
    return this.hidden.has("tab") ? null : this.marks.find(({ kind }) => kind === "tab")?.path;
  }

  drawTool(pen, camera, place) {
    const move = this.program.moveAt(place);
    const tip = this.program.locate(move, place - move);
    const { radius } = this.program.operations[this.program.moves.operation[move]];
    const [x, y] = camera.pixel(tip.x, tip.y, tip.z);
    const size = radius * camera.scale;
    if (size < 6) ring(pen, x, y, 11, ZERO, 1.5);
    if (camera.corners) return; // The 3D view has the tool itself.
    ring(pen, x, y, size, "#fff", 3.5);
    ring(pen, x, y, size, ZERO, 1.8);
    pen.fillStyle = tip.z < 0 ? "#0b4fc070" : "#ffffff50";
    pen.fill();
  }
}

function ring(pen, x, y, radius, strokeStyle, lineWidth) {
  Object.assign(pen, { strokeStyle, lineWidth });
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
}

function drawSymbols(pen, camera, mark) {
  const seen = camera.corners && mark.kind === "tab" ? SEEN_TAB_SIZE : SEEN_SIZE;
  const small = mark.places.filter(
    ([x, y, size]) => size * camera.scale < seen && camera.shows(x, y),
  );
  pen.fillStyle = mark.line;
  for (const [x, y] of small.map((place) => camera.pixel(place[0], place[1]))) {
    if (small.length > MOST_SYMBOLS && !mark.isUrgent) pen.fillRect(x - 1, y - 1, 2, 2);
    else if (mark.kind === "tab") pen.fillRect(x - 2.5, y - 2.5, 5, 5);
    else ring(pen, x, y, 5, mark.line, 1.2);
  }
}

function drawZero(pen, camera, { centre, stockTop }) {
  const [x, y] = camera.pixel(-centre[0], -centre[1], -stockTop);
  const [right, up] = camera.axes;
  Object.assign(pen, { strokeStyle: ZERO, fillStyle: ZERO, lineWidth: 1.6, textAlign: "center" });
  pen.save();
  pen.transform(right[0], -up[0], -right[1], up[1], x, y);
  pen.stroke(new Path2D("M-3-21l3-5 3 5m-3-5v26h26m-5-3 5 3-5 3"));
  pen.restore();
  Object.assign(pen, { strokeStyle: "#ffffffd0", lineWidth: 3, lineJoin: "round" });
  pen.strokeText("X0 Y0", x, y + 15);
  pen.fillText("X0 Y0", x, y + 15);
}

function drawBadge(pen, x, y, number) {
  Object.assign(pen, { strokeStyle: CAUTION, lineWidth: 1.5, fillStyle: CAUTION });
  pen.stroke(new Path2D(`M${x} ${y}l9-9`));
  ring(pen, x + 14, y - 14, 9, "#fff", 2);
  pen.fill();
  Object.assign(pen, { fillStyle: "#fff", textAlign: "center" });
  pen.fillText(number, x + 14, y - 10);
}

function drawScale(pen, camera, program) {
  const most = 100 / camera.scale / program.unit;
  const power = 10 ** Math.floor(Math.log10(most));
  const amount = power * ([5, 2].find((step) => step * power <= most) ?? 1);
  const length = amount * program.unit * camera.scale;
  const text = `${Number(amount.toPrecision(1))} ${program.units}`;
  const y = camera.height - 14;
  pen.fillStyle = "#ffffffd8";
  pen.fillRect(8, y - 13, length + pen.measureText(text).width + 18, 19);
  Object.assign(pen, { strokeStyle: INK, fillStyle: INK, lineWidth: 1.3, textAlign: "left" });
  pen.stroke(new Path2D(`M14 ${y - 7}v7h${length}v-7`));
  pen.fillText(text, length + 20, y);
}
