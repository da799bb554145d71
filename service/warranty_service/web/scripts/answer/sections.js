// A study's answer in the report's words, which all come from the service.

import { byId, cautions, el, facts, fill, grid, paragraph, points, tiles } from "../dom.js";
import { money } from "../numbers.js";
import { CHECK_INPUTS, inUnit } from "../words.js";
import { bar } from "./bar.js";

/** @param {Api<"Summary">} summary @param {Api<"StudyRequest">} request @param {string[]} changes In words. */
export function showSections(summary, request, changes) {
  const { best, lift_is_assumed: isGuessed, doubts = [], inputs = [] } = summary;
  const { currency = "", findings = [] } = request;
  const lengths = usualLengths(summary, currency);
  const offer = [
    el("h2", {}, isGuessed ? "The best offer, if the guess holds" : "The best offer"),
    comparison(summary),
    tiles(summary.tiles),
    paragraph(best.text),
  ];
  byId("opening").classList.toggle("caution", !summary.is_advice && !isGuessed);
  fill(
    byId("opening"),
    changes.length > 0 && el("p", { id: "varied" }, el("b", {}, "Shown with your changes. "), `${changes.join(". ")}.`),
    paragraph(summary.headline, "headline"),
    paragraph(restsOn(summary, request), "aside"),
    paragraph(summary.supported),
    lengths,
    offer,
    paragraph(summary.assumed, "assumed"),
    cautions("Read before deciding", [...doubts.map((text) => ({ title: CHECK_INPUTS, text })), ...summary.warnings]),
  );
  const payout = `Pays out ${money(best.outcome.payout_per_unit)} ${currency}`.trim();
  fill(byId("what-if-answer"), el("p", {}, el("b", {}, best.words)), paragraph(`${payout} a unit`));
  const owed = summary.set_aside.map((text) => paragraph(text));
  fill(byId("set-aside"), owed.length > 0 && [el("h2", {}, "What to set aside"), owed]);
  fill(byId("sensitivity"), sensitivity(summary));
  byId("forecast-text").textContent = summary.forecast;
  const assumed = points(findings.filter(({ code }) => code === "assumed").map(({ message }) => message));
  fill(
    byId("inputs"),
    el("h2", {}, "What it rests on"),
    facts(inputs),
    assumed && [el("h3", {}, "What was assumed"), assumed],
  );
}

/** @param {Api<"Summary">} summary @param {Api<"StudyRequest">} request */
function restsOn({ claim_cost }, { economics, currency = "", as_of }) {
  const amounts = { Price: economics.price, "Unit cost": economics.unit_cost, "Cost of a claim": claim_cost };
  const parts = Object.entries(amounts).map(([label, value = 0]) => `${label} ${money(value)} ${currency}`.trim());
  return [...parts, ...(as_of ? [`Records up to ${as_of}`] : [])].join(" · ");
}

/** @param {Api<"Summary">} summary @param {string} currency */
function usualLengths({ usual_lengths: lengths = [] }, currency) {
  const heads = [
    "Free for",
    inUnit("Payout per unit", currency),
    "Extra payout (95% range)",
    "Rise in sales that pays for it (95% range)",
  ];
  const rows = lengths.map(({ label, payout, extra_payout, break_even }) => [label, payout, extra_payout, break_even]);
  return rows.length > 0 && grid("Usual lengths", heads, rows);
}

/** @param {Api<"Summary">} summary */
function comparison({ best, standard, standard_label }) {
  const longest = 1.1 * Math.max(best.outcome.w2, standard.outcome.w2);
  /** @param {string} label @param {Api<"OfferSummary">} offer */
  const row = (label, offer) => [paragraph(label), bar(offer.outcome, longest), paragraph(offer.words, "aside")];
  return el("div", { class: "offers" }, row(standard_label, standard), row("This offer", best));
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
