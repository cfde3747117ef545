// The readout, the G-code and the legends beside the picture. Names are only ever set as text.
import { depthKeys, isThrough, operationColour } from "./colours.js";

const LINES_AROUND = 2;

export class Panel {
  constructor(root, program) {
    Object.assign(this, { root, program, files: JSON.parse(root.dataset.files) });
    this.find(".depths").append(...depthKeys(program).map((entry) => key(...entry)));
    if (!program.moves.load) this.find("option[value=load]").remove();
  }

  find(query) {
    return this.root.querySelector(query);
  }

  /** A row for each operation: a switch for its path, and a button that goes to its start. */
  listOperations(toggle, go) {
    const rows = this.program.operations.map(({ name, number }, index) => {
      const row = make("li");
      const label = checkbox(operationColour(index), `${index + 1}. ${name}`, (on) =>
        toggle(index, on),
      );
      const button = make("button", `T${number}`);
      Object.assign(button, { type: "button", title: "Go to its start" });
      button.addEventListener("click", () => go(index));
      row.append(label, button);
      return row;
    });
    this.find(".operation-list").append(...rows);
  }

  listMarks(marks, toggle) {
    for (const { kind, label, line, fill, dashes } of marks) {
      const box = checkbox(fill ?? "none", label, (on) => toggle(kind, on));
      box.querySelector("i").style.border = `2px ${dashes ? "dashed" : "solid"} ${line}`;
      box.dataset.kind = kind;
      this.find(".marks").append(box);
    }
  }

  /** Tells the place under the pointer, given as [x, y, depth]. The depth may be undefined. */
  showProbe(pointer, found) {
    const { program } = this;
    const [x, y, depth] = found ?? [];
    let [place, label] = ["", ""];
    if (found) {
      place = `X ${program.short(x + program.centre[0])}  Y ${program.short(y + program.centre[1])}`;
      if (isThrough(program, depth)) [place, label] = [`${place}  through`, "through"];
      else if (depth !== undefined) {
        place += `  Z ${program.short(program.stockTop - depth)}`;
        label = depth ? `${program.short(depth)} ${program.units} deep` : "";
      }
      this.find(".depth").style.translate = `${pointer[0]}px ${pointer[1]}px`;
    }
    this.find(".probe").textContent = place;
    this.find(".depth").textContent = label;
  }

  showKeys(mode, keys) {
    const units = { feed: `${this.program.units}/min`, load: "of the nearest limit" };
    const unit = units[mode] ? [make("span", units[mode])] : [];
    this.root.dataset.mode = mode;
    this.find(".keys").replaceChildren(...keys.map((entry) => key(...entry)), ...unit);
  }

  show(place) {
    const { program } = this;
    const move = program.moveAt(place);
    const { feed, operation, engagement, length } = program.moves;
    const { name, tool, rpm } = program.operations[operation[move]];
    const tip = program.locate(move, place - move);
    const time = `${clockText(program.timeAt(place))} / ${clockText(program.duration)}`;
    const values = {
      operation: `${operation[move] + 1}. ${name}`,
      tool,
      x: program.fixed(tip.x + program.centre[0]),
      y: program.fixed(tip.y + program.centre[1]),
      z: program.fixed(tip.z + program.stockTop),
      feed: feed[move] ? program.short(feed[move], 1) : "rapid",
      feedUnit: `Feed, ${program.units}/min`,
      rpm: Math.round(rpm),
      engagement: feed[move] && length[move] ? `${Math.round(engagement[move])}°` : "\u2013",
      time,
    };
    for (const [field, value] of Object.entries(values)) {
      this.find(`[data-field=${field}]`).textContent = value;
    }
    this.find(".slider").setAttribute("aria-valuetext", time);
    this.find(".operation-list .current")?.classList.remove("current");
    this.find(".operation-list").children[operation[move]].classList.add("current");
    this.showCode(program.moves.file[move], program.moves.line[move]);
  }

  showCode(file, line) {
    const lines = this.program.lines[file];
    const source = this.find("[data-field=source]");
    if (!lines) {
      source.textContent = "Planned moves: a DXF output has no G-code";
      return;
    }
    const name = this.files[file] === "-" ? "standard output" : this.files[file];
    const order = this.files.length > 1 ? ` (file ${file + 1} of ${this.files.length})` : "";
    source.textContent = `${name}${order}, line ${line}`;
    const rows = [];
    for (let number = line - LINES_AROUND; number <= line + LINES_AROUND; number++) {
      const row = make("div", "", number === line ? "current" : "");
      const text = lines[number - 1];
      row.append(make("span", text ? number : ""), make("code", text ?? ""));
      rows.push(row);
    }
    this.find(".code").replaceChildren(...rows);
  }
}

function make(tag, textContent = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent, className });
}

function key(background, text, shape = "") {
  const swatch = make("i", "", shape);
  swatch.style.background = background;
  const item = make("span", "", "key");
  item.append(swatch, make("span", text));
  return item;
}

function checkbox(background, text, changed) {
  const box = Object.assign(make("input"), { type: "checkbox", checked: true });
  box.addEventListener("change", () => changed(box.checked));
  const label = make("label");
  label.append(box, key(background, text));
  return label;
}

function clockText(seconds) {
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}
