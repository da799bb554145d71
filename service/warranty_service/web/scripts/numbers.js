// Numbers and dates as the reports write them.

const SMALLEST = 0.0001;

/** @param {number} value @param {Intl.NumberFormatOptions} options */
const written = (value, options) => value.toLocaleString("en-US", options).replace("-", "−");

/** To this many significant digits, but with every digit before the point. @param {number} value */
export function number(value, digits = 3) {
  const isWhole = Math.abs(value) >= 10 ** (digits - 1);
  if (value && Math.abs(value) < SMALLEST) return value > 0 ? `under ${SMALLEST}` : "about 0";
  return written(value || 0, isWhole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

/** @param {number} value */
export function money(value) {
  const size = Math.abs(value);
  if (size >= 0.1 && size < 10_000) return written(value, { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  return number(value, size < 0.1 ? 2 : 3);
}

/** An amount that is booked. @param {number} value */
export const cents = (value) => written(value || 0, { minimumFractionDigits: 2, maximumFractionDigits: 2 });

/** @param {number} value */
export const whole = (value) => written(Math.round(value) || 0, { maximumFractionDigits: 0 });

/** Nothing if an end is missing. @param {(value: number) => string} write @param {number} [low] @param {number} [high] */
export const range = (write, low, high) =>
  low === undefined || high === undefined ? "" : `${write(low)} to ${write(high)}`;

/** @param {(value: number) => string} write @returns {(value: number) => string} */
export const signed = (write) => (value) => (value >= SMALLEST ? "+" : "") + write(value);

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
  return written(value || 0, {
    notation: Math.abs(value) >= 1e4 ? "compact" : "standard",
    maximumSignificantDigits: 4,
  });
}

/** @param {string} moment */
export const when = (moment) => new Date(moment).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** @param {Date | string} day */
export const monthOf = (day) =>
  new Date(day).toLocaleString("en-US", { month: "short", year: "numeric", timeZone: "UTC" });

/** Without the binary dust that 3 × 0.1 leaves. @param {number} value */
export const tidy = (value) => Number(value.toPrecision(12));
