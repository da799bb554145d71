// The fitted life curve with its band, over an estimate from the data alone.

/** @import { Mark, Point } from "./plot.js" */
import { byId } from "../dom.js";
import { percent, tick } from "../numbers.js";
import { showPlot } from "./plot.js";

/** @param {Api<"CurvePoint">[]} curve @returns {Point[]} */
const pointsOf = (curve) => curve.map(({ age, share }) => [age, share]);

/** @param {Api<"LifeCurve">} curve @param {Api<"Summary">} summary */
export function showLife(curve, { best, time_unit }) {
  const { fitted, seen, returned, log_scale: isLog } = curve;
  const [end, last] = [best.outcome.w2, fitted[fitted.length - 1]];
  const top = 1.05 * Math.max(last.high, ...seen.map(({ share }) => share), 1e-12);
  const seenFirst = seen.find(({ share }) => share > 0)?.share ?? 1;
  const bottom = isLog ? Math.max(Math.min(fitted[0].share, seenFirst / 2, top / 100), top / 1e6) : 0;
  /** @type {Point[]} */
  const rule = end && end <= last.age ? [bottom, top].map((share) => [end, share]) : [];
  /** @type {Mark[]} */
  const marks = [
    { shape: "band", colour: "pale", key: "95% range", points: fitted.map((at) => [at.age, at.low, at.high]) },
    {
      shape: "line",
      colour: "blue",
      key: returned.length ? "Predicted failures since sale" : "Predicted",
      points: pointsOf(fitted),
    },
    { shape: "line", colour: "grey", key: "Predicted returns since shipment", points: pointsOf(returned) },
    { shape: curve.seen_as_steps ? "steps" : "dots", colour: "ink", key: "The data", points: pointsOf(seen) },
    { shape: "dashed", colour: "orange", key: "End of this offer", points: rule },
  ];
  byId("life-text").textContent = curve.text;
  showPlot(byId("life-plot"), {
    description: `The share of units failed by each age, which is predicted to reach ${percent(last.share)}`,
    x: { title: `Age (${time_unit})`, domain: [isLog ? fitted[0].age : 0, last.age], isLog },
    y: { title: "Share of units failed", domain: [bottom, top], isLog, format: (share) => `${tick(100 * share)}%` },
    marks,
  });
}
