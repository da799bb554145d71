// Value and payout against the warranty's length. A click picks the nearest warranty.

/** @import { Mark } from "./plot.js" */
import { byId } from "../dom.js";
import { length, money } from "../numbers.js";
import { showPlot } from "./plot.js";

/** @typedef {{w1: number, w2: number, gain: number, payout: number}} Priced */

/** @param {Api<"OfferSummary">} offer @returns {Priced} */
const priced = ({ outcome, gain }) => ({ w1: outcome.w1, w2: outcome.w2, gain, payout: outcome.payout_per_unit });

/** @param {Api<"Summary">} summary @param {string} currency @param {(offer: Api<"Offer">) => void} pick */
export function showLengths(summary, currency, pick) {
  const { by_length: best, time_unit: unit, standard_label: today } = summary;
  const free = best.map(({ w2, free_gain, free_payout }) => ({ w1: w2, w2, gain: free_gain, payout: free_payout }));
  const picked = summary.offer ? [priced(summary.offer)] : [];
  const longest = Math.max(...[...best, ...picked].map(({ w2 }) => w2));
  const nearest = (/** @type {number} */ at) => {
    const gaps = best.map(({ w2 }) => Math.abs(w2 - at));
    return gaps.indexOf(Math.min(...gaps));
  };
  const inCurrency = currency ? ` (${currency})` : "";

  /** @param {"gain" | "payout"} figure @param {string} title @param {string} verb */
  function plot(figure, title, verb) {
    /** @param {Mark["shape"]} shape @param {Mark["colour"]} colour @param {string} key @param {Priced[]} offers
     * @returns {Mark} */
    const mark = (shape, colour, key, offers) => ({
      shape,
      colour,
      key,
      points: offers.map((at) => [at.w2, at[figure]]),
    });
    const allowed = best.filter((at) => at.allowed);
    const differs = free.some((at, index) => at.w1 !== best[index].w1);
    const marks = [
      mark("dashed", "grey", "Free throughout", differs ? free : []),
      mark("dotted", "blue", "Past the limits", allowed.length < best.length ? best : []),
      mark("line", "blue", "Best of each length", allowed),
      mark("diamond", "ink", today, [priced(summary.standard)]),
      mark("star", "orange", "This offer", [priced(summary.best)]),
      mark("dots", "ink", "Your pick", picked),
    ];
    // A very short warranty loses so much that it would flatten the part where the choice lies.
    const from = figure === "gain" ? 0.6 * Math.min(summary.best.outcome.w2, summary.standard.outcome.w2) : 0;
    const left = Math.min(...picked.map(({ w2 }) => w2), best.findLast(({ w2 }) => w2 <= from)?.w2 ?? 0);
    for (const each of marks) each.points = each.points.filter(([w2]) => w2 >= left);
    const values = marks.flatMap(({ points }) => points.map(([, value]) => value));
    const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
    const room = 0.08 * (high - low) || 1;
    showPlot(byId(figure === "gain" ? "value-plot" : "payout-plot"), {
      description: `${title}, against the length of the warranty`,
      x: { title: `Length of the warranty (${unit})`, domain: [left, longest] },
      y: { title: title + inCurrency, domain: [low && low - room, high + room] },
      marks,
      readout(at) {
        const { w1, w2, [figure]: value } = best[nearest(at)];
        return `Free to ${length(w1)}, ending at ${length(w2)}: ${verb} ${money(value)}`;
      },
      pick(at, value) {
        const [own, flat] = [best[nearest(at)], free[nearest(at)]];
        const { w1, w2 } = Math.abs(flat[figure] - value) < Math.abs(own[figure] - value) ? flat : own;
        pick({ w1, w2 });
      },
    });
  }
  plot("gain", `Value per unit, against ${today === "Today" ? "today" : "the assumed warranty"}`, "worth");
  plot("payout", "Payout per unit", "pays out");
}
