// The list of past studies and catalogues, newest first.

import { fetchJson } from "./api.js";
import { button, byId, el, fill, table } from "./dom.js";
import { when } from "./numbers.js";
import { STATUSES } from "./words.js";
import { work } from "./work.js";

/** @typedef {Api<"StudySummary"> | Api<"Batch">} Entry */

const PAGE_SIZE = 100;

export function openHistory() {
  document.title = "Past studies";
  const [batches, studies] = [el("div"), el("div")];
  fill(byId("past"), batches, studies);
  work("Fetching the list…", async ({ signal }) => {
    await showList(batches, "batches", [], "", signal);
    await showList(studies, "studies", [], "", signal);
    if (!byId("past").querySelector("table")) {
      fill(studies, el("p", { class: "card" }, "There are none yet. ", el("a", { href: "#" }, "Start one.")));
    }
  });
}

/** @param {HTMLElement} place @param {"studies" | "batches"} kind @param {Entry[]} earlier @param {string} token
 * @param {AbortSignal} signal */
async function showList(place, kind, earlier, token, signal) {
  const entries = [...earlier];
  let next = token;
  // A catalogue's studies are reached through its table, and may fill whole pages.
  do {
    const query = new URLSearchParams({ page_size: String(PAGE_SIZE), ...(next && { page_token: next }) });
    const page = await fetchJson(`v1/${kind}?${query}`, { signal });
    entries.push(...page[kind].filter((/** @type {Entry} */ entry) => !("batch" in entry)));
    next = page.next_page_token ?? "";
  } while (next && entries.length === earlier.length);

  const title = kind === "studies" ? "Single products" : "Catalogues";
  const heads = ["Name", "Started", "Status"].map((label) => el("th", { scope: "col", class: "words" }, label));
  const rows = entries.map((entry) => row(kind === "studies" ? "study" : "batch", entry));
  const older = () => work("Fetching the list…", (job) => showList(place, kind, entries, next, job.signal));
  const parts = [el("h2", {}, title), table(title, "list", heads, rows), next && button("Show older ones", older)];
  fill(place, rows.length > 0 && el("section", { class: "card" }, parts));
}

/** @param {string} view @param {Entry} entry */
function row(view, { id, name, reference, created_at, status }) {
  const link = el("a", { href: `#${view}=${id}` }, el("bdi", {}, name || reference || "Unnamed"));
  const cells = [when(created_at), STATUSES[status]].map((text) => el("td", { class: "words" }, text));
  return el("tr", {}, el("th", { scope: "row" }, link), cells);
}
