// What all plots share: axes, marks, titles and keys. D3 draws shapes and numbers, and the page sets the words.

import { el, fill } from "../dom.js";
import { tick } from "../numbers.js";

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

const MARGIN = { top: 10, right: 14, bottom: 24, left: 50 };
const FLOOR = Number.MIN_VALUE;

/** @param {d3.SymbolType} type @param {number} size */
const symbol = (type, size) => {
  const path = d3.symbol().type(type).size(size)();
  return (/** @type {Point[]} */ points) => points.map(([x, y]) => ({ path, move: `translate(${x},${y})` }));
};
/** @param {(points: any) => string | null} line */
const whole = (line) => (/** @type {Point[]} */ points) => [{ path: line(points), move: "" }];

/** Each has the class that styles it and its key, and makes paths of points in pixels. */
const SHAPES = {
  line: { style: "line", paths: whole(d3.line()) },
  dashed: { style: "dashed", paths: whole(d3.line()) },
  dotted: { style: "dotted", paths: whole(d3.line()) },
  steps: { style: "line", paths: whole(d3.line().curve(d3.curveStepAfter)) },
  band: { style: "area", paths: whole(d3.area().y0((/** @type {Point} */ at) => at[2] ?? 0)) },
  dots: { style: "dot", paths: symbol(d3.symbolCircle, 36) },
  star: { style: "star", paths: symbol(d3.symbolStar, 150) },
  diamond: { style: "diamond", paths: symbol(d3.symbolDiamond, 110) },
};

/** @type {WeakMap<Element, {plot: Plot, width: number}>} */
const drawn = new WeakMap();
// It also tells the first width, so that drawing never has to ask the browser for a layout.
const widths = new ResizeObserver((changes) => {
  for (const { target, contentRect } of changes) {
    const known = drawn.get(target);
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
}

/** @param {Element} figure @param {Plot} plot @param {number} width */
function draw(figure, plot, width) {
  const height = Math.min(300, 150 + width / 4);
  const x = scale(plot.x).range([MARGIN.left, width - MARGIN.right]);
  const y = scale(plot.y).range([height - MARGIN.bottom, MARGIN.top]);
  const frame = el("div", { class: plot.pick ? "plot picks" : "plot", role: "img", "aria-label": plot.description });
  const svg = d3.select(frame).append("svg").attr("viewBox", `0 0 ${width} ${height}`);

  const across = d3.axisBottom(x).tickSizeInner(MARGIN.top + MARGIN.bottom - height);
  const upwards = d3.axisLeft(y).tickSizeInner(MARGIN.left + MARGIN.right - width);
  svg
    .append("g")
    .attr("transform", `translate(${MARGIN.left},0)`)
    .call(ticked(upwards, plot.y, 5));
  svg
    .append("g")
    .attr("transform", `translate(0,${height - MARGIN.bottom})`)
    .call(ticked(across, plot.x, width / 80));

  // A log scale has no place for zero, which therefore lies on the axis.
  const place = (/** @type {typeof x} */ on, value = 0) => on(Math.max(value, on.domain()[0]) || FLOOR);
  for (const { shape, colour, points } of plot.marks) {
    const pixels = points.map((at) => /** @type {Point} */ ([place(x, at[0]), place(y, at[1]), place(y, at[2])]));
    for (const { path, move } of SHAPES[shape].paths(pixels)) {
      svg
        .append("path")
        .attr("class", `${SHAPES[shape].style} ${colour}`)
        .attr("d", path ?? "")
        .attr("transform", move);
    }
  }

  const readout = plot.readout && el("p", { class: "aside readout" });
  frame.addEventListener("click", (event) => plot.pick?.(x.invert(event.offsetX), y.invert(event.offsetY)));
  frame.addEventListener("pointermove", (event) => readout && fill(readout, plot.readout?.(x.invert(event.offsetX))));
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

/** @param {Axis} axis @returns {d3.ScaleContinuousNumeric<number, number>} */
const scale = ({ isLog, domain }) => (isLog ? d3.scaleLog() : d3.scaleLinear()).domain(domain).clamp(true);

/** @param {d3.Axis<d3.NumberValue>} drawer @param {Axis} axis @param {number} count */
function ticked(drawer, { domain: [low, high], isLog, isWhole, format = tick }, count) {
  const ticks = isLog ? d3.ticks(Math.log10(low), Math.log10(high), count) : d3.ticks(low, high, count);
  const values = ticks.filter((at) => !(isLog || isWhole) || Number.isInteger(at)).map((at) => (isLog ? 10 ** at : at));
  return drawer
    .tickValues(values)
    .tickFormat((value) => format(Number(value)))
    .tickSizeOuter(0)
    .tickPadding(7);
}

/** @param {Mark} mark */
function keyOf({ key, shape, colour, points }) {
  const sample = el("i", { class: `${SHAPES[shape].style} ${colour}` });
  return key && points.length > 0 && el("span", { class: "key" }, sample, key);
}
