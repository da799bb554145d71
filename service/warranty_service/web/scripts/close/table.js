// The table of a close's products, each of which opens on its own answer.

/** @import { Column, Flag } from "../listing.js" */
import { flagColumn, listing, longerColumn, matters, offerLabel, rowLink, stacked, sum } from "../listing.js";
import { cents, length, money, percent, range, signed, whole } from "../numbers.js";
import { CHECK_INPUTS, inUnit, offerIn, plain, spelledOut } from "../words.js";

/** @typedef {Api<"ProductClose">} Product */

/** What the close says of each product by name, and not of them all. @param {Api<"CloseResult">} result */
export function flagsByProduct({ products, alerts, warnings, findings }) {
  const owed = new Map(products.map(({ name, provision }) => [name, provision.cost]));
  /** @type {Map<string, Flag[]>} */
  const flags = new Map(products.map(({ name }) => [name, []]));
  /** @param {string[]} names @param {string} title @param {string} text @param {number} [atStake] */
  function add(names, title, text, atStake) {
    const flag = {
      title,
      text,
      matters: matters(
        atStake,
        sum(names, (name) => owed.get(name)),
      ),
    };
    for (const name of names) flags.get(name)?.push(flag);
  }
  for (const { code, product, message } of findings)
    if (product && code !== "assumed") add([product], CHECK_INPUTS, message);
  for (const each of warnings) add(each.products ?? [], spelledOut(each.code), plain(each), each.at_stake);
  for (const each of alerts) add(each.products, `Bad month: ${each.built ?? each.sold}`, each.message);
  return flags;
}

/** @param {Api<"CloseResult">} result */
export function productTable(result) {
  const { products, total, currency } = result;
  const flags = flagsByProduct(result);
  /** @param {(product: Product) => number | undefined} value @param {(value: number) => string} write */
  const summed = (value, write) => ({
    value,
    cell: (/** @type {Product} */ product) => write(value(product) ?? 0),
    total: (/** @type {Product[]} */ shown) => write(sum(shown, value)),
  });
  const owed = (/** @type {Api<"ClosePart">} */ { provision }) =>
    stacked(cents(provision.cost), range(whole, provision.low, provision.high));
  const provision = summed((row) => row.provision.cost, cents);
  /** @type {Column<Product>[]} */
  const own = [
    {
      key: "product",
      label: "Product",
      kind: "words",
      value: (row) => row.name,
      cell: (row) => stacked(rowLink(row.name, { product: row.name }), row.family),
    },
    {
      key: "cover",
      label: "Warranty (months)",
      kind: "if-wide",
      value: (row) => row.cover,
      cell: (row) => length(row.cover),
    },
    { key: "units", label: "Units sold", kind: "if-wide", ...summed((row) => row.units, whole) },
    {
      key: "provision",
      label: inUnit("Provision", currency),
      ...provision,
      cell: owed,
      // Ranges do not add up, so only the whole has one.
      total: (shown) => (shown.length === products.length ? owed(total) : provision.total(shown)),
    },
    {
      key: "payout",
      label: "Payout per unit",
      value: (row) => row.payout_per_unit,
      cell: ({ payout_per_unit, accrual_rate: rate }) =>
        stacked(money(payout_per_unit), rate !== undefined && `${percent(rate)} of the price`),
    },
  ];
  /** @type {Column<Product>[]} */
  const moved = [
    {
      key: "change",
      label: "Change in estimate",
      ...summed((row) => row.roll_forward?.change_in_estimate, signed(cents)),
    },
    {
      key: "came",
      label: "Claims that came",
      ...summed((row) => row.roll_forward?.actual_claims, whole),
      cell: ({ roll_forward: moved }) =>
        moved &&
        stacked(
          whole(moved.actual_claims),
          moved.expected && `${range(whole, moved.expected.low, moved.expected.high)} expected`,
        ),
    },
  ];
  const isGuessed = products.some(({ offer }) => offer?.lift_is_assumed);
  /** @type {Column<Product>[]} */
  const offers = [
    longerColumn(({ offer, cover }) => ({
      ...offer?.usual_lengths.find((usual) => usual.length > cover),
      unit: "months",
    })),
    {
      key: "offer",
      label: offerLabel(isGuessed),
      kind: "words offer-words",
      value: (row) => row.offer?.optimum.w2,
      cell: ({ offer, no_offer }) =>
        offer ? offerIn(offer.optimum, "months") : stacked("", no_offer ? plain(no_offer) : "No price"),
    },
  ];
  const columns = [
    ...own,
    ...(total.roll_forward ? moved : []),
    ...(products.some(({ offer, no_offer }) => offer ?? no_offer) ? offers : []),
    flagColumn((/** @type {Product} */ row) => flags.get(row.name) ?? []),
  ];
  return listing("Provision by product", products, columns, "-provision");
}
