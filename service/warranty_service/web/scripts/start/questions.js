// A file that was not read: the reader's questions, to answer by clicking, or the cells to mend.

/** @import { Problem } from "../api.js" */
import { button, el, onSubmit, points } from "../dom.js";
import { CHOICES, plainly } from "../words.js";
import { chooseSecondFile } from "./files.js";

/** @typedef {(changes: Record<string, string | undefined>) => void} Answer Sets options, or clears them. */

/** @type {Record<string, string>} */
const QUESTIONS = {
  as_of: "Up to which day do the records run?",
  claims_sheet: "Which sheet has the claims?",
  date_order: "Does the day or the month come first?",
  decimal: "Which is the decimal mark?",
  failed_value: "Which status means that a unit failed?",
  sheet: "Which sheet should be read?",
};

/** @param {Problem} problem @param {Answer} answer */
export function questionsOf(problem, answer) {
  const asked = problem.errors.filter((error) => error.choices || error.pointer === "/as_of");
  const faults = problem.errors.filter((error) => !asked.includes(error)).map((error) => error.detail);
  const notRead = (faults.length > 0 || !asked.length) && fault(problem, faults, asked.length > 0);
  return [asked.map((error) => question(error, answer)), notRead || undefined];
}

/** As `questionsOf`, and it offers to take the other half of a pair of sales and claims.
 * @param {Problem} problem @param {boolean} isAlone @param {Answer} answer */
export function refusalOf(problem, isAlone, answer) {
  const add = (/** @type {string} */ label) => button(label, chooseSecondFile, { id: "add-file", class: "primary" });
  if (isAlone && problem.code === "survivors_missing") {
    const text = "This file lists claims alone. Without the units that still work, the product would look far worse.";
    const anyway = button("There are no other units", () => answer({ all_failed: "true" }));
    const actions = el("div", { class: "actions" }, add("Add the sales"), anyway);
    return el("div", { class: "note asks" }, el("h3", {}, "The sales are needed too"), el("p", {}, text), actions);
  }
  if (isAlone && problem.code === "unknown_layout") {
    const text = [el("h3", {}, "This file does not show when units failed"), el("p", {}, plainly(problem.message))];
    return el("div", { class: "note" }, text, add("These are the sales: add the claims"));
  }
  return questionsOf(problem, answer);
}

/** @param {Problem} problem @param {string[]} details @param {boolean} hasQuestions */
function fault(problem, details, hasQuestions) {
  const count = /There are .* bad cells in all\./.exec(problem.message)?.[0];
  const isListed = details.length > 1 || hasQuestions;
  const [first, rest] = [details.slice(0, 5).map(plainly), details.slice(5).map(plainly)];
  return el(
    "div",
    { class: "note refused" },
    el("h3", {}, "This file could not be read"),
    isListed
      ? [count && el("p", {}, count), points(first)]
      : el("p", {}, plainly(problem.message.replace(/^The body/, "It"))),
    rest.length > 0 && el("details", {}, el("summary", {}, `${rest.length} more`), points(rest)),
    problem.code === "bad_cell" && el("p", {}, "Mend the file, and choose it again."),
  );
}

/** @param {Api<"FieldError">} error @param {Answer} answer */
function question({ pointer, detail, choices = [] }, answer) {
  const option = pointer.slice(1);
  const title = QUESTIONS[option] ?? plainly(`Which is ${option}?`);
  const give = (/** @type {string} */ value) => answer({ [option]: value });
  // The buttons are the cure, so a sentence that only names the parameter is left out.
  const why = plainly(detail.replace(/(?<=^|\. )Give (?![^.]*=none).*?(\. |\.$)/g, ""));
  const controls =
    option === "as_of" ? day(title, choices[0], give) : option === "failed_value" ? several(choices, give) : undefined;
  const labelOf = (/** @type {string} */ choice) =>
    CHOICES[option]?.[choice] ?? (choice === "none" ? "No column" : choice);
  const buttons = () => choices.map((choice) => button(labelOf(choice), () => give(choice)));
  return el(
    "div",
    { class: "note asks", role: "group", "aria-label": title },
    el("h3", {}, title),
    why && el("p", {}, why),
    controls ?? el("div", { class: "actions" }, buttons()),
  );
}

/** @param {Child} controls @param {() => void} act */
function form(controls, act) {
  const submit = el("button", { class: "primary", type: "submit" }, "Go on");
  return onSubmit(el("form", { class: "actions" }, controls, submit), act);
}

/** @param {string} label @param {string | undefined} offered @param {(day: string) => void} give */
function day(label, offered, give) {
  const input = el("input", { type: "date", value: offered, required: true, "aria-label": label });
  return form(input, () => give(input.value));
}

/** @param {string[]} choices @param {(values: string) => void} give */
function several(choices, give) {
  const boxes = choices.map((value) => el("input", { type: "checkbox", value }));
  const labels = boxes.map((box) => el("label", { class: "checkbox" }, box, box.value));
  return form(labels, () => {
    const ticked = boxes.filter((box) => box.checked).map((box) => box.value);
    if (ticked.length) give(ticked.join(","));
    else boxes[0]?.focus();
  });
}
