// A warranty as a bar, as in the report: dark while it is free, and pale while it is pro-rata.

/** `mark` is the length of another to set it against.
 * @param {{w1?: number, w2?: number}} offer @param {number} longest @param {number} [mark] */
export function bar({ w1 = 0, w2 = 0 }, longest, mark) {
  const svg = d3.create("svg:svg").attr("class", "bar").attr("viewBox", "0 0 100 4");
  svg.attr("preserveAspectRatio", "none").attr("aria-hidden", "true");
  const share = (/** @type {number} */ length) => length / (longest || 1);
  const rect = (/** @type {string} */ kind, /** @type {number} */ width) =>
    svg.append("rect").attr("class", kind).attr("width", width).attr("height", 4);
  rect("track", 100);
  rect("pro-rata", 100 * share(w2));
  rect("free", 100 * share(w1));
  if (mark !== undefined) rect("mark", 0.6).attr("x", 99.4 * share(mark));
  return /** @type {Element} */ (svg.node());
}
