// Step 3: the form of figures. It sends only what was typed, since the defaults are the service's.

/** @import { Problem } from "../api.js" */
/** @import { Figure } from "./figure_list.js" */
import { byId, el, fill, points } from "../dom.js";
import { Field, focusError, numberInput, select } from "../fields.js";
import { money, percent, tidy, typed } from "../numbers.js";
import { plainly } from "../words.js";
import { GROUPS, MAIN, MORE } from "./figure_list.js";
import { showPricesIn } from "./prices.js";

const form = byId("figures-form");
/** @type {Map<string, {field: Field, figure: Figure}>} */
const entries = new Map();
/** @type {Record<string, HTMLElement>} */
const groups = {};
/** What the example filled in and nobody has changed, which must not pass for a figure of one's own product.
 * @type {Set<Field>} */
const lent = new Set();
let timeUnit = "";

/** @param {string} path */
const fieldAt = (path) => /** @type {Field} */ (entries.get(path)?.field);

/** @param {Record<string, Figure>} figures */
function fieldsFor(figures, prefix = "") {
  return Object.entries(figures).map(([name, figure]) => {
    const field = new Field((prefix + name).replace("/", "-"), figure.label, inputFor(figure), figure.hint);
    field.input.ariaRequired = figure.needed ? "true" : null;
    field.input.addEventListener("input", () => lent.delete(field));
    entries.set(prefix + name, { field, figure });
    return field.element;
  });
}

/** @param {Figure} figure */
function inputFor({ kind }) {
  if (typeof kind === "object") return select(kind);
  if (kind === "flag") return el("input", { type: "checkbox" });
  return kind === "text" ? el("input", { type: "text", maxlength: 200 }) : numberInput();
}

fill(byId("main-fields"), fieldsFor(MAIN));
for (const [name, { title, about, parts }] of Object.entries(GROUPS)) {
  const fields = el("div", { class: "fields" }, fieldsFor(parts, `${name}/`));
  groups[name] = el("fieldset", {}, el("legend", {}, title), el("p", { class: "aside" }, about), fields);
}
fill(byId("field-groups"), Object.values(groups));
fill(byId("more-fields"), fieldsFor(MORE));
form.addEventListener("input", () => {
  showUnits();
  showNote();
});

function showUnits() {
  const time = fieldAt("time_unit").input.value.trim() || timeUnit || "as in the file";
  showPricesIn(time);
  const units = { money: fieldAt("currency").input.value.trim(), time, "%": "%" };
  for (const { field, figure } of entries.values()) {
    field.unit.textContent = units[/** @type {keyof units} */ (figure.kind)] ?? "";
  }
}

/** Fits the form to a reading. @param {Api<"FormDefaults">} defaults @param {boolean} isCatalogue */
export function showFigures(defaults, isCatalogue) {
  timeUnit = defaults.time_unit ?? "";
  for (const [path, { field, figure }] of entries) {
    field.element.hidden = Boolean((isCatalogue && figure.isOwn) || (path.includes("_lag") && !defaults.takes_lags));
    field.refuse("");
  }
  groups.life.hidden = !defaults.needs_life;
  groups.shape.hidden = true;
  // A figure that is left from another file must not act unseen.
  if (Object.keys(MORE).some((path) => isGiven(fieldAt(path)))) byId("more").setAttribute("open", "");
  const cost = defaults.claim_cost;
  fieldAt("claim_cost").input.setAttribute("placeholder", cost ? money(cost) : "");
  fieldAt("claim_cost").hint.textContent =
    `If empty, ${cost ? "what the file's claims cost" : "the cost of making one"}.`;
  fieldAt("covered_until").hint.textContent =
    `If empty, ${defaults.covered_until_today ? "today's warranty" : "any age"}.`;
  fieldAt("no_cover_limit").element.hidden = !defaults.covered_until_today;
  byId("run").textContent = isCatalogue ? "Find the best warranty for each" : "Find the best warranty";
  showUnits();
  showNote();
}

/** Takes back what was lent before, and fills the empty fields. @param {Api<"Price"> | undefined} price */
export function lendFigures(price) {
  for (const field of lent) field.input.value = "";
  lent.clear();
  for (const name of /** @type {const} */ (["price", "unit_cost", "today", "currency"])) {
    const [field, value] = [fieldAt(name), price?.[name]];
    if (value === undefined || field.input.value) continue;
    field.input.value = typeof value === "string" ? value : typed(value);
    lent.add(field);
  }
}

/** @param {Field} field */
const isAsked = (field) => !field.element.hidden && !field.element.closest("fieldset")?.hidden;

/** @param {Field} field */
const isGiven = ({ input }) => (input.type === "checkbox" ? input.matches(":checked") : input.value !== "");

/** Undefined if a field is wrong, which then says so. */
export function readFigures() {
  /** @type {Record<string, any>} */
  const figures = {};
  for (const [path, { field, figure }] of entries) {
    const [name, part] = path.split("/");
    const others = Object.keys(GROUPS[name]?.parts ?? {}).map((other) => fieldAt(`${name}/${other}`).input.value);
    const needed = figure.needed ?? (others.join("").trim() && "Give this too.");
    field.refuse("");
    const value = isAsked(field) ? valueIn(field, figure, needed) : undefined;
    if (value !== undefined) figures[name] = part ? { ...figures[name], [part]: value } : value;
  }
  return focusError(form) ? undefined : figures;
}

/** @param {Field} field @param {Figure} figure @param {string} needed */
function valueIn(field, { kind }, needed) {
  if (kind === "flag") return isGiven(field) || undefined;
  if (kind === "text" || typeof kind === "object") return field.input.value.trim() || undefined;
  const value = field.number(needed);
  return kind === "%" && value ? tidy(value / 100) : value;
}

/** Puts each error at its field. @param {Problem} problem @param {Record<string, any>} figures */
export function refuseFigures(problem, figures) {
  const unplaced = problem.errors.length ? [] : [problem.message];
  for (const { pointer, detail } of problem.errors) {
    const path = [...entries.keys()].find((known) => `/${known}/`.startsWith(`${pointer}/`));
    const group = groups[pointer.split("/")[1]];
    if (group) group.hidden = false;
    const message =
      path && entries.get(path)?.figure.kind === "%" && pointer === `/${path}` && inPercent(path, figures);
    if (path && isAsked(fieldAt(path))) fieldAt(path).refuse(message || plainly(detail));
    else unplaced.push(detail);
  }
  showNote("These figures have no answer", unplaced, "refused");
  focusError(form);
}

/** The service speaks of shares, and these fields hold percentages.
 * @param {string} path @param {Record<string, any>} figures */
function inPercent(path, { sales_lift: lift, today }) {
  if (path !== "sales_lift/lift") return "Give a share above 0 and below 100%.";
  if (!today) return "";
  const range = [0, lift.length / today - 1].sort((a, b) => a - b).map(percent);
  return `Give a figure between ${range.join(" and ")}. Sales rise with the length, but less than in proportion.`;
}

/** With no messages, it clears the note. @param {string[]} messages */
export function showNote(title = "", messages = [], kind = "") {
  const list = points(messages.map(plainly));
  fill(byId("figures-note"), list && el("div", { class: `note ${kind}` }, el("h3", {}, title), list));
  // The button that led here is always in sight, and this place may not be.
  if (list) byId("figures-note").scrollIntoView({ block: "center" });
}
