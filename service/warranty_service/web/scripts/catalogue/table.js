// The table of offers, which sorts by any column and links to each study.

import { bar } from "../answer/bar.js";
import { button, el, fill, table } from "../dom.js";
import { counted, length, money, percent } from "../numbers.js";
import { plainly, STATUSES } from "../words.js";

/**
 * @typedef {Api<"TableRow">} Row
 * @typedef {object} Column
 * @property {string} label
 * @property {(row: Row) => string | number | undefined} value To sort by.
 * @property {(row: Row) => Child} cell
 * @property {string} [kind]
 */

const byName = new Intl.Collator(undefined, { numeric: true });
const aside = (/** @type {string} */ text) => el("div", { class: "aside" }, text);

/** @param {Row} row */
function offerIn({ w1 = 0, w2 = 0, time_unit = "" }) {
  if (!w2) return "No warranty";
  const whole = `${length(w2)} ${time_unit}`;
  return w1 === w2
    ? `Free for ${whole}`
    : w1
      ? `Free for ${length(w1)}, then pro-rata to ${whole}`
      : `Pro-rata for ${whole}`;
}

/** @param {number | undefined} value @param {Row} row @param {number} [low] @param {number} [high] */
function amount(value, { currency = "" }, low, high) {
  const range = low !== undefined && high !== undefined && aside(`${money(low)} to ${money(high)}`);
  return value !== undefined && [`${money(value)} ${currency}`, range];
}

/** @param {Row} row */
function cautions({ warnings, warning_codes = "" }) {
  const count = counted(warning_codes.split(",").length, "warning");
  return warnings && el("details", {}, el("summary", {}, count), warnings);
}

/** @param {Row[]} rows @returns {Column[]} */
function columnsFor(rows) {
  /** Bars are on one scale only where their units are alike. @type {Map<string | undefined, number>} */
  const longest = new Map();
  for (const { time_unit, w2 = 0, standard_warranty = 0 } of rows) {
    longest.set(time_unit, Math.max(longest.get(time_unit) ?? 0, w2, standard_warranty));
  }
  return [
    {
      label: "Best offer",
      kind: "words offer-cell",
      value: (row) => row.w2,
      cell: (row) => [offerIn(row), bar(row, longest.get(row.time_unit) ?? 0, row.standard_warranty)],
    },
    {
      label: "Today",
      value: (row) => row.standard_warranty,
      cell: (row) => `${length(row.standard_warranty ?? 0)} ${row.time_unit ?? ""}`,
    },
    {
      label: "Payout a unit",
      value: (row) => row.payout_per_unit,
      cell: (row) => amount(row.payout_per_unit, row, row.payout_low, row.payout_high),
    },
    {
      label: "Payout today",
      value: (row) => row.standard_payout_per_unit,
      cell: (row) => amount(row.standard_payout_per_unit, row),
    },
    {
      label: "Sales to break even",
      value: (row) => row.break_even_lift,
      cell: ({ break_even_lift: lift }) =>
        lift === undefined ? "No such point" : (lift > 0 ? "+" : "") + percent(lift),
    },
    {
      label: "Provision",
      value: (row) => row.provision,
      cell: (row) => amount(row.provision, row, row.provision_low, row.provision_high),
    },
    { label: "Warnings", kind: "words cautions", value: (row) => row.warning_codes?.split(",").length, cell: cautions },
  ];
}

/** @param {Row} row @param {Column[]} columns */
function line(row, columns) {
  const name = el("bdi", {}, row.name || row.reference || "Unnamed");
  const head = el("th", { scope: "row" }, row.id ? el("a", { href: `#study=${row.id}` }, name) : name);
  if (row.status === "succeeded") {
    return el("tr", {}, head, ...columns.map(({ cell, kind }) => el("td", { class: kind }, cell(row))));
  }
  const why = `${STATUSES[row.status]}. ${plainly(row.error ?? "")}`;
  return el("tr", {}, head, el("td", { class: "words unpriced", colspan: columns.length }, el("p", {}, why)));
}

/** @param {Row[]} rows */
export function offerTable(rows) {
  const columns = columnsFor(rows);
  const lines = rows.map((row) => ({ row, element: line(row, columns) }));
  /** @type {Omit<Column, "cell">} */
  const product = { label: "Product", value: (row) => row.name };
  const heads = [product, ...columns].map(({ label, value, kind }) => {
    const head = el("th", { scope: "col", class: kind });
    const sort = () => {
      const sign = head.ariaSort === "ascending" ? -1 : 1;
      for (const other of heads) other.ariaSort = null;
      head.ariaSort = sign > 0 ? "ascending" : "descending";
      const sorted = lines.toSorted((a, b) => compare(value(a.row), value(b.row), sign));
      made.querySelector("tbody")?.replaceChildren(...sorted.map(({ element }) => element));
    };
    return fill(head, button(label, sort, { class: "link" }));
  });
  const made = table("Offers by product", "list", heads, [...lines.map(({ element }) => element)]);
  return made;
}

/** A missing value is last in either direction.
 * @param {string | number | undefined} a @param {string | number | undefined} b @param {number} sign */
function compare(a, b, sign) {
  if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
  return sign * (typeof a === "number" && typeof b === "number" ? a - b : byName.compare(String(a), String(b)));
}
