// One product of a close: its provision, its offer, and the way to its study.

import { address, go } from "../address.js";
import { create, fetchJson } from "../api.js";
import { button, card, cautions, el, facts, grid, paragraph } from "../dom.js";
import { cents, length, money, percent, range, whole } from "../numbers.js";
import { inUnit, offerIn, plain, spelledOut } from "../words.js";
import { act } from "../work.js";
import { outlook, provisionTiles, rollForward } from "./sections.js";
import { flagsByProduct } from "./table.js";

/** @typedef {Api<"ProductClose">} Product */

/** @param {Product} product @param {Api<"CloseResult">} result @param {string} closeId */
export function productAnswer(product, result, closeId) {
  const { currency = "", as_of, warnings, findings } = result;
  const amount = (/** @type {string} */ figure) => `${figure} ${currency}`.trim();
  const ofAll =
    warnings.filter(({ products }) => !products?.length).length +
    findings.filter((each) => !each.product && each.code !== "assumed").length;
  const { price, unit_cost } = product.study?.economics ?? {};
  const known = {
    Family: product.family,
    Warranty: `${length(product.cover)} months`,
    "Units sold": whole(product.units),
    "Claims so far": `${whole(product.claims)}, for ${amount(cents(product.paid))}`,
    "Claims after cover":
      product.claims_after_cover &&
      `${whole(product.claims_after_cover)}, for ${amount(cents(product.cost_after_cover))}`,
    "Payout per unit": `${amount(money(product.payout_per_unit))} (${range(money, product.payout_low, product.payout_high)})`,
    "Accrual rate":
      product.accrual_rate &&
      `${percent(product.accrual_rate)} (${range(percent, product.accrual_low, product.accrual_high)})`,
    Price: price && amount(money(price)),
    "Unit cost": unit_cost && amount(money(unit_cost)),
  };
  return [
    el(
      "section",
      { class: "card", id: "provision", "aria-label": "The provision" },
      paragraph(`Its provision at ${as_of} is ${amount(cents(product.provision.cost))}.`, "headline"),
      provisionTiles(product, currency),
      facts(Object.entries(known).flatMap(([label, value]) => (value ? { label, value } : []))),
      cautions("Read before booking", flagsByProduct(result).get(product.name) ?? []),
      ofAll > 0 && paragraph("The whole close has warnings that bear on every product.", "aside"),
    ),
    card(
      "A longer or a shorter warranty",
      offerOf(product, currency, `${closeId}-${result.products.indexOf(product)}`),
    ),
    rollForward(product, result),
    outlook(product, currency),
  ];
}

/** @param {Product} product @param {string} currency @param {string} key */
function offerOf({ offer, no_offer, study, cover }, currency, key) {
  if (!offer || !study)
    return paragraph(
      no_offer
        ? plain(no_offer)
        : "Give its price and unit cost to see what other lengths would cost, and the best offer.",
    );
  /** @param {(value: number) => string} write @param {number} value @param {number} [low] @param {number} [high] */
  const ranged = (write, value, low, high) => `${write(value)} (${range(write, low, high) || "no upper end"})`;
  const rows = offer.usual_lengths.map((usual) => {
    const [months, payout, lift] = [
      `${length(usual.length)} months`,
      money(usual.payout_per_unit),
      usual.break_even_lift,
    ];
    if (usual.length === cover) return [`${months} (today)`, payout, "", ""];
    const extra = ranged(money, usual.extra_payout, usual.extra_payout_low, usual.extra_payout_high);
    return [
      months,
      payout,
      extra,
      lift === undefined ? "No such point" : ranged(percent, lift, usual.break_even_low, usual.break_even_high),
    ];
  });
  const heads = [
    "Free for",
    inUnit("Payout per unit", currency),
    "Extra payout (95% range)",
    "Rise in sales that pays for it (95% range)",
  ];
  const title = offer.lift_is_assumed ? "If sales rise as is only guessed, the best offer is: " : "The best offer is: ";
  return [
    grid("Usual lengths", heads, rows),
    el("p", {}, title, el("b", {}, offerIn(offer.optimum, "months"))),
    cautions(
      "Read before deciding",
      offer.warnings.map((each) => ({ title: spelledOut(each.code), text: plain(each) })),
    ),
    el(
      "div",
      { class: "actions" },
      button("Open its study", () => openStudyOf(study, key), { class: "primary" }),
      el("span", { class: "aside" }, "What-ifs, any other warranty, and a report."),
    ),
  ];
}

/** @param {Api<"StudyRequest">} request @param {string} key With it, the product has one study whoever opens it. */
function openStudyOf(request, key) {
  act("Opening its study…", async ({ signal }) => {
    const open = (/** @type {string} */ study) => go({ ...Object.fromEntries(address()), study });
    const { id, status } = await fetchJson("v1/studies", {
      body: request,
      signal,
      headers: { "Idempotency-Key": key },
    });
    if (status === "cancelled" || status === "failed") await create("studies", request, signal, open);
    else open(id);
  });
}
