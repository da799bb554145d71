// What all plots share: axes, marks, titles and keys.

import { el, fill, svg } from "../dom.js";
import { tick } from "../numbers.js";
import { scaleOf, ticksOf } from "./scales.js";

/**
 * @typedef {[x: number, y: number, high?: number]} Point
 * @typedef {object} Mark
 * @property {keyof typeof SHAPES} shape
 * @property {"blue" | "pale" | "orange" | "ink" | "grey"} colour
 * @property {Point[]} points
 * @property {string} [key]
 * @typedef {object} Axis
 * @property {string} title
 * @property {number[]} domain
 * @property {boolean} [isLog]
 * @property {boolean} [isWhole]
 * @property {(value: number) => string} [format]
 * @typedef {object} Plot
 * @property {string} description
 * @property {Axis} x
 * @property {Axis} y
 * @property {Mark[]} marks
 * @property {(x: number) => string} [readout] What to say of the place under the pointer.
 * @property {(x: number, y: number) => void} [pick]
 */

const MARGIN = { top: 10, right: 26, bottom: 24, left: 54 };
const STAR = "l2.2 6h6.4l-5 4 1.8 6.2-5.4-3.6-5.4 3.6 1.8-6.2-5-4h6.4z";

/** @param {Point[]} points */
const through = (points) => `M${points.map(([x, y]) => `${x},${y}`).join("L")}`;
/** An outline at each point, begun so far above it. @param {number} above @param {string} outline */
const symbol = (above, outline) => (/** @type {Point[]} */ points) =>
  points.map(([x, y]) => `M${x},${y - above}${outline}`).join("");

/** Each has the class that styles it and its key, and makes a path of points in pixels.
 * @satisfies {Record<string, {style: string, path: (points: Point[]) => string}>} */
const SHAPES = {
  line: { style: "line", path: through },
  dashed: { style: "dashed", path: through },
  dotted: { style: "dotted", path: through },
  steps: { style: "line", path: (points) => points.map(([x, y], at) => (at ? `H${x}V${y}` : `M${x},${y}`)).join("") },
  band: { style: "area", path: (points) => through([...points, ...points.toReversed().map(upperEdge)]) },
  dots: { style: "dot", path: symbol(3.4, "a3.4 3.4 0 1 0 .01 0z") },
  star: { style: "star", path: symbol(9, STAR) },
  diamond: { style: "diamond", path: symbol(8, "l7 8-7 8-7-8z") },
};

/** @param {Point} point @returns {Point} */
function upperEdge([x, y, high = y]) {
  return [x, high];
}

/** @type {WeakMap<Element, {plot: Plot, width: number}>} */
const drawn = new WeakMap();
// It also tells the first width, so that drawing never has to ask the browser for a layout.
const widths = new ResizeObserver((changes) => {
  for (const { target, contentRect } of changes) {
    const known = drawn.get(target);
    if (!target.isConnected) widths.unobserve(target);
    if (!known || !contentRect.width || known.width === contentRect.width) continue;
    known.width = contentRect.width;
    requestAnimationFrame(() => draw(target, known.plot, known.width));
  }
});

/** @param {HTMLElement} figure @param {Plot} plot */
export function showPlot(figure, plot) {
  if (!drawn.has(figure)) widths.observe(figure);
  const known = Object.assign(drawn.get(figure) ?? { width: 0 }, { plot });
  drawn.set(figure, known);
  if (known.width) draw(figure, plot, known.width);
  return figure;
}

/** @param {Element} figure @param {Plot} plot @param {number} width */
function draw(figure, plot, width) {
  const height = Math.min(300, 150 + width / 4);
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const [x, y] = [scaleOf(plot.x, left, right), scaleOf(plot.y, bottom, top)];
  const label = (/** @type {Axis} */ { format = tick }, /** @type {number} */ value) => format(value);
  const upwards = ticksOf(plot.y, 5).map((value) => [
    svg("path", { class: "rule", d: `M${left},${y.place(value)}H${right}` }),
    svg("text", { x: left - 7, y: y.place(value) + 4, "text-anchor": "end" }, label(plot.y, value)),
  ]);
  const across = ticksOf(plot.x, width / 100).map((value) => [
    svg("path", { class: "rule", d: `M${x.place(value)},${top}V${bottom}` }),
    svg("text", { x: x.place(value), y: bottom + 18, "text-anchor": "middle" }, label(plot.x, value)),
  ]);
  const marks = plot.marks.map(({ shape, colour, points }) => {
    /** @type {Point[]} */
    const pixels = points.map(([across, up, high = up]) => [x.place(across), y.place(up), y.place(high)]);
    return (
      pixels.length > 0 && svg("path", { class: `${SHAPES[shape].style} ${colour}`, d: SHAPES[shape].path(pixels) })
    );
  });
  const axes = svg("path", { class: "domain", d: `M${left},${top}V${bottom}H${right}` });
  const frame = el(
    "div",
    { class: plot.pick ? "plot picks" : "plot", role: "img", "aria-label": plot.description },
    svg("svg", { viewBox: `0 0 ${width} ${height}` }, upwards, across, axes, marks),
  );

  const readout = plot.readout && el("p", { class: "aside readout" });
  frame.addEventListener("click", (event) => plot.pick?.(x.valueAt(event.offsetX), y.valueAt(event.offsetY)));
  frame.addEventListener("pointermove", (event) => readout && fill(readout, plot.readout?.(x.valueAt(event.offsetX))));
  frame.addEventListener("pointerleave", () => readout && fill(readout));
  const title = (/** @type {Axis} */ axis) => axis.title + (axis.isLog ? ", on a log scale" : "");
  fill(
    figure,
    el("p", { class: "axis" }, title(plot.y)),
    frame,
    el("p", { class: "axis across" }, title(plot.x)),
    el("figcaption", {}, plot.marks.map(keyOf)),
    readout,
  );
}

/** @param {Mark} mark */
function keyOf({ key, shape, colour, points }) {
  const sample = el("i", { class: `${SHAPES[shape].style} ${colour}` });
  return key && points.length > 0 && el("span", { class: "key" }, sample, key);
}
