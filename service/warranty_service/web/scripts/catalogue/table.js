// The table of a catalogue's offers, which links to each study.

/** @import { Column, Flag } from "../listing.js" */

import { bar } from "../answer/bar.js";
import { el } from "../dom.js";
import { flagColumn, listing, longerColumn, matters, offerLabel, rowLink, stacked, sum } from "../listing.js";
import { cents, length, money, percent, range, signed, whole } from "../numbers.js";
import { CHECK_INPUTS, offerIn, STATUSES, spelledOut } from "../words.js";

/** @typedef {Api<"TableRow">} Row */

/** Amounts in different currencies are never added up. @param {Row[]} rows */
export function provisions(rows) {
  const owing = rows.filter(({ provision }) => provision !== undefined);
  return [...new Set(owing.map(({ currency }) => currency))].map((currency) => {
    const alike = owing.filter((row) => row.currency === currency);
    return { figure: cents(sum(alike, (row) => row.provision)), unit: currency ?? "", count: alike.length };
  });
}

/** @param {Row} row @returns {Flag[]} */
function flagsOf({ doubts, warnings, warning_codes = "", at_stake, payout_per_unit = 0 }) {
  const title = spelledOut(warning_codes.replaceAll(",", ", "));
  return [
    ...(doubts ? [{ title: CHECK_INPUTS, text: doubts, matters: true }] : []),
    ...(warnings ? [{ title, text: warnings, matters: matters(at_stake, payout_per_unit) }] : []),
  ];
}

/** @param {Row[]} rows */
export function offerTable(rows) {
  /** Bars are on one scale only where their units are alike. @type {Map<string | undefined, number>} */
  const longest = new Map();
  for (const { time_unit, w2 = 0, standard_warranty = 0 } of rows) {
    longest.set(time_unit, Math.max(longest.get(time_unit) ?? 0, w2, standard_warranty));
  }
  /** @param {(value: number) => string} write @param {number | undefined} value @param {Row} row */
  const amount = (write, value, { currency = "" }) => value !== undefined && `${write(value)} ${currency}`;
  /** @type {Column<Row>[]} */
  const columns = [
    {
      key: "product",
      label: "Product",
      kind: "words",
      value: (row) => row.name,
      cell: ({ id, name, reference }) =>
        id ? rowLink(name || reference || "Unnamed", { study: id }) : el("bdi", {}, name),
    },
    {
      key: "today",
      label: "Today's warranty",
      value: (row) => row.standard_warranty,
      cell: (row) => `${length(row.standard_warranty ?? 0)} ${row.time_unit ?? ""}`,
    },
    {
      key: "payout_today",
      label: "Payout today",
      value: (row) => row.standard_payout_per_unit,
      cell: (row) => amount(money, row.standard_payout_per_unit, row),
    },
    longerColumn((row) => ({
      length: row.longer_length,
      extra_payout: row.longer_extra_payout,
      break_even_lift: row.longer_break_even,
      unit: row.time_unit,
    })),
    {
      key: "offer",
      label: offerLabel(rows.some((row) => row.lift_is_assumed)),
      kind: "words offer-cell",
      value: (row) => row.w2,
      cell: (row) => [
        offerIn(row, row.time_unit ?? ""),
        bar(row, longest.get(row.time_unit) ?? 0, row.standard_warranty),
      ],
    },
    {
      key: "payout",
      label: "Its payout per unit",
      value: (row) => row.payout_per_unit,
      cell: (row) => stacked(amount(money, row.payout_per_unit, row), range(money, row.payout_low, row.payout_high)),
    },
    {
      key: "break_even",
      label: "Rise in sales that pays for it",
      value: (row) => row.break_even_lift,
      cell: ({ break_even_lift: lift }) => (lift === undefined ? "No such point" : signed(percent)(lift)),
    },
    {
      key: "provision",
      label: "Provision",
      value: (row) => row.provision,
      cell: (row) => stacked(amount(cents, row.provision, row), range(whole, row.provision_low, row.provision_high)),
      total: (shown) => provisions(shown).map(({ figure, unit }) => el("div", {}, `${figure} ${unit}`)),
    },
    flagColumn(flagsOf),
  ];
  const whyNone = (/** @type {Row} */ row) => {
    const owed = row.provision === undefined ? "" : `Its provision is ${amount(cents, row.provision, row)}.`;
    return row.status === "succeeded" ? "" : `${STATUSES[row.status]}. ${row.error ?? ""} ${owed}`;
  };
  return listing("Offers by product", rows, columns, "", whyNone);
}
