// The figures that the form asks for, each under its place in the body of POST /v1/requests.

import { FORMS } from "../words.js";

/**
 * @typedef {object} Figure
 * @property {string} label
 * @property {"money" | "time" | "%" | "number" | "text" | "flag" | Record<string, string>} kind Or else its choices.
 * @property {string} [hint]
 * @property {string} [needed] What to say if it is left empty.
 * @property {boolean} [isOwn] Whether it is one product's, so that a catalogue does not share it.
 */

/** @type {Record<string, Figure>} */
export const MAIN = {
  price: { label: "Price of one unit", kind: "money", needed: "Give the price.", isOwn: true },
  unit_cost: { label: "Cost of making one", kind: "money", needed: "Give the cost.", isOwn: true },
  today: { label: "Today's free warranty", kind: "time", needed: "Give its length.", isOwn: true },
  claim_cost: { label: "What a claim costs you", kind: "money", isOwn: true },
  currency: { label: "Currency", kind: "text", hint: "Optional. Nothing is converted." },
  name: { label: "Name of the study", kind: "text", hint: "Optional.", isOwn: true },
};

/** Figures that are given together or not at all.
 * @type {Record<string, {title: string, about: string, parts: Record<string, Figure>}>} */
export const GROUPS = {
  sales_lift: {
    title: "What would a longer warranty win?",
    about: "The offer leans on this, and no claims can tell it. If you leave it empty, it is assumed, and marked so.",
    parts: {
      length: { label: "A free warranty of", kind: "time" },
      lift: { label: "would raise sales by", kind: "%" },
    },
  },
  life: {
    title: "What do you expect of its life?",
    about: "The failures so far cannot tell. Give a range that you are 95% sure of.",
    parts: {
      fraction: { label: "This share will have failed", kind: "%" },
      low: { label: "by an age between", kind: "time" },
      high: { label: "and", kind: "time" },
    },
  },
  shape: {
    title: "How does it wear?",
    about: "Give a range for the Weibull shape: below 1 for early faults, 1 for chance, and 2 to 4 for wear.",
    parts: { low: { label: "The shape is between", kind: "number" }, high: { label: "and", kind: "number" } },
  },
};

/** @type {Record<string, Figure>} */
export const MORE = {
  min_free: { label: "Shortest free period", kind: "time", hint: "Such as a legal minimum." },
  max_length: { label: "Longest warranty", kind: "time", hint: "If empty, as far as the data can speak." },
  max_payout_per_unit: { label: "Highest payout for each unit", kind: "money" },
  form: { label: "Kind of warranty", kind: { "": FORMS.combined, free: FORMS.free, pro_rata: FORMS.pro_rata } },
  handling_cost: { label: "Handling, added to each claim", kind: "money" },
  units_sold: { label: "Units to be sold", kind: "number", hint: "Adds the reserve for them.", isOwn: true },
  covered_until: { label: "Failures were claimed up to an age of", kind: "time" },
  no_cover_limit: { label: "Failures of every age are in the data", kind: "flag" },
  time_unit: { label: "Unit of time", kind: "text", hint: "For every length here, such as years." },
  "sales_lag/mean": { label: "Mean wait before sale", kind: "time", hint: "From the start of the period of shipment." },
  "reporting_lag/mean": { label: "Mean delay in recording a claim", kind: "time" },
};
