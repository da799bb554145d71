// The view of a close: the whole firm's provision, or the product that the address names.

import { address } from "../address.js";
import { fetchJson, pathOf } from "../api.js";
import { byId, card, cautions, el, facts, fill, grid, note, paragraph, points } from "../dom.js";
import { openJob, showWayBack } from "../jobs.js";
import { cents, number, range, whole } from "../numbers.js";
import { downloadButton, linkButton, tableButtons } from "../sharing.js";
import { inUnit } from "../words.js";
import { productAnswer } from "./product.js";
import { outlook, provisionTiles, rollForward } from "./sections.js";
import { productTable } from "./table.js";

const MOST_IN_SIGHT = 5;

/** @typedef {Api<"Close"> & {result: Api<"CloseResult">}} Closed */

/** A large close is slow to fetch, so it is kept between the whole and its products. @type {Closed | undefined} */
let last;
addEventListener("hashchange", () => {
  if (!address().has("close")) last = undefined;
});

/** @param {string} id */
export function openClose(id) {
  const path = pathOf("closes", id);
  /** @param {Closed} close @param {{signal: AbortSignal}} work */
  async function show(close, { signal }) {
    const named = address().get("product");
    const product = close.result.products.find(({ name }) => name === named);
    last = close;
    if (product) {
      byId("job-kind").textContent = `In ${byId("job-name").textContent}`;
      document.title = byId("job-name").textContent = product.name;
      showWayBack("Back to the whole close", { close: id });
      fill(byId("share"), linkButton());
      fill(byId("job-body"), productAnswer(product, close.result, id));
      return;
    }
    /** @type {Api<"CloseTable">} */
    const { words } = await fetchJson(`${path}/table`, { signal });
    const [workbook, ...csv] = tableButtons(path, close.name, "close");
    const report = downloadButton("Download the report", `${path}/report`, close.name, "report.html");
    const request = downloadButton("Download the request", `${path}/request`, close.name, "request.json");
    const others = el("div", { class: "actions" }, csv, request);
    fill(byId("share"), workbook, report, linkButton());
    fill(byId("job-notes"), named && note("refused", `This close has no product named “${named}”`));
    fill(byId("job-body"), wholeAnswer(close.result, words, others));
  }
  openJob("closes", id, show, last?.id === id ? last : undefined);
}

/** @param {Api<"CloseResult">} result @param {Api<"CloseTable">["words"]} words @param {Child} downloads */
function wholeAnswer(result, words, downloads) {
  const { total, currency = "", alerts, families } = result;
  const doubts = words.doubts.map(({ title, text, at_stake }) => ({
    title,
    text: at_stake
      ? `${text} It bears on about ${`${number(Number(at_stake.toPrecision(3)))} ${currency}`.trim()}.`
      : text,
  }));
  const byFamily = families.map(({ name, units, provision }) => [
    el("bdi", {}, name),
    whole(units),
    cents(provision.cost),
    range(whole, provision.low, provision.high),
  ]);
  const said = alerts.map(({ message }) => message);
  return [
    el(
      "section",
      { class: "card", id: "provision", "aria-label": "The provision" },
      paragraph(words.headline, "headline"),
      provisionTiles(total, currency),
      paragraph(words.meaning),
      paragraph(words.left_out, "aside"),
      folded(doubts, (some, isFirst) => cautions(isFirst ? "Read before booking" : "Further warnings", some)),
    ),
    rollForward(total, result, words.expected_against_actual),
    el("div", { id: "offers" }, card("Products", productTable(result), downloads)),
    card("Alerts", said.length ? folded(said, points) : paragraph("No period's units claim more than chance allows.")),
    outlook(total, currency),
    card("Track record", paragraph(words.track_record), trackRecord(result)),
    card(
      "Families",
      families.length > 1 &&
        grid("Families", ["Family", "Units sold", inUnit("Provision", currency), "95% range"], byFamily),
    ),
    card(
      "What it rests on",
      facts(words.terms),
      points(words.assumptions),
      words.reading_notes.length > 0 &&
        el("details", {}, el("summary", {}, "How the files were read"), points(words.reading_notes)),
    ),
  ];
}

/** The first few in sight, and the rest a click away.
 * @template T @param {T[]} all @param {(some: T[], isFirst: boolean) => Child} show */
function folded(all, show) {
  const rest = all.slice(MOST_IN_SIGHT);
  const more =
    rest.length > 0 && el("details", {}, el("summary", {}, `${number(rest.length)} more`), show(rest, false));
  return [show(all.slice(0, MOST_IN_SIGHT), true), more];
}

/** @param {Api<"CloseResult">} result */
function trackRecord({ track_record: past, currency }) {
  const heads = [
    "Closed at",
    inUnit("Provision then", currency),
    "Claims expected",
    "Claims that came",
    "Within the range",
    "At a flat rate",
  ];
  const rows = past.map(({ as_of, provision, expected: due, actual_claims, held, flat_rate_claims }) => [
    as_of,
    cents(provision),
    `${whole(due.expected)} (${range(whole, due.low, due.high)})`,
    whole(actual_claims),
    held ? "Yes" : el("b", { class: "missed" }, "No"),
    whole(flat_rate_claims),
  ]);
  return rows.length > 0 && grid("Track record", heads, rows);
}
