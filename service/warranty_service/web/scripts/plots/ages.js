// A close's claims by age, against its fit.

/** @import { Point } from "./plot.js" */
import { el } from "../dom.js";
import { showPlot } from "./plot.js";

/** @param {Api<"AgePoint">[]} ages */
export function agesOf(ages) {
  const lived = ages.filter(({ exposure }) => exposure > 0);
  /** @param {"claims" | "expected"} count @returns {Point[]} */
  const rates = (count) => lived.map((at) => [at.age, (1000 * at[count]) / at.exposure]);
  const [seen, fitted] = [rates("claims"), rates("expected")];
  const top = Math.max(0, ...[...seen, ...fitted].map(([, rate]) => rate));
  return (
    top > 0 &&
    showPlot(el("figure", { id: "ages-plot" }), {
      description: "The rate of claims at each age, as seen and as fitted",
      x: { title: "Age (months)", domain: [0, 1.03 * Math.max(...lived.map(({ age }) => age))] },
      y: { title: "Claims a month, for each 1,000 units", domain: [0, 1.08 * top] },
      marks: [
        { shape: "line", colour: "blue", key: "Fitted, for ordinary months of sale", points: fitted },
        { shape: "dots", colour: "ink", key: "The data", points: seen },
      ],
    })
  );
}
