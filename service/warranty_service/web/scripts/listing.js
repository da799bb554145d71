// A table of products. Its order and its search are in the address.

import { address, amend, hrefOf } from "./address.js";
import { button, el, fill, table } from "./dom.js";
import { Field } from "./fields.js";
import { counted, length, money, number, percent, signed } from "./numbers.js";

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} key Its name in the address.
 * @property {string} label
 * @property {(row: Row) => string | number | undefined} value To sort by.
 * @property {(row: Row) => Child} cell
 * @property {(shown: Row[]) => Child} [total]
 * @property {string} [kind] Its class. With words in it, the column sorts from A, and else from the largest.
 */
/** @typedef {{title: string, text: string, matters: boolean}} Flag */

const SEARCHED_FROM = 8;
const byName = new Intl.Collator(undefined, { numeric: true });

/** A figure with a smaller line below it. @param {Child} figure @param {Child} below */
export const stacked = (figure, below) => [figure, below && el("div", { class: "aside" }, below)];

/** It takes the table's order and search along, for the way back. @param {string} name @param {Options} to */
export function rowLink(name, to) {
  const href = () => hrefOf({ ...Object.fromEntries(address()), ...to });
  const link = el("a", { href: href() }, el("bdi", {}, name));
  link.addEventListener("click", () => link.setAttribute("href", href()));
  return link;
}

/** The next usual length above today's, which rests on no guess about buyers.
 * @template Row @param {(row: Row) => Partial<Api<"UsualLength">> & {unit?: string}} longerOf @returns {Column<Row>} */
export const longerColumn = (longerOf) => ({
  key: "longer",
  label: "Extra payout if longer",
  value: (row) => longerOf(row).break_even_lift,
  cell(row) {
    const { length: longer, extra_payout = 0, break_even_lift: lift, unit = "" } = longerOf(row);
    const paysAt = lift === undefined ? "never pays" : `pays at ${signed(percent)(lift)} sales`;
    return longer !== undefined && stacked(`${signed(money)(extra_payout)} for ${length(longer)} ${unit}`, paysAt);
  },
});

/** @param {boolean} isGuessed */
export const offerLabel = (isGuessed) => (isGuessed ? "Best offer, if sales rise as guessed" : "Best offer");

/** @template Row @param {(row: Row) => Flag[]} flagsOf @returns {Column<Row>} */
export const flagColumn = (flagsOf) => ({
  key: "check",
  label: "To check",
  kind: "flags",
  value: (row) => flagsOf(row).reduce((sum, { matters }) => sum + (matters ? 100 : 1), 0),
  cell: (row) =>
    flagsOf(row)
      .toSorted((a, b) => Number(b.matters) - Number(a.matters))
      .map(({ title, text, matters }) =>
        el(
          "details",
          { class: matters ? "matters" : "minor" },
          el("summary", {}, matters ? title : `Minor: ${title}`),
          text,
        ),
      ),
});

/**
 * @template Row
 * @param {string} label @param {Row[]} rows @param {Column<Row>[]} columns The first heads each row.
 * @param {string} usualOrder A column's key, after a minus sign for the largest first. Empty for the rows' own.
 * @param {(row: Row) => string} [whyNone] What stands in place of a row's figures, if it has none.
 */
export function listing(label, rows, columns, usualOrder, whyNone = () => "") {
  const lines = rows.map((row) => {
    const [first, ...rest] = columns;
    const cells = whyNone(row)
      ? el("td", { class: "words unpriced", colspan: rest.length }, el("p", {}, whyNone(row)))
      : rest.map(({ cell, kind }) => el("td", { class: kind }, cell(row)));
    const element = el("tr", {}, el("th", { scope: "row" }, first.cell(row)), cells);
    const words = [...element.querySelectorAll("th, summary, .unpriced")].map((part) => part.textContent).join(" ");
    return { row, element, words: words.toLowerCase() };
  });
  const order = () => address().get("sort") ?? usualOrder;
  const change = (/** @type {Options} */ changes) => {
    amend(changes);
    draw();
  };
  const heads = columns.map(({ key, label, kind = "" }) => {
    const [first, second] = kind.includes("words") ? [key, `-${key}`] : [`-${key}`, key];
    const sort = () => change({ sort: order() === first ? second : first });
    return el("th", { scope: "col", class: kind }, button(label, sort, { class: "link" }));
  });
  const [foot, count] = [el("tr"), el("p", { class: "aside", role: "status" })];
  const made = table(label, "list tall", heads, [], columns.some(({ total }) => total) && foot);
  const search = new Field("find", { label: "Find a product, a family or a warning", kind: "text" }, (find) =>
    change({ find }),
  );
  search.text = address().get("find") ?? "";

  function draw() {
    const [sign, key] = order().startsWith("-") ? [-1, order().slice(1)] : [1, order()];
    const sorted = columns.find((column) => column.key === key);
    const sought = search.text.toLowerCase().split(/\s+/);
    const shown = lines.filter(({ words }) => sought.every((word) => words.includes(word)));
    if (sorted) shown.sort((a, b) => compare(sorted.value(a.row), sorted.value(b.row), sign));
    for (const [at, head] of heads.entries()) {
      if (columns[at] === sorted) head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      else head.removeAttribute("aria-sort");
    }
    made.querySelector("tbody")?.replaceChildren(...shown.map(({ element }) => element));
    const [found, isAll] = [shown.map(({ row }) => row), shown.length === rows.length];
    const totals = columns.slice(1).map(({ total, kind }) => el("td", { class: kind }, total?.(found)));
    fill(foot, el("th", { scope: "row" }, isAll ? "Total" : `Total of these ${number(shown.length)}`), totals);
    const all = counted(rows.length, "product");
    count.textContent = isAll
      ? `${all}. Click a heading to sort.`
      : `${number(shown.length)} of ${all} match “${search.text}”. Downloads have them all.`;
  }
  draw();
  return [el("div", { class: "search" }, (rows.length >= SEARCHED_FROM || search.text) && search.element, count), made];
}

/** A missing value is last in either direction.
 * @param {string | number | undefined} a @param {string | number | undefined} b @param {number} sign */
function compare(a, b, sign) {
  if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
  return sign * (typeof a === "number" && typeof b === "number" ? a - b : byName.compare(String(a), String(b)));
}

/** @template Row @param {Row[]} rows @param {(row: Row) => number | undefined} value */
export const sum = (rows, value) => rows.reduce((total, row) => total + (value(row) ?? 0), 0);

/** A warning matters where it puts this share of its figure in doubt, or an unknown share.
 * @param {number | undefined} atStake @param {number} figure */
export const matters = (atStake, figure) => atStake === undefined || atStake >= 0.1 * figure;
