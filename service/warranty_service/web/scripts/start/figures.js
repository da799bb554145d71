// Step 3: the form, built from the figures that the service declares. It sends only what was given.

/** @import { Problem } from "../api.js" */
/** @import { Read } from "./reading.js" */
import { button, byId, el, fill, note, paragraph, points } from "../dom.js";
import { Field, focusError } from "../fields.js";
import { money } from "../numbers.js";
import { plain } from "../words.js";
import { CLOSE, draft, EACH, edit, hasTyped, POOLED, type } from "./draft.js";
import { coversOf, matchPrices, namedCurrencies, textIn } from "./price_list.js";
import { readPrices, showPrices, showPriceUnits } from "./prices.js";

const form = byId("figures-form");
/** The name that the service gives the one product of a file that names none. */
const UNNAMED = "The product";

/** By their places in the body that is sent. @type {Map<string, Field>} */
const fields = new Map();
let showUnits = () => {};

/** @param {Read} read */
export const isOfMany = ({ subject }) => subject === CLOSE || subject === EACH;

/** @param {Read} read */
const productsOf = ({ reading }) => (reading.products?.length ? reading.products : [reading.product ?? UNNAMED]);

/** @param {Read} read */
function declared({ form: { figures = [], close_figures = [] }, subject }) {
  if (subject === CLOSE) return close_figures;
  if (subject !== EACH) return figures;
  const its = { label: "Catalogue's name", description: "As it is listed under Past work.", default: undefined };
  return figures.flatMap((figure) => (figure.name === "name" ? { ...figure, ...its } : figure.shared ? figure : []));
}

/** The one that every amount is in, unless a row of the prices has its own. @param {Read} read */
function currencyOf(read) {
  const [typed, named] = [fields.get("currency")?.text.trim(), namedCurrencies(read.reading.ledger)];
  const own = !isOfMany(read) && matchPrices([]).rowsOf(read.subject)[0]?.currency;
  return typed || own || (named.length === 1 ? named[0] : undefined);
}

