// Figures as people type them: with either decimal mark, and perhaps a unit.

import { tidy } from "./numbers.js";

export class Unreadable extends Error {}

/** Hours are missing, since an hour of use is no part of a calendar's day. @type {Record<string, number>} */
export const DAYS_IN = { days: 1, weeks: 7, months: 365.25 / 12, quarters: 365.25 / 4, years: 365.25 };
/** @type {Record<string, string>} */
const SHORT = { h: "hours", hr: "hours", d: "days", w: "weeks", wk: "weeks", mo: "months", y: "years", yr: "years" };
/** @type {Record<string, string>} */
const CODES = { "€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW", US$: "USD" };
// Each of these stands for several currencies.
const SIGNS = /^(\p{Sc}|kr)$/u;
const TWO_WAYS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^-?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const WITH_UNIT = /^([\p{L}\p{Sc}]*) ?(.*?) ?([\p{L}\p{Sc}%]*)$/u;

/** @param {string} word */
export function unitNamed(word) {
  const one = word.trim().toLowerCase().replace(/s$/, "");
  return Object.hasOwn(SHORT, one) ? SHORT[one] : `${one}s`;
}

/** @param {string} text */
function split(text) {
  const [, before = "", digits = "", after = ""] =
    WITH_UNIT.exec(text.trim().replace(/\s+/g, " ").replace("−", "-")) ?? [];
  return { digits, word: [before, after].filter(Boolean).join(" ") };
}

/** @param {string} word */
function currencyNamed(word) {
  if (Object.hasOwn(CODES, word)) return CODES[word];
  return SIGNS.test(word) ? word : /^[a-z]{3}$/i.test(word) ? word.toUpperCase() : "";
}

/** The currency that an amount was typed in, if any. @param {string} text */
export function currencyIn(text) {
  const { digits, word } = split(text);
  return digits && currencyNamed(word);
}

/** Refuses what could be read in two ways. @param {string} text */
function bare(text) {
  if (TWO_WAYS.test(text)) {
    const fraction = text.endsWith("0") ? text.replace(/[.,]?0+$/, "") : `${text}0`;
    throw new Unreadable(`${text} reads in two ways. Write ${text.replace(/[.,]/, "")} or ${fraction}.`);
  }
  const separator = GROUPED.exec(text)?.[1];
  const plain = (separator ? text.replaceAll(separator, "") : text).replace(",", ".");
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?$/i.test(plain) || !Number.isFinite(Number(plain))) {
    throw new Unreadable("Give a number, such as 240 or 12.5.");
  }
  return Number(plain);
}

/**
 * The number in the field's own unit, where a share is typed as a percentage. Undefined if nothing was typed.
 * @param {string} text @param {string} kind As the service declares a figure's.
 */
export function parse(text, kind, unit = "") {
  if (!text.trim()) return undefined;
  const { digits, word } = split(text);
  const value = bare(digits);
  if (kind === "share" && (!word || word === "%")) return tidy(value / 100);
  if (!word) return value;
  if (kind === "money" && currencyNamed(word)) {
    const [typed, own] = [currencyNamed(word), currencyNamed(unit) || unit];
    if (!own || typed === own || (SIGNS.test(typed) && !["EUR", "GBP"].includes(own))) return value;
    throw new Unreadable(`The other amounts are in ${unit}, and nothing is converted. Give this one in ${unit} too.`);
  }
  if (kind !== "time") throw new Unreadable(`Give the number without “${word}”.`);
  const [typed, own] = [unitNamed(word), unitNamed(unit)];
  if (typed === own) return value;
  if (DAYS_IN[typed] && DAYS_IN[own]) return tidy((value * DAYS_IN[typed]) / DAYS_IN[own]);
  throw new Unreadable(`Give it in ${unit || "the unit of the file's ages, as a number alone"}.`);
}

/** What `parse` reads back as this value. @param {number | undefined} value */
export function typed(value, kind = "") {
  const text = value === undefined ? "" : String(kind === "share" ? tidy(100 * value) : value);
  return TWO_WAYS.test(text) ? `${text}0` : text;
}
