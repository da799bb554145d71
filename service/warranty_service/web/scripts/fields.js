// A labelled input, with its unit, its hint and its own place for an error.

import { el } from "./dom.js";
import { parse, Unreadable } from "./typing.js";

/**
 * @typedef {object} Asked
 * @property {string} label
 * @property {string} kind As the service declares a figure's, or date.
 * @property {string} [hint]
 * @property {boolean} [isRequired]
 * @property {[value: string, label: string][]} [choices]
 */

export class Field {
  /** Each keystroke goes to `commit`, so nothing that is typed waits for a blur or a button.
   * @param {string} id @param {Asked} asked @param {(text: string) => void} [commit] */
  constructor(id, asked, commit) {
    this.asked = asked;
    this.input = inputFor(asked);
    this.unit = el("bdi", { class: "unit", id: `${id}-unit` }, asked.kind === "share" && "%");
    this.error = el("p", { class: "error", id: `${id}-error` });
    this.input.id = id;
    this.input.setAttribute("aria-describedby", `${id}-unit ${id}-error ${id}-hint`);
    if (asked.isRequired) this.input.setAttribute("aria-required", "true");
    this.input.addEventListener(asked.choices ? "change" : "input", () => {
      this.refuse("");
      commit?.(this.text);
    });
    const mark = asked.isRequired && el("span", { class: "required", "aria-hidden": "true" }, " required");
    const entry =
      asked.kind === "switch"
        ? el("label", { class: "checkbox" }, this.input, asked.label)
        : [el("label", { for: id }, asked.label, mark), el("div", { class: "entry" }, this.input, this.unit)];
    const hint = el("p", { class: "aside", id: `${id}-hint` }, asked.hint);
    this.element = el("div", { class: "field" }, entry, this.error, hint);
  }

  get text() {
    return this.asked.kind === "switch" ? (this.input.matches(":checked") ? "yes" : "") : this.input.value;
  }

  set text(text) {
    if (this.input instanceof HTMLInputElement && this.asked.kind === "switch") this.input.checked = Boolean(text);
    else this.input.value = text;
  }

  /** The unit that its kind is typed in. @param {{money: string, time: string}} units */
  showUnit(units) {
    const { kind } = this.asked;
    if (kind === "money" || kind === "time" || kind === "lag")
      this.unit.textContent = units[kind === "money" ? kind : "time"];
  }

  /** An empty message clears the error. @param {string} message */
  refuse(message) {
    this.error.textContent = message;
    if (message) this.input.setAttribute("aria-invalid", "true");
    else this.input.removeAttribute("aria-invalid");
  }

  /** As the service takes it. Undefined if the field is empty, or is wrong, which it then shows. */
  read() {
    try {
      this.refuse("");
      return valueIn(this.text.trim(), this.asked.kind, this.unit.textContent ?? "");
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.refuse(error.message);
      return undefined;
    }
  }
}

/** @param {string} text @param {string} kind @param {string} unit */
function valueIn(text, kind, unit) {
  if (!text) return undefined;
  if (kind === "switch") return true;
  if (["text", "choice", "date"].includes(kind)) return text;
  if (kind === "counts") return text.split(/[,;]?\s+|;/).map((count) => parse(count, "count"));
  if (kind !== "lag") return parse(text, kind, unit);
  if (!text.includes("%")) return { mean: parse(text, "time", unit) };
  return { shares: text.split(/(?<=%)[,;\s]+/).map((share) => parse(share, "share")) };
}

/** @param {Asked} asked */
function inputFor({ kind, choices }) {
  if (choices) return select(choices);
  // Never type=number, which drops a comma without a word in some browsers, and takes no unit.
  return el("input", { type: { switch: "checkbox", date: "date" }[kind] ?? "text", maxlength: kind === "text" && 200 });
}

/** @param {[value: string, label: string][]} choices */
export function select(choices, chosen = "") {
  return el(
    "select",
    {},
    ...choices.map(([value, label]) => el("option", { value, selected: value === chosen }, label)),
  );
}

/** Moves to the first field with an error, and says whether there is one. @param {HTMLElement} form */
export function focusError(form) {
  const input = form.querySelector('[aria-invalid="true"]');
  if (!(input instanceof HTMLElement)) return false;
  input.closest("details")?.setAttribute("open", "");
  input.focus({ preventScroll: true });
  input.scrollIntoView({ block: "center" });
  return true;
}
