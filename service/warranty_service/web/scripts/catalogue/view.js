// The view of a catalogue: an offer for each product of data that has no ledger.

import { fetchJson, pathOf } from "../api.js";
import { byId, card, el, fill, note, paragraph, tiles } from "../dom.js";
import { openJob } from "../jobs.js";
import { counted, number } from "../numbers.js";
import { linkButton, tableButtons } from "../sharing.js";
import { offerTable, provisions } from "./table.js";

const HOW_TO_READ =
  "A product opens on its study, which lists what was assumed. An orange mark is today's length. Ranges are 95%.";

/** @param {string} id */
export function openCatalogue(id) {
  openJob("batches", id, async (/** @type {Api<"Batch">} */ batch, { signal }) => {
    const path = pathOf("batches", id);
    /** @type {Api<"OfferTable">} */
    const { rows } = await fetchJson(`${path}/table`, { signal });
    const priced = rows.filter(({ status }) => status === "succeeded");
    const part = `Only ${number(priced.length)} of ${counted(rows.length, "product")} were priced.`;
    const title = batch.status === "cancelled" ? "This catalogue was cancelled" : "Some products have no offer";
    const isWhole = priced.length === rows.length;
    fill(
      byId("job-notes"),
      !isWhole && note(batch.status === "cancelled" ? "refused" : "warns", title, paragraph(part)),
    );
    fill(byId("share"), tableButtons(path, batch.name, "offers"), linkButton());
    fill(
      byId("job-body"),
      el(
        "div",
        { id: "offers" },
        card("Offers", totals(priced, rows), offerTable(rows), paragraph(HOW_TO_READ, "aside")),
      ),
    );
  });
}

/** @param {Api<"TableRow">[]} priced @param {Api<"TableRow">[]} all */
function totals(priced, all) {
  const count = (/** @type {number} */ sign) =>
    number(priced.filter(({ w2 = 0, standard_warranty = 0 }) => Math.sign(w2 - standard_warranty) === sign).length);
  return tiles([
    { label: "Products with an offer", figure: number(priced.length), aside: `of ${number(all.length)}` },
    { label: "Longer than today", figure: count(1), aside: `${count(0)} as long, and ${count(-1)} shorter` },
    ...provisions(all).map((owed) => ({
      ...owed,
      label: "Provision",
      aside: `over ${number(owed.count)} of ${counted(all.length, "product")}`,
    })),
  ]);
}
