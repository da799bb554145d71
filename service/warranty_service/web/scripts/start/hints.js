// What someone can tell the reader that it did not ask.

/** @import { Answer } from "./questions.js" */
import { byId, el, fill, onSubmit } from "../dom.js";
import { Field, select } from "../fields.js";
import { CHOICES, OPTIONS } from "../words.js";

const UNSAID = { "": "As the file shows" };
const text = () => el("input", { type: "text", maxlength: 200 });
const fields = Object.entries({
  sheet: new Field("sheet", OPTIONS.sheet, text(), "Its name, or its number."),
  time_column: new Field("time_column", "Column for “Age”", text(), "Its header, or its letter."),
  failed_value: new Field("failed_value", OPTIONS.failed_value, text(), "Several go with commas between."),
  as_of: new Field("as_of", OPTIONS.as_of, el("input", { type: "date" })),
  date_order: new Field("date_order", OPTIONS.date_order, select({ ...UNSAID, ...CHOICES.date_order })),
  decimal: new Field("decimal", OPTIONS.decimal, select({ ...UNSAID, ...CHOICES.decimal })),
});

/** @param {Answer} answer */
export function listenForHints(answer) {
  const form = byId("hints-form", HTMLFormElement);
  const elements = fields.map(([, field]) => field.element);
  fill(form, el("div", { class: "fields" }, elements), el("button", { type: "submit" }, "Read it again"));
  onSubmit(form, () => answer(Object.fromEntries(fields.map(([name, field]) => [name, field.input.value.trim()]))));
}

/** @param {Record<string, string>} options */
export function showHints(options) {
  for (const [name, field] of fields) field.input.value = options[name] ?? "";
}
