// A labelled input, with its unit, its hint and its own place for an error.

import { el } from "./dom.js";
import { NotANumber, parse } from "./numbers.js";

export class Field {
  /** @param {string} id @param {string} label @param {HTMLInputElement | HTMLSelectElement} input */
  constructor(id, label, input = numberInput(), hint = "") {
    this.input = input;
    this.unit = el("bdi", { class: "unit", id: `${id}-unit` });
    this.hint = el("p", { class: "aside", id: `${id}-hint` }, hint);
    this.error = el("p", { class: "error", id: `${id}-error` });
    input.id = id;
    input.setAttribute("aria-describedby", `${id}-unit ${id}-error ${id}-hint`);
    input.addEventListener("input", () => this.refuse(""));
    const entry =
      input.type === "checkbox"
        ? el("label", { class: "checkbox" }, input, label)
        : [el("label", { for: id }, label), el("div", { class: "entry" }, input, this.unit)];
    this.element = el("div", { class: "field" }, entry, this.error, this.hint);
  }

  /** An empty message clears the error. @param {string} message */
  refuse(message) {
    this.error.textContent = message;
    this.input.ariaInvalid = message ? "true" : null;
  }

  /** Undefined if the field is empty or wrong. If it is wrong, or is needed and empty, it shows why. */
  number(whenEmpty = "") {
    try {
      const value = parse(this.unit.textContent === "%" ? this.input.value.replace(/%\s*$/, "") : this.input.value);
      this.refuse(value === undefined ? whenEmpty : "");
      return value;
    } catch (error) {
      if (!(error instanceof NotANumber)) throw error;
      this.refuse(error.message);
      return undefined;
    }
  }
}

// Not type=number, which drops a comma without a word in some browsers.
export const numberInput = () => el("input", { type: "text", inputmode: "decimal" });

/** @param {Record<string, string>} choices The label of each value. */
export function select(choices, chosen = "") {
  const options = Object.entries(choices).map(([value, label]) =>
    el("option", { value, selected: value === chosen }, label),
  );
  return el("select", {}, options);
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
