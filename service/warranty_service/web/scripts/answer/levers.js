// The controls that change a study. They show the address, and write each edit to it.

/** @import { Problem } from "../api.js" */
import { address, amend } from "../address.js";
import { byId, el, fill } from "../dom.js";
import { Field } from "../fields.js";
import { length, tidy } from "../numbers.js";
import { roundStep } from "../plots/scales.js";
import { typed } from "../typing.js";
import { FORMS, plain } from "../words.js";
import { LIMITS, NO_LIMIT, UNREAD } from "./changes.js";

/**
 * @typedef {object} Lever
 * @property {string} label
 * @property {"money" | "time" | "share"} kind
 * @property {number} [own] The study's value, if it has one.
 * @property {[number, number]} [range] Of its slider.
 * @property {number} [step]
 * @property {0 | 1} [offAt] For a limit: the end of the range at which there is none.
 */

/** @param {Api<"StudyRequest">} request @param {Api<"Summary">} summary @returns {Record<string, Lever>} */
function leversOf({ economics, policy = {} }, { best, standard, lift, lift_length, claim_cost, time_unit }) {
  const [today, cap] = [standard.outcome.w2, policy.max_payout_per_unit];
  const longest = Math.max(2 * today, 2 * best.outcome.w2, policy.max_length ?? 0);
  const step = policy.step ?? roundStep(longest, 100);
  const dearest = Math.max(2 * best.outcome.payout_per_unit, 2 * standard.outcome.payout_per_unit, 1.5 * (cap ?? 0));
  const mostLift = Math.min(0.95 * Math.abs(lift_length / today - 1), 3 * Math.abs(lift) + 0.1);
  const liftStep = roundStep(mostLift, 80);
  /** @type {Lever} */
  const sales = {
    label: `Rise in sales if free for ${length(lift_length)} ${time_unit}`,
    kind: "share",
    own: lift,
    range: lift < 0 ? [-liftStep * Math.floor(mostLift / liftStep), -liftStep] : [liftStep, mostLift],
    step: liftStep,
  };
  return {
    claim_cost: {
      label: "Cost of a claim",
      kind: "money",
      own: claim_cost,
      range: [0, Math.max(economics.price, 2 * (claim_cost ?? 0))],
    },
    // A lift is measured against today's warranty.
    ...(economics.standard_warranty ? { lift: sales } : {}),
    min_free: {
      label: "Shortest free period",
      kind: "time",
      own: policy.min_free,
      range: [0, longest],
      step,
      offAt: 0,
    },
    max_length: {
      label: "Longest warranty",
      kind: "time",
      own: policy.max_length,
      range: [step, longest + step],
      step,
      offAt: 1,
    },
    max_payout_per_unit: { label: "Highest payout", kind: "money", own: cap, range: [0, dearest || 1], offAt: 1 },
  };
}

export class Levers {
  /** By their names in the address. @type {Map<string, Field>} */
  #fields = new Map();

  /** @param {Api<"StudyRequest">} request @param {Api<"Summary">} own Under the study's own terms.
   * @param {() => void} follow Called after each edit. */
  constructor(request, own, follow) {
    this.request = request;
    this.own = own;
    this.follow = follow;
    this.draw();
  }

  /** Changes the address from elsewhere than a control. @param {Options} changes */
  set(changes) {
    amend(changes);
    this.draw();
    this.follow();
  }

