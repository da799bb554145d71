// Step 4: the answer in the report's words, which all come from the service.

import { byId, el, fill, tiles } from "../dom.js";
import { money } from "../numbers.js";
import { bar } from "./bar.js";

const paragraph = (/** @type {string} */ text, kind = "") => text && el("p", { class: kind || undefined }, text);

/** @param {Api<"Summary">} summary @param {string} currency */
export function showSections(summary, currency) {
  const { best, set_aside: setAside } = summary;
  byId("opening").classList.toggle("caution", !summary.is_advice);
  fill(
    byId("opening"),
    paragraph(summary.headline, "headline"),
    paragraph(summary.supported),
    comparison(summary),
    tiles(summary.tiles),
    paragraph(best.text),
    paragraph(summary.assumed, "assumed"),
    warnings(summary.warnings),
  );
  const payout = `Pays out ${money(best.outcome.payout_per_unit)} ${currency}`.trim();
  fill(byId("what-if-answer"), el("p", {}, el("b", {}, best.words)), paragraph(`${payout} a unit`));
  const owed = setAside.map((text) => paragraph(text));
  fill(byId("set-aside"), owed.length > 0 && [el("h2", {}, "What to set aside"), owed]);
  fill(byId("sensitivity"), sensitivity(summary));
  byId("forecast-text").textContent = summary.forecast;
}

/** @param {Api<"Summary">} summary */
function comparison({ best, standard, standard_label }) {
  const longest = 1.1 * Math.max(best.outcome.w2, standard.outcome.w2);
  /** @param {string} label @param {Api<"OfferSummary">} offer */
  const row = (label, offer) => [paragraph(label), bar(offer.outcome, longest), paragraph(offer.words, "aside")];
  return el("div", { class: "offers" }, row(standard_label, standard), row("This offer", best));
}

/** @param {Api<"Caution">[]} cautions */
function warnings(cautions) {
  const items = cautions.map(({ title, text }) => el("li", {}, el("strong", {}, `${title}. `), text));
  return items.length > 0 && el("div", { id: "warnings" }, el("h2", {}, "Read before deciding"), el("ul", {}, items));
}

/** @param {Api<"Summary">} summary */
function sensitivity({ sensitivity: cases, leaning, best }) {
  const longest = Math.max(best.outcome.w2, ...cases.map(({ w2 = 0 }) => w2));
  const rows = cases.map((found, index) => [
    found.input !== cases[index - 1]?.input && el("h3", {}, found.input),
    el(
      "div",
      { class: "case" },
      paragraph(found.case),
      el("div", {}, found.w2 !== undefined && bar(found, longest, best.outcome.w2), paragraph(found.offer, "aside")),
      paragraph(found.loss, "aside"),
    ),
  ]);
  const key = (/** @type {string} */ kind, /** @type {string} */ text) =>
    el("span", { class: "key" }, el("i", { class: `area ${kind}` }), text);
  const keys = [
    key("free", "free"),
    " and ",
    key("pro-rata", "pro-rata"),
    ". ",
    key("mark", "marks this offer's end."),
  ];
  return [
    el("h2", {}, "How sure the offer is"),
    paragraph(leaning),
    el("p", { class: "aside" }, "Each bar is the best warranty if one input were otherwise: ", keys),
    el("div", { class: "cases" }, rows),
  ];
}
