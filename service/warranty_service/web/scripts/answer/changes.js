// What someone has moved on a finished study: as it stands in the link, and as the service takes it.

import { FORMS } from "../words.js";

const NUMBERS = /** @type {const} */ ([
  "claim_cost",
  "lift",
  "lift_length",
  "min_free",
  "max_length",
  "max_payout_per_unit",
]);

/**
 * A null takes a limit away.
 * @typedef {typeof NUMBERS[number]} Lever
 * @typedef {Partial<Record<Lever, number | null>> & {form?: keyof FORMS}} Changes
 * @typedef {{changes: Changes, offer?: Api<"Offer">}} Asked
 */

/** @param {URLSearchParams} address @returns {Asked} */
export function askedIn(address) {
  const numberAt = (/** @type {string} */ name) => Number.parseFloat(address.get(name) ?? "");
  /** @type {Changes} */
  const changes = {};
  for (const name of NUMBERS) {
    if (Number.isFinite(numberAt(name))) changes[name] = numberAt(name);
    else if (address.get(name) === "none") changes[name] = null;
  }
  const form = address.get("form") ?? "";
  if (Object.hasOwn(FORMS, form)) changes.form = /** @type {keyof FORMS} */ (form);
  const [w1, w2] = [numberAt("w1"), numberAt("w2")];
  return { changes, offer: w1 >= 0 && w2 >= w1 ? { w1, w2 } : undefined };
}

/** @param {string} id @param {Asked} asked */
export function linkTo(id, { changes, offer }) {
  const values = Object.entries({ study: id, ...changes, ...offer });
  return `#${new URLSearchParams(values.map(([name, value]) => [name, String(value ?? "none")]))}`;
}

/** A block replaces the study's whole block, so each is the study's own with the changes laid over it.
 * @param {Api<"StudyRequest">} request @param {Changes} changes */
export function variedTerms(request, { claim_cost, lift, lift_length, ...limits }) {
  const economics = { ...request.economics, claim_cost: claim_cost ?? request.economics.claim_cost };
  if (typeof lift === "number" && lift_length) {
    // Each of the three sets the others.
    const sales_lift = { length: lift_length, lift };
    Object.assign(economics, { sales_lift, benefit_rate: undefined, benefit_ratio: undefined });
  }
  const policy = Object.entries({ ...request.policy, ...limits }).filter(([, value]) => value !== null);
  return { economics, policy: /** @type {Api<"Policy">} */ (Object.fromEntries(policy)) };
}
