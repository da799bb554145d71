// Step 2: has the files read, and shows how they were read.

/** @import { Answer } from "./questions.js" */
import { fetchJson, Problem, refusal, upload } from "../api.js";
import { button, byId, chip, el, fill, note, onSubmit, points, tiles } from "../dom.js";
import { Field } from "../fields.js";
import { sum } from "../listing.js";
import { number, percent } from "../numbers.js";
import { shelved } from "../shelf.js";
import { choiceNamed, OPTIONS, optionNamed, plain } from "../words.js";
import { previewOf } from "./columns.js";
import { CLOSE, draft, EACH, POOLED } from "./draft.js";
import { isHalf, otherHalf, questionsOf } from "./questions.js";

/**
 * @typedef {Partial<Api<"LifeDataFile">> & Pick<Api<"LedgerFile">, "notes" | "warnings" | "columns" | "layout">} Reading
 * @typedef {object} Read The draft's files under its options.
 * @property {Reading} reading
 * @property {Api<"FormDefaults">} form
 * @property {string} subject A product, CLOSE, EACH or POOLED. Empty until one is chosen.
 */

/** @type {Record<string, string>} */
const LAYOUTS = {
  ages: "Ages of units",
  bounds: "Inspections",
  split: "Ages of units",
  dates: "Dates of units",
  chart: "Returns chart",
  cohort_table: "Claims by batch",
  units_and_claims: "Units and claims",
  sales_and_claims: "Sales and claims",
};
/** What someone can tell the reader that it did not ask. */
const HINTS = {
  as_of: "",
  sheet: "Its name, or its number.",
  failed_value: "Several go with commas between.",
  date_order: "",
  decimal: "",
};

/** @param {AbortSignal} signal @returns {Promise<Read | Problem>} */
export async function fetchReading(signal) {
  const { product = "", ...options } = draft.options;
  const files = await Promise.all(draft.files.map(({ key }) => shelved("files", key)));
  if (files.includes(undefined))
    return new Problem(404, "gone", "This browser no longer has the file. Choose it again.");
  const sent = { ...options, file: files[0], claims: files[1] };
  const isOne = product && !product.startsWith(" ");
  try {
    /** @type {Reading} */
    const reading = await upload(
      "v1/life-data",
      { ...sent, product: isOne ? product : "", by_product: product === EACH ? "true" : "" },
      signal,
    ).catch(
      // A ledger that gives no life data can still be closed.
      (error) =>
        isOne || refusal(error).code === "ambiguous_file"
          ? Promise.reject(error)
          : upload("v1/ledgers", sent, signal).catch(() => Promise.reject(error)),
    );
    const form = await fetchJson("v1/requests/defaults", {
      body: { reading: { ...reading, groups: undefined } },
      signal,
    });
    const choices = subjectsOf(reading).map(([value]) => value);
    const isMany = (reading.products?.length ?? 0) > 1;
    const usual = isMany && !reading.ledger ? "" : choices[0];
    return { reading, form, subject: isOne || choices.includes(product) ? product : usual };
  } catch (error) {
    return refusal(error);
  }
}

/** What can be worked out from it, the usual first. @param {Reading} reading @returns {[string, string][]} */
function subjectsOf({ products = [], ledger, data }) {
  /** @type {[string, string, unknown][]} */
  const all =
    products.length > 1
      ? [
          [CLOSE, "All of them: the provision, and an offer for each that has a price", ledger],
          [EACH, "All of them: an offer for each", !ledger],
          [POOLED, "All of them, taken as one product", data],
        ]
      : [
          [POOLED, "The best warranty, with its provision", data],
          [CLOSE, "A close: the provision to book, which needs no price", ledger],
        ];
  return all.filter(([, , applies]) => applies).map(([value, label]) => [value, label]);
}

/**
 * @param {Read | Problem | undefined} outcome @param {Read | undefined} last It stays through a refusal, so that a
 * wrong choice can be undone. @param {Answer} answer
 */
