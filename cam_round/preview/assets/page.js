// The page: viewers are built as they come near the screen, messages jump, and sheets print.
import { loadProgram } from "./program.js";
import { Viewer } from "./viewer.js";

const viewers = new Map(); // promises, by their elements

function viewerOf(root) {
  if (!viewers.has(root)) viewers.set(root, build(root));
  return viewers.get(root);
}

async function build(root) {
  try {
    const program = await loadProgram(root.querySelector("script").textContent);
    const warnings = [...root.parentElement.querySelectorAll(".warnings li")].flatMap(
      (item, index) => {
        const button = item.querySelector("[data-x]");
        return button ? [{ ...placeOf(button, program), number: index + 1 }] : [];
      },
    );
    root.replaceChildren(document.querySelector("#viewer").content.cloneNode(true));
    return new Viewer(root, program, warnings);
  } catch (error) {
    root.textContent = `This browser cannot show the simulation (${error.message}). Use a newer one.`;
    throw error;
  }
}

function placeOf(button, program) {
  return { x: button.dataset.x - program.centre[0], y: button.dataset.y - program.centre[1] };
}

/** The box round all marks of a kind, which only an SVG path can measure. */
function boxOf(kind, program) {
  const [svg, path] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  path.setAttribute("d", program.marks.find((mark) => mark.kind === kind)?.data ?? program.outline);
  document.body.appendChild(svg).append(path);
  const { x, y, width, height } = path.getBBox();
  svg.remove();
  return { x: x + width / 2, y: y + height / 2, width, height };
}

async function jump(button) {
  const viewer = await viewerOf(button.closest("section").querySelector(".viewer"));
  const { mark, move } = button.dataset;
  if (move) viewer.go(Number(move) + 0.999); // just short of its end, so that its line is shown
  viewer.show(mark ? boxOf(mark, viewer.program) : placeOf(button, viewer.program));
}

const nearScreen = new IntersectionObserver(
  async (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (viewers.has(target)) (await viewerOf(target)).setAwake(isIntersecting);
      else if (isIntersecting) await viewerOf(target);
    }
  },
  { rootMargin: "300px" },
);

document.documentElement.classList.add("scripted");
for (const root of document.querySelectorAll(".viewer")) nearScreen.observe(root);

document.addEventListener("click", ({ target }) => {
  if (target.matches(".jump")) jump(target);
  if (target.matches(".print")) {
    target.closest("section").classList.add("chosen");
    print();
  }
  const still = target.closest(".still")?.querySelector("noscript");
  if (still) still.outerHTML = still.textContent; // markup of camround's own, with names escaped
});

// Paper cannot be unfolded.
let folded = [];
addEventListener("beforeprint", () => {
  folded = document.querySelectorAll(".warnings:not([open]), .notes:not([open])");
  for (const details of folded) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of folded) details.open = false;
  document.querySelector(".chosen")?.classList.remove("chosen");
});
