// What someone has changed on a finished study: as it stands in the address, and as the service takes it.

import { Problem } from "../api.js";
import { FORMS } from "../words.js";

export const LIMITS = /** @type {const} */ (["min_free", "max_length", "max_payout_per_unit"]);
export const TERMS = /** @type {const} */ (["claim_cost", "lift", "lift_length", ...LIMITS, "form"]);
export const NO_LIMIT = "none";
/** It comes before what was typed and is no number, so that a reload shows the same text and the same error. */
export const UNREAD = "?";

/** @param {string} name @param {string} detail */
const refused = (name, detail) => new Problem(422, "invalid_request", detail, [{ pointer: `/${name}`, detail }]);

/** @param {URLSearchParams} asked @param {string} name */
function numberIn(asked, name) {
  const text = asked.get(name);
  if (text && !Number.isFinite(Number(text))) throw refused(name, "A figure cannot be read.");
  return text ? Number(text) : undefined;
}

/** @param {URLSearchParams} asked @returns {Api<"Offer"> | undefined} */
function quoteIn(asked) {
  const [free, end] = [numberIn(asked, "w1"), numberIn(asked, "w2")];
  if (free === undefined && end === undefined) return undefined;
  const w1 = free ?? 0;
  if (end !== undefined && end < w1) throw refused("w2", "It counts from the sale, so give at least the free period.");
  return { w1, w2: end ?? w1 };
}

/**
 * The request of a study that gives what the address asks for. The screen and every download are made from it.
 * @param {Api<"StudyRequest">} own @param {URLSearchParams} asked @returns {Api<"StudyRequest">}
 */
export function requestFor(own, asked) {
  const [economics, policy] = [{ ...own.economics }, { ...own.policy }];
  economics.claim_cost = numberIn(asked, "claim_cost") ?? economics.claim_cost;
  const [lift, length] = [numberIn(asked, "lift"), numberIn(asked, "lift_length")];
  // Each of the three sets the others.
  if (lift !== undefined && length)
    Object.assign(economics, { sales_lift: { length, lift }, benefit_rate: undefined, benefit_ratio: undefined });
  for (const name of LIMITS)
    policy[name] = asked.get(name) === NO_LIMIT ? undefined : (numberIn(asked, name) ?? policy[name]);
  const form = asked.get("form") ?? "";
  if (Object.hasOwn(FORMS, form)) policy.form = /** @type {keyof FORMS} */ (form);
  // A figure that is now given is no longer assumed.
  const isGiven = (about = "") => asked.has(about === "sales_lift" ? "lift" : about);
  const findings = own.findings?.filter(({ code, about }) => code !== "assumed" || !isGiven(about));
  const quote = quoteIn(asked);
  return { ...own, economics, policy, findings, quotes: quote ? [quote] : asked.has("quote") ? [] : own.quotes };
}

/** @param {URLSearchParams} asked */
export const isVaried = (asked) => TERMS.some((name) => asked.has(name));
