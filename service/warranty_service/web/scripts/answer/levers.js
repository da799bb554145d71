// Step 5: a slider and a box for each figure that can be moved.

/** @import { Changes, Lever } from "./changes.js" */
import { byId, el, fill } from "../dom.js";
import { Field, select } from "../fields.js";
import { length, tidy, typed } from "../numbers.js";
import { FORMS } from "../words.js";

/**
 * @typedef {object} Scale
 * @property {string} label
 * @property {number | undefined} own The study's value, if it has one.
 * @property {[number, number]} range
 * @property {number} [step]
 * @property {"low" | "high"} [offAt] For a limit: the end at which there is none.
 * @property {number} [times] How many times the value is shown, as 100 for a percentage.
 */

/** @param {Api<"StudyRequest">} request @param {Api<"Summary">} summary @returns {[Lever, Scale | undefined][]} */
function scalesOf({ economics, policy = {}, currency }, { best, standard, lift, lift_length, time_unit }) {
  const [today, cost] = [standard.outcome.w2, economics.claim_cost ?? economics.price];
  const [inMoney, inTime] = [currency ? ` (${currency})` : "", ` (${time_unit})`];
  const longest = Math.max(2 * today, 2 * best.outcome.w2, policy.max_length ?? 0);
  const step = policy.step ?? d3.tickStep(0, longest, 100);
  const dearest = 2 * Math.max(best.outcome.payout_per_unit, standard.outcome.payout_per_unit);
  const mostLift = 100 * Math.sign(lift) * Math.min(0.95 * Math.abs(lift_length / today - 1), 3 * Math.abs(lift) + 0.1);
  const liftStep = d3.tickStep(0, Math.abs(mostLift), 80);
  /** @type {Scale} */
  const sales = {
    label: `Extra sales if free for ${length(lift_length)} ${time_unit} (%)`,
    own: lift,
    range: lift < 0 ? [liftStep * Math.ceil(mostLift / liftStep), -liftStep] : [liftStep, mostLift],
    step: liftStep,
    times: 100,
  };
  const cap = policy.max_payout_per_unit;
  return [
    ["claim_cost", { label: `Cost of a claim${inMoney}`, own: cost, range: [0, Math.max(economics.price, 2 * cost)] }],
    // A lift is measured against today's warranty.
    ["lift", economics.standard_warranty ? sales : undefined],
    [
      "min_free",
      { label: `Shortest free period${inTime}`, own: policy.min_free, range: [0, longest], step, offAt: "low" },
    ],
    [
      "max_length",
      {
        label: `Longest warranty${inTime}`,
        own: policy.max_length,
        range: [step, longest + step],
        step,
        offAt: "high",
      },
    ],
    [
      "max_payout_per_unit",
      {
        label: `Highest payout a unit${inMoney}`,
        own: cap,
        range: [0, Math.max(dearest, 1.5 * (cap ?? 0)) || 1],
        offAt: "high",
      },
    ],
  ];
}

/**
 * @param {Api<"StudyRequest">} request @param {Api<"Summary">} summary Under the study's own terms.
 * @param {Changes} changes @param {(changes: Changes) => void} move
 */
export function showLevers(request, summary, changes, move) {
  const levers = scalesOf(request, summary).map(([name, scale]) => {
    const beside = name === "lift" ? { lift_length: summary.lift_length } : {};
    const value = name in changes ? (changes[name] ?? undefined) : scale?.own;
    return scale && lever(name, scale, value, (moved) => move({ [name]: moved, ...beside }));
  });
  const form = select(FORMS, changes.form ?? request.policy?.form);
  form.id = "lever-form";
  form.addEventListener("change", () => move({ form: /** @type {keyof FORMS} */ (form.value) }));
  fill(byId("levers"), levers, el("div", { class: "lever" }, el("label", { for: form.id }, "Kind of warranty"), form));
}

/** @param {string} name @param {Scale} scale @param {number | undefined} value
 * @param {(value: number | null) => void} move */
function lever(
  name,
  { label, range: [min, reach], step = d3.tickStep(min, reach, 100), offAt, times = 1 },
  value,
  move,
) {
  const max = tidy(min + step * Math.floor(tidy((reach - min) / step)));
  const off = offAt && (offAt === "low" ? min : max);
  const box = new Field(`lever-${name}`, label);
  const slider = el("input", { id: `slider-${name}`, type: "range", min, max, step, "aria-label": label });
  box.input.setAttribute("placeholder", offAt ? "none" : "");

  /** @param {number | undefined} shown */
  function show(shown, inBox = true) {
    slider.value = String(shown ?? off);
    slider.ariaValueText = shown === undefined ? "none" : String(shown);
    if (inBox) box.input.value = typed(shown);
  }
  /** @param {number | undefined} shown @param {boolean} inBox */
  function set(shown, inBox) {
    show(shown, inBox);
    move(shown === undefined ? null : tidy(shown / times));
  }
  show(value === undefined ? value : rounded(value * times));
  slider.addEventListener("input", () => {
    box.refuse("");
    set(slider.valueAsNumber === off ? undefined : slider.valueAsNumber, true);
  });
  box.input.addEventListener("change", () => {
    const given = box.number(offAt ? "" : "Give a number.");
    if (!box.input.ariaInvalid) set(given === 0 && offAt === "low" ? undefined : given, false);
  });
  return el("div", { class: "lever" }, el("label", { for: box.input.id }, label), box.input, slider, box.error);
}

/** A derived figure has more digits than its box has room for. @param {number} value */
const rounded = (value) => Number(Math.abs(value) >= 1 ? value.toFixed(2) : value.toPrecision(3));