/** @param {Read} read */
export function showFigures(read) {
  const { subject, form: asked } = read;
  const products = productsOf(read);
  const product = subject === POOLED && products.length === 1 ? products[0] : subject;
  const [listed] = matchPrices([]).rowsOf(product);
  const draw = () => showFigures(read);
  fields.clear();

  /** @param {Api<"FormFigure">} figure */
  function control({ name, label, kind, description, default: usual, required, shared, choices, parts }) {
    const hint = usual ? `${description} If empty, ${usual}.` : description;
    const owner = shared && !["name", "today", "claim_cost"].includes(name) ? undefined : product;
    /** @param {string} path @param {import("../fields.js").Asked} what */
    const field = (path, what) => {
      // A close's offers take the same figures as a study, one level down.
      const key = path.replace(/^offer\//, "");
      const made = new Field(`figure-${path.replaceAll("/", "-")}`, what, (text) => type(owner, key, text));
      made.text = (owner === undefined ? draft.shared : draft.own.get(owner))?.[key] ?? textIn(listed, key);
      fields.set(path, made);
      return made.element;
    };
    if (parts) {
      const each = parts.map((part) => field(`${name}/${part.name}`, part));
      return el(
        "fieldset",
        {},
        el("legend", {}, label),
        paragraph(hint, "aside"),
        el("div", { class: "fields" }, each),
      );
    }
    /** @type {[string, string][] | undefined} */
    const values = choices && [
      ["", "Not given"],
      ...choices.map(({ value, label }) => /** @type {[string, string]} */ ([value, label])),
    ];
    return field(name, {
      label,
      kind,
      hint,
      choices: values,
      isRequired: required && !(subject === CLOSE && draft.prices),
    });
  }

  // What the answer leans on most stays in sight.
  const isMain = (/** @type {Api<"FormFigure">} */ { group, name }) =>
    group === "main" || name.endsWith("sales_lift") || (name === "life" && asked.needs_life);
  const groups = Map.groupBy(declared(read), (figure) => (isMain(figure) ? "" : figure.group_title));
  const controls = (/** @type {Api<"FormFigure">[]} */ figures = []) =>
    el("div", { class: "fields" }, figures.map(control));
  fill(byId("main-fields"), controls(groups.get("")));
  fill(
    byId("more-fields"),
    ...[...groups].map(([title, figures]) => title && el("details", {}, el("summary", {}, title), controls(figures))),
  );
  if (asked.claim_cost && !isOfMany(read))
    fields.get("claim_cost")?.input.setAttribute("placeholder", money(asked.claim_cost));
  // A figure that was typed earlier must not act unseen.
  for (const { text, element } of fields.values()) if (text) element.closest("details")?.setAttribute("open", "");

  byId("prices").hidden = !isOfMany(read);
  byId("prices-title").textContent = subject === CLOSE ? "Prices, if you want offers too" : "Prices";
  showPrices(isOfMany(read) ? products : [], asked.figures ?? [], draw);
  byId("run").textContent =
    subject === CLOSE ? "Close the books" : `Find the best warranty${subject === EACH ? " for each" : ""}`;
  showUnits = () => {
    const time = subject === CLOSE ? "months" : fields.get("time_unit")?.text.trim() || asked.time_unit || "";
    const units = { money: currencyOf(read) ?? "", time };
    for (const field of fields.values()) field.showUnit(units);
    showPriceUnits(units);
  };
  showUnits();
  showCarriedOver(draw);
  showNote();
}

form.addEventListener("input", () => {
  showUnits();
  showNote();
});

/** @param {() => void} draw */
function showCarriedOver(draw) {
  /** @param {Partial<typeof draft>} changes */
  const settle = (changes) => () => {
    edit({ ...changes, typedFor: undefined });
    draw();
  };
  const actions = el(
    "div",
    { class: "actions" },
    button("They still hold", settle({})),
    button("Clear them", settle({ shared: {}, own: new Map() })),
  );
  const text = paragraph(`They were typed for ${draft.typedFor}, and will be used unless you clear them.`);
  fill(
    byId("carried-over"),
    draft.typedFor && hasTyped() && note("warns", "Do the figures below still hold?", text, actions),
  );
}

/** The body to send, but for the reading. Undefined if a field is wrong, which then says so. @param {Read} read */
export function readFigures(read) {
  /** @type {Record<string, any>} */
  const body = { currency: currencyOf(read) };
  for (const [path, field] of fields) {
    const [value, names] = [field.read(), path.split("/")];
    const isPart = [...(field.element.closest("fieldset")?.querySelectorAll("input") ?? [])].some((part) =>
      part.value.trim(),
    );
    // A close's cover may also come from the rows of prices, which the service weighs.
    if (!field.text.trim() && (isPart || (field.asked.isRequired && read.subject !== CLOSE)))
      field.refuse(isPart ? "Give this too." : "This is required.");
    if (value === undefined) continue;
    let block = body;
    for (const name of names.slice(0, -1)) block = block[name] ??= {};
    block[names[names.length - 1]] = value;
  }
  if (isOfMany(read)) {
    body.prices = readPrices(body.currency);
    const named = namedCurrencies();
    if (named.length > 1 && body.prices.some((/** @type {Api<"Price">} */ row) => row.price && !row.currency)) {
      fields
        .get("currency")
        ?.refuse(`The file has ${named.join(" and ")}. Name the currency of the prices that have none.`);
    }
  } else if (read.reading.ledger) {
    body.prices = coversOf(
      productsOf(read).filter((name) => name !== read.subject && productsOf(read).length > 1),
      read.form.time_unit ?? "",
    );
  }
  return focusError(form) ? undefined : body;
}

/** Puts each error at its field. @param {Problem} problem */
export function refuseFigures(problem) {
  const unplaced = problem.errors.length ? [] : [problem.message];
  for (const error of problem.errors) {
    const [own, pointer] = [(/** @type {string} */ path) => `/${path}/`, `${error.pointer}/`];
    const path =
      error.pointer &&
      [...fields.keys()].find((path) => own(path).startsWith(pointer) || pointer.startsWith(own(path)));
    if (path) fields.get(path)?.refuse(plain(error));
    else unplaced.push(plain(error));
  }
  showNote(unplaced.length > 0 && note("refused", "These figures have no answer", points(unplaced)));
  focusError(form);
}

/** Beside the button. With nothing, it clears the place. @param {Child} [content] */
export function showNote(content) {
  fill(byId("figures-note"), content);
  if (content) byId("figures-note").scrollIntoView({ block: "center" });
}
