// The parts of a close that the whole firm and a single product both have.

import { card, el, grid, paragraph, tiles } from "../dom.js";
import { cents, monthOf, percent, range, signed, whole } from "../numbers.js";
import { agesOf } from "../plots/ages.js";
import { forecastOf } from "../plots/forecast.js";
import { inUnit } from "../words.js";

/** @typedef {Api<"ClosePart">} Part */

/** @param {Part} part @param {string | undefined} unit */
export function provisionTiles({ provision: owed }, unit) {
  const discounted = {
    label: "Present value",
    figure: cents(owed.present_value),
    unit,
    aside: "the provision, discounted",
  };
  return tiles([
    { label: "Provision", figure: cents(owed.cost), unit, aside: `95% range ${range(whole, owed.low, owed.high)}` },
    { label: "Due within a year", figure: cents(owed.within_year), unit, aside: "the current part" },
    { label: "Due later", figure: cents(owed.cost - owed.within_year), unit, aside: "the non-current part" },
    { label: "Failed, not yet booked", figure: cents(owed.unbooked), unit, aside: "included in the provision" },
    ...(owed.present_value === owed.cost ? [] : [discounted]),
  ]);
}

/** @param {Part} part @param {Api<"CloseResult">} result @param {string} [verdict] On expected against actual. */
export function rollForward({ roll_forward: moved }, { as_of, currency }, verdict) {
  if (!moved) return undefined;
  const lines = [
    [`Opening provision, ${moved.since}`, cents(moved.opening)],
    ["Plus warranties issued", cents(moved.issued)],
    ["Less claims booked", cents(moved.paid)],
    ["Plus change in estimate", signed(cents)(moved.change_in_estimate)],
  ];
  const closing = [`Closing provision, ${as_of}`, cents(moved.closing)];
  const due = moved.expected;
  const came = [
    [
      "Expected",
      due ? `${whole(due.expected)} (${range(whole, due.low, due.high)})` : "not known",
      due && whole(due.cost),
    ],
    ["Actual", whole(moved.actual_claims), whole(moved.actual_cost)],
  ];
  const against = grid(
    "Expected against actual",
    ["On the units sold by then", "Claims", inUnit("Cost", currency)],
    came,
  );
  const movements = grid("Roll-forward", ["Roll-forward", inUnit("Amount", currency)], lines, closing);
  return card(
    `Since the close at ${moved.since}`,
    el("div", { class: "pairs", id: "roll-forward" }, movements, el("div", {}, against, paragraph(verdict))),
  );
}

/** @param {Part} part @param {string | undefined} currency */
export function outlook({ forecast, forecast_total: all, by_age, modes }, currency = "") {
  const months = forecast.map(({ month }) => monthOf(month));
  const text =
    `From ${months[0]} to ${months.at(-1)}, expect ${whole(all.expected)} claims on the units already sold ` +
    `(95% range ${range(whole, all.low, all.high)}), at a cost of ${`${whole(all.cost)} ${currency}`.trim()}.`;
  const shares = modes.map(({ mode, share }) => [el("bdi", {}, mode ?? "All others"), percent(share)]);
  return el(
    "div",
    { class: "cards" },
    card(
      "Claims to expect",
      months.length > 0 && [paragraph(text), forecastOf(forecast, months, "Month", inUnit("Cost", currency))],
    ),
    card(
      "What fails, and when",
      agesOf(by_age),
      shares.length > 0 && grid("Failure modes", ["Failure mode", "Share of the payout"], shares),
    ),
  );
}
