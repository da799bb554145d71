// Step 3 for many products: a row of figures for each, typed or read from a file.

import { refusal, upload } from "../api.js";
import { button, byId, chip, el, fill, paragraph, points, table } from "../dom.js";
import { Field } from "../fields.js";
import { counted, number } from "../numbers.js";
import { load } from "../work.js";
import { draft, edit, sourceOf, type } from "./draft.js";
import { fileInput, onDropIn } from "./files.js";
import { matchPrices, OWN, textIn } from "./price_list.js";
import { questionsOf } from "./questions.js";

const MOST_NAMED = 8;

/** @type {{product: string, listed: Api<"Price">[], fields: Field[]}[]} */
let rows = [];
/** @type {Api<"Price">[]} */
let unmatched = [];
let redraw = () => {};

/** @param {File} file @param {Options} options @param {AbortSignal} signal */
export async function fetchPrices(file, options, signal) {
  /** @type {Api<"PriceList">} */
  const { prices } = await upload("v1/prices", { ...options, file, partial: "true" }, signal);
  return { source: await sourceOf(file, "prices"), rows: prices };
}

/** @param {File} file @param {Options} options */
export function readPriceFile(file, options = {}) {
  load("Reading the prices…", async ({ signal }) => {
    try {
      edit({ prices: await fetchPrices(file, options, signal) });
      redraw();
    } catch (error) {
      fill(
        byId("price-questions"),
        ...questionsOf(refusal(error), options, (changes) => readPriceFile(file, { ...options, ...changes })),
      );
    }
  });
}

const input = fileInput("prices-input", ([file]) => readPriceFile(file));
byId("prices").append(input);
byId("read-prices").addEventListener("click", () => input.click());
onDropIn(byId("prices"), readPriceFile);

/** @param {string[]} products @param {Api<"FormFigure">[]} figures @param {() => void} draw Draws the whole form. */
export function showPrices(products, figures, draw) {
  const matched = matchPrices(products);
  const columns = OWN.flatMap((name) => figures.filter((figure) => figure.name === name));
  [unmatched, redraw] = [matched.unmatched, draw];
  rows = products.map((product, index) => {
    const listed = matched.rowsOf(product);
    const fields = columns.map(({ name, label, kind }) => {
      const field = new Field(`${name}-${index}`, { label: `${label}: ${product}`, kind }, (text) => {
        type(product, name, text);
        showMatches();
      });
      field.element.querySelector("label")?.classList.add("unseen");
      field.text = draft.own.get(product)?.[name] ?? textIn(listed[0], name);
      return field;
    });
    return { product, listed, fields };
  });
  const heads = ["Product", ...columns.map(({ label }) => label)].map((label) => el("th", { scope: "col" }, label));
  const lines = rows.map(({ product, fields }) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, el("bdi", {}, product)),
      ...fields.map(({ element }) => el("td", {}, element)),
    ),
  );
  const forget = () => {
    edit({ prices: undefined });
    draw();
  };
  fill(byId("price-file"), draft.prices && chip(draft.prices.source.name, forget, "Prices"));
  fill(byId("price-questions"));
  fill(byId("price-rows"), table("Prices", "prices", heads, lines));
  showMatches();
}

/** @param {string} product */
const isTyped = (product) => OWN.some((name) => draft.own.get(product)?.[name] !== undefined);

function showMatches() {
  /** @param {string[]} names */
  const some = (names) =>
    names.slice(0, MOST_NAMED).join(", ") +
    (names.length > MOST_NAMED ? ` and ${number(names.length - MOST_NAMED)} more` : "");
  /** @param {string} title @param {{product: string}[]} which */
  const line = (title, which) => (which.length ? [`${title}: ${some(which.map(({ product }) => product))}.`] : []);
  const unpriced = rows.filter(({ fields: [price, cost] }) => !price.text.trim() || !cost.text.trim());
  const overruled = rows.filter(({ listed: [row], fields }) =>
    OWN.some((name, at) => textIn(row, name) && textIn(row, name) !== fields[at].text),
  );
  const untouched = rows.filter(({ product }) => !isTyped(product));
  const useFile = () => {
    for (const { product, listed } of overruled) {
      const own = draft.own.get(product) ?? {};
      for (const name of OWN) if (textIn(listed[0], name)) delete own[name];
    }
    edit({});
    redraw();
  };
  fill(
    byId("price-matches"),
    paragraph(
      `With a price and a unit cost: ${number(rows.length - unpriced.length)} of ${counted(rows.length, "product")}.`,
    ),
    points([
      ...line("Without, and so with no offer", unpriced.length < rows.length ? unpriced : []),
      ...line("In the file, but not in the data", unmatched),
      ...line(
        "In the file more than once",
        untouched.filter(({ listed }) => listed.length > 1),
      ),
      ...untouched
        .flatMap(({ product, listed }) =>
          listed.flatMap(({ error }) => (error ? `${product}: ${error} Type it below.` : [])),
        )
        .slice(0, MOST_NAMED),
      ...line("What you typed is kept, though the file differs", overruled),
    ]),
    overruled.length > 0 && button("Use the file's figures", useFile, { class: "link" }),
  );
}

/** @param {{money: string, time: string}} units */
export function showPriceUnits(units) {
  for (const { listed, fields } of rows) {
    for (const field of fields) field.showUnit({ ...units, money: listed[0]?.currency ?? units.money });
  }
}

/** A row that nobody has typed in goes as it came, so that the service judges it as it does for the command.
 * @param {string | undefined} currency @returns {Api<"Price">[]} */
export function readPrices(currency) {
  const own = rows.flatMap(({ product, listed, fields }) => {
    if (!isTyped(product) && listed.length) return listed.map((row) => ({ currency, ...row }));
    const values = fields.map((field) => field.read());
    if (values.every((value) => value === undefined)) return [];
    const row = {
      product,
      family: listed[0]?.family,
      currency: listed[0]?.currency ?? currency,
      ...Object.fromEntries(OWN.map((name, at) => [name, values[at]])),
    };
    return [row];
  });
  return [...own, ...unmatched];
}
