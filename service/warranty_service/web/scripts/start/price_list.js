// Each product's own figures: what was typed for it, and else what the file of prices says.

import { currencyIn, parse, typed, Unreadable } from "../typing.js";
import { draft } from "./draft.js";

export const OWN = /** @type {const} */ (["price", "unit_cost", "today", "claim_cost"]);

/** As the service matches names: whatever their case, spacing and leading zeros. @param {string} name */
const identityOf = (name) =>
  name
    .normalize("NFC")
    .toUpperCase()
    .trim()
    .replace(/\s+/g, " ")
    .replace(/^0*(\d+)(\.0)?$/, "$1");

/** The file's rows for each of these products, and those for none of them. @param {string[]} products */
export function matchPrices(products) {
  const rows = Map.groupBy(draft.prices?.rows ?? [], ({ product }) => identityOf(product));
  const known = new Set(products.map(identityOf));
  return {
    rowsOf: (/** @type {string} */ product) => rows.get(identityOf(product)) ?? [],
    unmatched: [...rows].flatMap(([identity, its]) => (known.has(identity) ? [] : its)),
  };
}

/** What the file says, as it would be typed. @param {Api<"Price"> | undefined} row @param {string} figure */
export function textIn(row, figure) {
  const name = OWN.find((own) => own === figure);
  const text = typed(name && row?.[name]);
  return text && figure === "today" && row?.today_unit ? `${text} ${row.today_unit}` : text;
}

/** The currencies that the prices, the claims or a typed amount name, by the first of these to name any.
 * @param {Api<"Ledger">} [ledger] */
export function namedCurrencies(ledger) {
  const texts = [...draft.own.values()].flatMap((own) => [own.price, own.unit_cost, own.claim_cost]);
  const lists = [
    (draft.prices?.rows ?? []).map((row) => row.currency),
    (ledger?.claims ?? []).map((row) => row.currency),
    texts.map((text = "") => currencyIn(text)),
  ];
  const [listed, claimed, signs] = lists.map((names) => [...new Set(names.flatMap((name) => name || []))]);
  return [listed, claimed, signs.slice(0, 1)].find((names) => names.length) ?? [];
}

/** The warranties of a product's siblings, which are fitted with it. @param {string[]} products @param {string} unit
 * @returns {Api<"Price">[]} */
export function coversOf(products, unit) {
  const { rowsOf } = matchPrices(products);
  return products.flatMap((product) => {
    try {
      const today = parse(draft.own.get(product)?.today ?? textIn(rowsOf(product)[0], "today"), "time", unit);
      return today ? { product, today, today_unit: unit } : [];
    } catch (error) {
      if (error instanceof Unreadable) return [];
      throw error;
    }
  });
}