export function showReading(outcome, last, answer) {
  const { options, files } = draft;
  const [problem, reading] = outcome instanceof Problem ? [outcome] : [undefined, outcome?.reading];
  const refused =
    problem &&
    (files.length === 1 && isHalf(problem) ? otherHalf(problem, answer) : questionsOf(problem, options, answer));
  fill(byId("refusal"), refused, !outcome && button("Read the files", () => answer({}), { class: "unread" }));
  fill(byId("subject"), last && subjectField(last, answer));
  fill(
    byId("totals"),
    reading && [totals(reading, last?.subject === CLOSE), doubts(reading, last?.subject === CLOSE, answer)],
  );
  fill(
    byId("columns"),
    previewOf(problem?.columns.length ? problem.columns : (last?.reading.columns ?? []), options, answer),
  );
  const answers = Object.entries(options).filter(([name]) => name !== "product");
  const chips = answers.map(([name, value]) =>
    chip(`${optionNamed(name).label}: ${choiceNamed(name, value)}`, () => answer({ [name]: "" })),
  );
  fill(byId("options"), chips);
  fill(byId("notes"), reading && el("details", {}, el("summary", {}, "All that was decided"), points(reading.notes)));
  fill(byId("hints-form"), hintsForm(options, answer));
}

/** @param {Read} read @param {Answer} answer */
function subjectField({ reading, subject }, answer) {
  const { products = [], data } = reading;
  const isMany = products.length > 1;
  const label = isMany ? `The data has ${number(products.length)} products. Which is this for?` : "What do you need?";
  /** @type {[string, string][]} */
  const choices = [...(subject ? [] : [/** @type {[string, string]} */ (["", "Choose…"])]), ...subjectsOf(reading)];
  const field = new Field("product", { label, kind: "choice", choices }, (product) => answer({ product }));
  const each = products.map((name) => el("option", { value: name }, name));
  if (isMany && data) field.input.append(el("optgroup", { label: "The best warranty for one product" }, each));
  field.text = draft.options.product ?? subject;
  if (!field.text) field.text = subject;
  if (!subject) field.element.classList.add("note", "asks");
  return (isMany || choices.length > 1) && field.element;
}

/** @param {Reading} reading @param {boolean} isClose */
function totals({ layout, units = 0, failed_units: failed = 0, time_unit: unit, ledger, as_of }, isClose) {
  const readAs = {
    label: "Read as",
    figure: LAYOUTS[layout] ?? layout,
    aside: as_of ? `up to ${as_of}` : unit && `with ages in ${unit}`,
  };
  if (isClose && ledger) {
    return tiles([
      readAs,
      { label: "Units sold", figure: number(sum(ledger.sales, (sale) => sale.units)) },
      { label: "Claims", figure: number(sum(ledger.claims, (claim) => claim.count ?? 1)), aside: "repeats included" },
    ]);
  }
  return tiles([
    readAs,
    { label: "Units", figure: number(units), aside: `${number(units - failed)} with no failure` },
    { label: "Failed", figure: number(failed), aside: units ? `${percent(failed / units)} of the units` : "" },
  ]);
}

/** @param {Reading} reading @param {boolean} isClose @param {Answer} answer */
function doubts({ warnings, ledger }, isClose, answer) {
  // The choice of product stands right above, and a ledger counts every claim.
  const settled = ["products_pooled", ...(ledger ? ["repeat_claims"] : []), ...(isClose ? ["products_refused"] : [])];
  const items = (warnings ?? [])
    .filter(({ code }) => !settled.includes(code))
    .map((warning) => {
      const settle =
        warning.code === "no_survivors" && button(OPTIONS.all_failed.label, () => answer({ all_failed: "true" }));
      return el("li", {}, el("p", {}, plain(warning)), settle);
    });
  return items.length > 0 && note("warns", "Worth a check", el("ul", {}, items));
}

/** @param {Options} options @param {Answer} answer */
function hintsForm(options, answer) {
  const fields = Object.entries(HINTS).map(([name, hint]) => {
    const { label, choices: values } = OPTIONS[name];
    const choices = values && Object.entries({ "": "As the file shows", ...values });
    const field = new Field(name, { label, hint, choices, kind: name === "as_of" ? "date" : "text" });
    field.text = options[name] ?? "";
    return field;
  });
  const form = el(
    "form",
    { autocomplete: "off" },
    el("div", { class: "fields" }, ...fields.map(({ element }) => element)),
    el("button", {}, "Read it again"),
  );
  return onSubmit(form, () => answer(Object.fromEntries(fields.map(({ input, text }) => [input.id, text.trim()]))));
}
