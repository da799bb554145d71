// Any other warranty, typed or picked on a plot, in the words that the best one gets.

import { button, byId, el, fill, onSubmit } from "../dom.js";
import { Field, focusError } from "../fields.js";
import { tidy, typed } from "../numbers.js";

const form = byId("offer-form", HTMLFormElement);
const [free, end] = [new Field("offer-w1", "Free for"), new Field("offer-w2", "Then pro-rata to")];
end.input.setAttribute("placeholder", "none");
fill(form, free.element, end.element, el("button", { type: "submit" }, "Price it"));

/** @param {(offer: Api<"Offer"> | undefined) => void} pick */
export function listenForOffers(pick) {
  onSubmit(form, () => {
    const w1 = free.number("Give a length, or 0.");
    const w2 = end.number() ?? w1;
    if (w1 !== undefined && w1 < 0) free.refuse("Give 0 or more.");
    else if (w1 && w2 !== undefined && w2 < w1)
      end.refuse("It counts from the sale, so give at least the free period.");
    if (!focusError(form) && w1 !== undefined && w2 !== undefined) pick({ w1, w2 });
  });
}

/** @param {Api<"Offer"> | undefined} offer */
export function fillOffer(offer) {
  free.input.value = typed(offer && tidy(offer.w1));
  end.input.value = typed(offer && offer.w2 > offer.w1 ? tidy(offer.w2) : undefined);
  for (const field of [free, end]) field.refuse("");
}

/** @param {Api<"Summary">} summary @param {() => void} clear */
export function showOffer({ offer, time_unit }, clear) {
  free.unit.textContent = end.unit.textContent = time_unit;
  const parts = offer && [
    el("h3", {}, offer.words),
    el("p", {}, offer.text),
    button("Clear", clear, { class: "link" }),
  ];
  fill(byId("offer"), parts && el("div", { class: "note asks" }, parts));
}
