// A warranty as a bar, as in the report: dark while it is free, and pale while it is pro-rata.

import { svg } from "../dom.js";

/** `mark` is the length of another to set it against.
 * @param {{w1?: number, w2?: number}} offer @param {number} longest @param {number} [mark] */
export function bar({ w1 = 0, w2 = 0 }, longest, mark) {
  const share = (/** @type {number} */ length) => length / (longest || 1);
  const rect = (/** @type {string} */ kind, /** @type {number} */ width, x = 0) =>
    svg("rect", { class: kind, x, width, height: 4 });
  return svg(
    "svg",
    { class: "bar", viewBox: "0 0 100 4", preserveAspectRatio: "none", "aria-hidden": "true" },
    rect("track", 100),
    rect("pro-rata", 100 * share(w2)),
    rect("free", 100 * share(w1)),
    mark !== undefined && rect("mark", 0.6, 99.4 * share(mark)),
  );
}
