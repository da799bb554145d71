// A file that was not read: the reader's questions, to answer by clicking, or the cells to mend.

/** @import { Problem } from "../api.js" */
import { button, el, note, onSubmit, paragraph, points } from "../dom.js";
import { choiceNamed, optionNamed, plain } from "../words.js";
import { chooseFiles } from "./files.js";

/** @typedef {(changes: Options) => void} Answer */

const MOST_IN_SIGHT = 5;

/** Whether a lone file was refused only for want of the other. @param {Problem | undefined} problem */
export const isHalf = (problem) => ["survivors_missing", "unknown_layout"].includes(problem?.code ?? "");

/** @param {Problem} problem @param {Options} given @param {Answer} answer */
export function questionsOf(problem, given, answer) {
  const asked = problem.errors.filter(
    ({ choices, pointer }) => choices || pointer === "/as_of" || pointer.slice(1) in given,
  );
  const faults = problem.errors.filter((error) => !asked.includes(error)).map(plain);
  return [
    asked.map((error) => question(error, given, answer)),
    (faults.length > 0 || !asked.length) && fault(problem, faults),
  ];
}

/** @param {Problem} problem @param {Answer} answer */
export function otherHalf(problem, answer) {
  const hasClaims = problem.code === "survivors_missing";
  const add = button(hasClaims ? "Add the sales" : "Add the other file", chooseFiles, { class: "primary" });
  const anyway = hasClaims && button("There are no other units", () => answer({ all_failed: "true" }));
  const title = hasClaims ? "The sales are needed too" : "This file cannot be read by itself";
  return note("asks", title, paragraph(problem.message), el("div", { class: "actions" }, add, anyway));
}

/** @param {Problem} problem @param {string[]} details */
function fault(problem, details) {
  const others = details.filter((detail) => !problem.message.includes(detail));
  const rest = others.slice(MOST_IN_SIGHT);
  return note(
    "refused",
    "This file could not be read",
    paragraph(problem.message),
    points(others.slice(0, MOST_IN_SIGHT)),
    rest.length > 0 && el("details", {}, el("summary", {}, `${rest.length} more`), points(rest)),
    problem.code === "bad_cell" && paragraph("Mend the file, and choose it again."),
  );
}

/** @param {Api<"FieldError">} error @param {Options} given @param {Answer} answer */
function question(error, given, answer) {
  const [option, choices] = [error.pointer.slice(1), error.choices ?? []];
  const { label, question: title = label } = optionNamed(option);
  const give = (/** @type {string} */ value) => answer({ [option]: value });
  const named = choices.filter((choice) => choice !== "none");
  const buttons = (/** @type {string[]} */ values) =>
    values.map((value) => button(choiceNamed(option, value), () => give(value)));
  const controls =
    option === "as_of"
      ? day(title, choices[0], give)
      : option === "failed_value" && named.length > 0
        ? [several(named, give), buttons(choices.filter((choice) => choice === "none"))]
        : buttons(choices);
  const back = option in given && button("Take back my answer", () => give(""));
  return note("asks", title, paragraph(plain(error)), el("div", { class: "actions" }, controls, back));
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
