// The view of a catalogue: waits for its batch, and shows an offer for each product.

import { cancel, ended, fetchFile, fetchJson, pathOf, refusal } from "../api.js";
import { byId, el, fill, points, tiles } from "../dom.js";
import { recall } from "../memory.js";
import { counted, money, number, when } from "../numbers.js";
import { copyLink, download } from "../sharing.js";
import { plainly } from "../words.js";
import { work } from "../work.js";
import { offerTable } from "./table.js";

const HOW_TO_READ =
  "Click a heading to sort, or a product for its study. An orange mark is today's length, and ranges are 95%.";

/** @type {{name?: string, rows: Api<"TableRow">[]}} */
let shown = { rows: [] };

/** @param {string} id */
export function openCatalogue(id) {
  byId("catalogue-share").hidden = true;
  fill(byId("offers"));
  showTitle();
  work("Opening the catalogue…", async (job) => {
    const [path, { signal }] = [pathOf("batches", id), job];
    try {
      const batch = await ended(path, signal, (/** @type {Api<"Batch">} */ batch) => {
        const done = batch.total - batch.counts.queued - batch.counts.running;
        job.cancel = () => cancel("batches", id);
        job.report(`${number(done)} of ${counted(batch.total, "product")} priced…`, done / batch.total);
        showTitle(batch);
        fill(byId("offers"), el("p", { class: "card" }, "It goes on if you leave, and is then under Past studies."));
      });
      job.cancel = undefined;
      showTitle(batch);
      show(batch, (await fetchJson(`${path}/table`, { signal })).rows);
    } catch (error) {
      const { status, message } = refusal(error);
      const text = status === 404 ? "It may have been deleted, or belong to another key." : message;
      const note = [el("h2", {}, "This catalogue cannot be opened"), el("p", {}, text)];
      fill(byId("offers"), el("div", { class: "note refused", role: "alert" }, note));
    }
  });
}

/** @param {Api<"Batch">} [batch] */
function showTitle(batch) {
  document.title = byId("catalogue-name").textContent = batch?.name || "Offers";
  const back =
    batch && recall(batch.id) && !byId("figures").hidden && el("a", { href: "#" }, "Change the data or the figures");
  fill(byId("catalogue-about"), batch && `Run on ${when(batch.created_at)} `, back);
}

/** @param {Api<"Batch">} batch @param {Api<"TableRow">[]} posted */
function show(batch, posted) {
  const { refused = [], warnings = [], notes = [] } = recall(batch.id) ?? {};
  const rows = [...posted, ...refused];
  shown = { name: batch.name?.split(":")[0].replace(/\.\w+$/, ""), rows };
  /** @param {string} title @param {string[]} texts */
  const card = (title, texts) =>
    texts.length > 0 && el("section", { class: "card" }, el("h2", {}, title), points(texts.map(plainly)));
  fill(
    byId("offers"),
    el(
      "section",
      { class: "card", "aria-label": "Offers" },
      totals(rows),
      el("p", { class: "aside" }, HOW_TO_READ),
      offerTable(rows),
    ),
    card("Worth a check", warnings),
    card("What was filled in for you", notes),
  );
  byId("catalogue-share").hidden = false;
}

/** Amounts in different currencies are never added up. @param {Api<"TableRow">[]} rows */
function totals(rows) {
  const priced = rows.filter(({ status }) => status === "succeeded");
  const owing = priced.filter(({ provision }) => provision !== undefined);
  const owed = [...new Set(owing.map(({ currency }) => currency))].map((unit) => {
    const alike = owing.filter(({ currency }) => currency === unit);
    const figure = money(d3.sum(alike, ({ provision }) => provision));
    return { label: "Owed on units already sold", figure, unit, aside: `over ${counted(alike.length, "product")}` };
  });
  const count = (/** @type {number} */ sign) =>
    number(priced.filter(({ w2 = 0, standard_warranty = 0 }) => Math.sign(w2 - standard_warranty) === sign).length);
  const lacking = rows.length - priced.length;
  return tiles([
    {
      label: "Products with an offer",
      figure: number(priced.length),
      aside: lacking ? `${number(lacking)} without` : "",
    },
    { label: "Longer than today", figure: count(1), aside: `${count(0)} as long, and ${count(-1)} shorter` },
    ...owed,
  ]);
}

for (const format of ["xlsx", "csv"]) {
  byId(`download-${format}`).addEventListener("click", () =>
    work("Writing the table…", async ({ signal }) => {
      const { name, rows } = shown;
      download(await fetchFile(`v1/tables?format=${format}`, { body: { rows }, signal }), name, `offers.${format}`);
    }),
  );
}
byId("copy-catalogue-link").addEventListener("click", copyLink);
