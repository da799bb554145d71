// Past closes, studies and catalogues, newest first.

/** @import { Job } from "./jobs.js" */
import { address, amend, hrefOf } from "./address.js";
import { fetchJson } from "./api.js";
import { button, byId, card, el, fill, table } from "./dom.js";
import { nameOf, remove, rename } from "./jobs.js";
import { counted, when } from "./numbers.js";
import { KINDS, STATUSES } from "./words.js";
import { load } from "./work.js";

const PAGE_SIZE = 50;

export function openHistory() {
  document.title = "Past work";
  fill(byId("past"));
  showLists();
}

function showLists() {
  load("Fetching the list…", async ({ signal }) => {
    const kinds = /** @type {Kind[]} */ (Object.keys(KINDS));
    const lists = (await Promise.all(kinds.map((kind) => listOf(kind, signal)))).filter(Boolean);
    const none = el("p", { class: "card" }, "There is none yet. ", el("a", { href: "#" }, "Bring your data."));
    fill(byId("past"), lists.length ? lists : none);
  });
}

/** @param {Kind} kind @param {AbortSignal} signal */
async function listOf(kind, signal) {
  const [wanted, { title }] = [Number(address().get(kind)) || PAGE_SIZE, KINDS[kind]];
  /** @type {Job[]} */
  const jobs = [];
  let next = "";
  // A catalogue's studies are reached through its table, and may fill whole pages.
  do {
    const query = new URLSearchParams({ page_size: String(4 * PAGE_SIZE), ...(next && { page_token: next }) });
    const page = await fetchJson(`v1/${kind}?${query}`, { signal });
    jobs.push(...page[kind].filter((/** @type {Job} */ job) => !("batch" in job)));
    next = page.next_page_token ?? "";
  } while (next && jobs.length < wanted);

  const heads = ["Name", "Of", "Run on", "Status", "Actions"].map((label) =>
    el("th", { scope: "col", class: "words" }, label),
  );
  const rows = jobs.slice(0, wanted).map((job) => row(kind, job));
  const more = () => {
    amend({ [kind]: String(wanted + PAGE_SIZE) });
    showLists();
  };
  const older = (next || jobs.length > wanted) && button("Show older ones", more);
  return rows.length > 0 && card(title, table(title, "list", heads, rows), older);
}

/** @param {Kind} kind @param {Job} job */
function row(kind, job) {
  const name = nameOf(kind, job);
  const link = el("a", { href: hrefOf({ [KINDS[kind].view]: job.id }) }, el("bdi", {}, name));
  const about = [
    "as_of" in job && job.as_of,
    "total" in job && counted(job.total + (job.refused ?? 0), "product"),
    "currency" in job && job.currency,
    job.reference !== name && job.reference,
  ];
  /** @param {string} label @param {typeof rename} change */
  const action = (label, change) =>
    button(label, () => change(kind, job, showLists), { class: "link", "aria-label": `${label} ${name}` });
  const actions = el("div", { class: "actions" }, action("Rename", rename), action("Delete", remove));
  const cells = [about.filter(Boolean).join(", "), when(job.created_at), STATUSES[job.status], actions];
  return el("tr", {}, el("th", { scope: "row" }, link), ...cells.map((cell) => el("td", { class: "words" }, cell)));
}