  draw() {
    const form = new Field(
      "lever-form",
      { label: "Kind of warranty", kind: "choice", choices: Object.entries(FORMS) },
      (text) => this.#commit({ form: text }),
    );
    form.text = address().get("form") ?? this.request.policy?.form ?? "";
    this.#fields.set("form", form);
    const levers = Object.entries(leversOf(this.request, this.own)).map(([name, lever]) => this.#lever(name, lever));
    fill(byId("levers"), levers, form.element);
    const [quote] = ["w1", "w2", "quote"].some((name) => address().has(name)) ? [] : (this.request.quotes ?? []);
    const free = this.#lever("w1", { label: "Free for", kind: "time", own: quote?.w1 });
    fill(byId("offer-form"), free, this.#lever("w2", { label: "Then pro-rata to", kind: "time", own: quote?.w2 }));
  }

  /** Marks the field that a refusal points at, unless it says why already. @param {Problem} [problem] */
  refuse(problem) {
    for (const [name, field] of this.#fields) {
      const error = problem?.errors.find(({ pointer }) => pointer.endsWith(`/${name}`));
      if (!address().get(name)?.startsWith(UNREAD)) field.refuse(error ? plain(error) : "");
    }
  }

  /** The terms that differ from the study's own, in words. */
  get changes() {
    const changed = [...this.#fields].filter(([name]) => address().has(name) && name !== "w1" && name !== "w2");
    return changed.map(([name, field]) => {
      const [text, { kind, label }] = [address().get(name) ?? "", field.asked];
      const figure = `${length(Number(typed(Number(text), kind)))}${kind === "share" ? "" : " "}${field.unit.textContent}`;
      const value =
        kind === "choice" ? FORMS[/** @type {keyof FORMS} */ (text)] : text === NO_LIMIT ? text : figure.trim();
      return `${label}: ${value}`;
    });
  }

  /** @param {Options} changes */
  #commit(changes) {
    amend(changes);
    this.follow();
  }

  /** @param {string} name @param {Lever} lever */
  #lever(name, { label, kind, own, range, step, offAt }) {
    const box = new Field(`lever-${name}`, { label, kind }, () => {
      show();
      // The quote's two lengths are written together, since one may so far be the study's own.
      const names = name === "w1" || name === "w2" ? ["w1", "w2"] : [name];
      const changes = Object.fromEntries(names.map((each) => [each, this.#written(each)]));
      if (name === "lift") changes.lift_length = changes.lift && String(this.own.lift_length);
      if (names.length > 1 && this.request.quotes?.length) changes.quote = "changed";
      this.#commit(changes);
    });
    this.#fields.set(name, box);
    box.showUnit({ money: this.request.currency ?? "", time: this.own.time_unit });
    const [asked, ownText] = [
      address().get(name),
      typed(own === undefined || kind === "time" ? own : rounded(own), kind),
    ];
    const isNumber = asked && Number.isFinite(Number(asked));
    box.text =
      asked === null
        ? ownText
        : isNumber
          ? typed(Number(asked), kind)
          : asked === NO_LIMIT
            ? ""
            : asked.replace(UNREAD, "");
    box.input.setAttribute("placeholder", offAt === undefined ? (range ? ownText : "") : NO_LIMIT);

    const [min = 0, reach = 1] = range ?? [];
    const by = step ?? roundStep(reach - min, 100);
    const ends = [tidy(min), tidy(min + by * Math.floor(tidy((reach - min) / by)))];
    const off = offAt === undefined ? undefined : ends[offAt];
    const slider = el("input", {
      id: `slider-${name}`,
      type: "range",
      min: ends[0],
      max: ends[1],
      step: by,
      "aria-label": label,
    });
    function show() {
      slider.value = String(box.read() ?? off ?? own);
      slider.setAttribute("aria-valuetext", box.text || NO_LIMIT);
    }
    show();
    slider.addEventListener("input", () => {
      box.text = slider.valueAsNumber === off ? "" : typed(slider.valueAsNumber, kind);
      box.input.dispatchEvent(new Event("input"));
    });
    if (range) box.error.before(slider);
    return box.element;
  }

  /** A field's text as the address holds it. @param {string} name */
  #written(name) {
    const box = /** @type {Field} */ (this.#fields.get(name));
    if (!box.text.trim()) return LIMITS.some((limit) => limit === name) ? NO_LIMIT : "";
    return String(box.read() ?? UNREAD + box.text);
  }
}

/** A derived figure has more digits than its box has room for. @param {number} value */
const rounded = (value) => Number(Math.abs(value) >= 1 ? value.toFixed(2) : value.toPrecision(3));
