// Step 2: how the file was read.

/** @import { Answer } from "./questions.js" */
import { button, byId, chip, el, fill, points, tiles } from "../dom.js";
import { number, percent } from "../numbers.js";
import { COLUMN_OPTIONS, OPTIONS, plainly } from "../words.js";

/** The choices beside single products. No product's name starts with a space. */
export const [EACH, POOLED] = [" each", " pooled"];

/** @type {Record<string, string>} */
const LAYOUTS = {
  ages: "Ages of units",
  bounds: "Inspections",
  split: "Ages of units",
  dates: "Dates of units",
  chart: "Returns chart",
  cohort_table: "Claims by batch",
  units_and_claims: "Units and claims",
  sales_and_claims: "Sales and claims",
};

/** @param {string[]} products @param {string} chosen */
export function showProducts(products, chosen) {
  const option = (/** @type {string} */ value, label = value) =>
    el("option", { value, selected: value === chosen }, label);
  byId("products").hidden = products.length < 2;
  byId("products").className = chosen ? "field" : "field note asks";
  byId("product-label").textContent = `The data has ${number(products.length)} products. Which is this for?`;
  fill(
    byId("product"),
    !chosen && option("", "Choose…"),
    option(EACH, "All of them: an offer for each"),
    option(POOLED, "All of them, taken as one product"),
    el("optgroup", { label: "One product" }, ...products.map((name) => option(name))),
  );
}

/** @param {Api<"LifeDataFile"> | undefined} reading @param {Answer} answer */
export function showFindings(reading, answer) {
  fill(byId("totals"), reading && [totals(reading), cautions(reading, answer)]);
  const notes =
    reading && el("details", {}, el("summary", {}, "All that was decided"), points(reading.notes.map(plainly)));
  fill(byId("notes"), notes);
}

/** @param {Record<string, string>} options @param {Answer} answer */
export function showOptions(options, answer) {
  const chips = Object.entries(options)
    .filter(([name]) => name in OPTIONS || name in COLUMN_OPTIONS)
    .map(([name, value]) =>
      chip((OPTIONS[name] ?? plainly(name)) + (value === "true" ? "" : `: ${value}`), () =>
        answer({ [name]: undefined }),
      ),
    );
  fill(byId("options"), chips);
}

/** @param {Api<"LifeDataFile">} reading */
function totals({ layout = "ages", units = 0, failed_units: failed = 0, time_unit: unit }) {
  return tiles([
    { label: "Read as", figure: LAYOUTS[layout] ?? layout, aside: unit && `with ages in ${unit}` },
    { label: "Units", figure: number(units), aside: `${number(units - failed)} with no failure` },
    { label: "Failed", figure: number(failed), aside: units ? `${percent(failed / units)} of the units` : "" },
  ]);
}

/** @param {Api<"LifeDataFile">} reading @param {Answer} answer */
function cautions({ warnings = [] }, answer) {
  // The choice of product stands right above, and says as much.
  const items = warnings
    .filter(({ code }) => code !== "products_pooled")
    .map(({ code, message }) => {
      const settle = code === "no_survivors" && button(OPTIONS.all_failed, () => answer({ all_failed: "true" }));
      return el("li", {}, el("p", {}, plainly(message)), settle);
    });
  return items.length > 0 && el("div", { class: "note" }, el("h3", {}, "Worth a check"), el("ul", {}, items));
}
