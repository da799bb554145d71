// Builds the page from nodes. A string only ever becomes text, never markup.

/** @typedef {Record<string, string | number | boolean | undefined>} Attributes */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  return built(document.createElement(tag), attributes, children);
}

/** @param {keyof SVGElementTagNameMap} tag @param {Attributes} attributes @param {Child[]} children */
export function svg(tag, attributes, ...children) {
  return built(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {Child[]} children */
function built(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, ...children);
}

/** @template {Element} E @param {E} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap(nodesOf));
  return element;
}

/** @param {Child} child @returns {(Node | string)[]} */
function nodesOf(child) {
  return Array.isArray(child) ? child.flatMap(nodesOf) : child ? [child] : [];
}

/** @template {HTMLElement} [E=HTMLElement] @param {string} id @param {new () => E} [kind] @returns {E} */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof (kind ?? HTMLElement))) throw new Error(`The page lacks #${id}.`);
  return /** @type {E} */ (element);
}

/** @param {string} label @param {() => unknown} act @param {Record<string, string>} attributes */
export function button(label, act, attributes = {}) {
  const made = el("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", act);
  return made;
}

/** @param {HTMLFormElement} form @param {() => unknown} act */
export function onSubmit(form, act) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
  return form;
}

/** @param {string} text @param {() => unknown} remove @param {string} [title] */
export function chip(text, remove, title) {
  const cross = button("×", remove, { class: "link", "aria-label": `Remove ${text}` });
  return el("li", { class: "chip" }, title && el("b", {}, `${title}: `), el("bdi", {}, text), cross);
}

/** Nothing, if there is no text. @param {string | undefined} text @param {string} [kind] */
export const paragraph = (text, kind) => text && el("p", { class: kind }, text);

/** Nothing, if it would be empty. @param {string} title @param {Child[]} parts */
export function card(title, ...parts) {
  return nodesOf(parts).length > 0 && el("section", { class: "card" }, el("h2", {}, title), parts);
}

/** @param {"warns" | "asks" | "refused"} kind @param {string} title @param {Child[]} parts */
export const note = (kind, title, ...parts) => el("div", { class: `note ${kind}` }, el("h2", {}, title), parts);

/** @param {string} title @param {{title: string, text: string}[]} found */
export function cautions(title, found) {
  const items = found.map(({ title, text }) => el("li", {}, el("strong", {}, `${title}. `), text));
  return items.length > 0 && note("warns", title, el("ul", {}, items));
}

/** @param {{label: string, value: string}[]} pairs */
export function facts(pairs) {
  const each = pairs.map(({ label, value }) => el("div", {}, el("dt", {}, label), el("dd", {}, value)));
  return el("dl", { class: "facts" }, each);
}

/** @param {string[]} texts */
export function points(texts) {
  const items = texts.map((text) => el("li", {}, text));
  return items.length > 0 && el("ul", { class: "points" }, items);
}

/** @param {{label: string, figure: string, unit?: string, aside?: string}[]} figures */
export function tiles(figures) {
  const each = figures.map(({ label, figure, unit, aside }) =>
    el(
      "div",
      {},
      el("dt", {}, label),
      el("dd", {}, el("b", {}, figure), unit && [" ", el("bdi", {}, unit)]),
      aside && el("dd", { class: "aside" }, aside),
    ),
  );
  return el("dl", { class: "tiles" }, each);
}

/**
 * A table that scrolls by itself, also by keyboard, where the screen is too narrow for it.
 * @param {string} label @param {string} kind @param {Child} head @param {Child} rows @param {Child} [foot]
 */
export function table(label, kind, head, rows, foot) {
  const parts = [el("thead", {}, el("tr", {}, head)), el("tbody", {}, rows), foot && el("tfoot", {}, foot)];
  const attributes = { class: `scrolls ${kind}`, role: "group", "aria-label": label, tabindex: 0 };
  return el("div", attributes, el("table", {}, parts));
}

/** A table of a few rows, each headed by its first cell.
 * @param {string} label @param {string[]} heads @param {Child[][]} rows @param {Child[]} [total] */
export function grid(label, heads, rows, total) {
  const line = (/** @type {Child[]} */ [head, ...cells]) =>
    el("tr", {}, el("th", { scope: "row" }, head), ...cells.map((cell) => el("td", {}, cell)));
  const head = heads.map((text) => el("th", { scope: "col" }, text));
  return table(label, "grid", head, rows.map(line), total && line(total));
}
