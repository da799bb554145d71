// Step 3 for a catalogue: each product's own figures, typed or read from a file.

import { fetchJson, refusal } from "../api.js";
import { button, byId, el, fill, table } from "../dom.js";
import { Field } from "../fields.js";
import { typed } from "../numbers.js";
import { work } from "../work.js";
import { onChosen } from "./files.js";
import { questionsOf } from "./questions.js";

const COLUMNS = /** @type {const} */ ([
  ["price", "Price"],
  ["unit_cost", "Cost of making one"],
  ["today", "Today's warranty"],
  ["claim_cost", "Claim cost, if known"],
]);

const input = el("input", { id: "prices-input", type: "file", accept: ".csv,.tsv,.txt,.xlsx,.xlsm", hidden: true });
const [questions, list] = [el("div", { role: "alert" }), el("div")];
const about = "Type them, or drop a file here with the columns product, price, unit_cost and today.";
const open = button("Read a file of prices", () => input.click());
fill(
  byId("prices"),
  el("div", { class: "actions" }, open, el("span", { class: "aside" }, about)),
  input,
  questions,
  list,
);

/** @type {{price: Api<"Price">, fields: Field[]}[]} */
let rows = [];
let [products, timeUnit] = [/** @type {string[]} */ ([]), ""];

/** @param {File} file @param {Record<string, string | undefined>} options @param {AbortSignal} signal
 * @returns {Promise<Api<"Price">[]>} */
export async function fetchPrices(file, options, signal) {
  const body = new FormData();
  body.set("file", file);
  for (const [name, value] of Object.entries(options)) body.set(name, value ?? "");
  return (await fetchJson("v1/prices", { body, signal })).prices;
}

/** @param {File} file @param {Record<string, string | undefined>} options */
function readFile(file, options = {}) {
  work("Reading the prices…", async ({ signal }) => {
    try {
      const prices = await fetchPrices(file, options, signal);
      fill(questions);
      draw(prices);
    } catch (error) {
      fill(questions, ...questionsOf(refusal(error), (changes) => readFile(file, { ...options, ...changes })));
    }
  });
}
onChosen(input, ([file]) => readFile(file));
byId("figures").addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file || byId("prices").hidden) return;
  event.preventDefault();
  readFile(file);
});

/** What was typed stays for as long as the products do. @param {string[]} names @param {Api<"Price">[]} offered */
export function showPrices(names, offered) {
  if (JSON.stringify(names) === JSON.stringify(products)) return;
  products = names;
  draw(offered);
}

/** @param {string} unit Of the lengths whose rows name none of their own. */
export function showPricesIn(unit) {
  timeUnit = unit;
  for (const { price, fields } of rows) {
    for (const [column, [name]] of COLUMNS.entries()) {
      fields[column].unit.textContent = (name === "today" ? (price.today_unit ?? unit) : price.currency) ?? "";
    }
  }
}

export function forgetPrices() {
  products = [];
  fill(questions);
}

/** A file's rows stay as they came, so that the service matches their names as it does for the command.
 * @param {Api<"Price">[]} prices */
function draw(prices) {
  const listed = new Set(prices.map(({ product }) => product.toLowerCase()));
  const unlisted = products.filter((name) => !listed.has(name.toLowerCase())).map((product) => ({ product }));
  rows = [...unlisted, ...prices].map(rowFor);
  showPricesIn(timeUnit);
  const heads = ["Product", ...COLUMNS.map(([, label]) => label)].map((label) => el("th", { scope: "col" }, label));
  const lines = rows.map(({ price, fields }) => {
    const error = el("p", { class: "error" }, price.error);
    const cells = fields.map((field) => el("td", {}, field.element));
    const line = el("tr", {}, el("th", { scope: "row" }, el("bdi", {}, price.product), error), cells);
    line.addEventListener("input", () => {
      price.error = undefined;
      fill(error);
    });
    return line;
  });
  fill(list, table("Prices", "prices", heads, lines));
}

/** @param {Api<"Price">} price @param {number} index */
function rowFor(price, index) {
  const fields = COLUMNS.map(([name, label]) => {
    const field = new Field(`${name}-${index}`, `${label}: ${price.product}`);
    field.element.querySelector("label")?.classList.add("unseen");
    field.input.value = typed(price[name]);
    return field;
  });
  return { price: { ...price }, fields };
}

/** The rows that hold anything. A field that is wrong says so. @returns {Api<"Price">[]} */
export function readPrices() {
  return rows.flatMap(({ price, fields }) => {
    const values = fields.map((field) => field.number());
    const given = Object.fromEntries(COLUMNS.map(([name], column) => [name, values[column]]));
    return price.error || values.some((value) => value !== undefined) ? [{ ...price, ...given }] : [];
  });
}

/** Errors in a table that is out of sight must not hold up a single product's study. */
export function clearPriceErrors() {
  for (const { fields } of rows) for (const field of fields) field.refuse("");
}
