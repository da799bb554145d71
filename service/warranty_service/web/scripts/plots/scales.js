// From values to pixels and back, and the round values to mark on an axis.

/** @import { Axis } from "./plot.js" */
import { tidy } from "../numbers.js";

/** 1, 2 or 5 times a power of ten, which cuts the span into about so many parts.
 * @param {number} span @param {number} parts */
export function roundStep(span, parts) {
  const wanted = span / parts || 1;
  const power = 10 ** Math.floor(Math.log10(wanted));
  return tidy(power * ([1, 2, 5].find((times) => wanted <= 1.5 * times * power) ?? 10));
}

/** A value beyond an end lies on that end, as zero does on a log scale.
 * @param {Axis} axis @param {number} from @param {number} to */
export function scaleOf({ domain: [low, high], isLog }, from, to) {
  const [warp, unwarp] = isLog ? [Math.log, Math.exp] : [Number, Number];
  const [start, span] = [warp(low), warp(high) - warp(low) || 1];
  const within = (/** @type {number} */ share) => Math.min(Math.max(share, 0), 1);
  return {
    place: (/** @type {number} */ value) =>
      Math.round(10 * (from + (to - from) * within((warp(value) - start) / span))) / 10,
    valueAt: (/** @type {number} */ pixel) => unwarp(start + span * within((pixel - from) / (to - from))),
  };
}

/** @param {Axis} axis @param {number} count */
export function ticksOf({ domain, isLog, isWhole }, count) {
  const [low, high] = isLog ? domain.map(Math.log10) : domain;
  const step = Math.max(roundStep(high - low, count), isLog || isWhole ? 1 : 0);
  const first = Math.ceil(low / step);
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => tidy((first + at) * step));
  return isLog ? ticks.map((power) => 10 ** power) : ticks;
}
