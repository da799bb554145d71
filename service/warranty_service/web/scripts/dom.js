// Builds the page from nodes. A string only ever becomes text, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined>} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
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

/** @param {string} text @param {() => unknown} remove */
export function chip(text, remove) {
  const cross = button("×", remove, { class: "link", "aria-label": `Remove ${text}` });
  return el("li", { class: "chip" }, el("bdi", {}, text), cross);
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
