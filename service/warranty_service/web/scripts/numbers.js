// Numbers as the report writes them, and as people type them.

/** @param {number} value @param {Intl.NumberFormatOptions} options */
const written = (value, options) => value.toLocaleString("en-US", options).replace("-", "−");

/** To this many significant digits, but with every digit before the point. @param {number} value */
export function number(value, digits = 3) {
  const isWhole = Math.abs(value) >= 10 ** (digits - 1);
  return written(value || 0, isWhole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

/** @param {number} value */
export function money(value) {
  const size = Math.abs(value);
  if (size >= 0.1 && size < 10_000) return written(value, { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  return number(value, size < 0.1 ? 2 : 3);
}

/** A length that someone chose, such as 12.25, keeps all its digits. @param {number} value */
export function length(value) {
  return number(value, Math.abs(value - Number(value.toPrecision(8))) <= 1e-13 * value ? 8 : 3);
}

/** @param {number} share */
export const percent = (share) => `${number(100 * share)}%`;

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Short enough for the axis of a narrow plot. @param {number} value */
export function tick(value) {
  const size = Math.abs(value);
  if (size && size < 1e-4) return value.toExponential(0);
  return written(value || 0, { notation: size >= 1e4 ? "compact" : "standard", maximumSignificantDigits: 4 });
}

/** @param {string} moment */
export const when = (moment) => new Date(moment).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export class NotANumber extends Error {}

const TWO_WAYS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^-?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;

/**
 * Takes either decimal mark, and refuses what could be read in two ways. Undefined if nothing was typed.
 * @param {string} typed
 */
export function parse(typed) {
  const text = typed.trim().replace(/\s/g, " ").replace("−", "-");
  if (!text) return undefined;
  if (TWO_WAYS.test(text)) {
    const fraction = text.endsWith("0") ? text.replace(/[.,]?0+$/, "") : `${text}0`;
    throw new NotANumber(`${text} reads in two ways. Write ${text.replace(/[.,]/, "")} or ${fraction}.`);
  }
  const separator = GROUPED.exec(text)?.[1];
  const plain = (separator ? text.replaceAll(separator, "") : text).replace(",", ".");
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(plain)) {
    throw new NotANumber("Give a number alone, such as 240 or 12.5.");
  }
  return Number(plain);
}

/** What `parse` reads back as this value. @param {number | undefined} value */
export function typed(value) {
  const text = value === undefined ? "" : String(value);
  return TWO_WAYS.test(text) ? `${text}0` : text;
}

/** Without the binary dust that 3 × 0.1 leaves. @param {number} value */
export const tidy = (value) => Number(value.toPrecision(12));
