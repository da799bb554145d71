// What a study, a close and a catalogue share: the wait for one, its heading, and naming and deleting it.

/** @import { Work } from "./work.js" */
import { address, hrefOf } from "./address.js";
import { ended, fetchFile, fetchJson, pathOf, refusal } from "./api.js";
import { button, byId, el, fill, note, paragraph } from "./dom.js";
import { counted, number, when } from "./numbers.js";
import { shelved, tidyShelf } from "./shelf.js";
import { KINDS, plain, spelledOut } from "./words.js";
import { act, load } from "./work.js";

/** @typedef {Api<"Study"> | Api<"Close"> | Api<"Batch">} Job */

/** @param {Kind} kind @param {Job} job */
export const nameOf = (kind, job) => job.name || job.reference || `Unnamed ${KINDS[kind].noun}`;

/** Waits until it has ended. Cancel stops it in the service.
 * @param {Kind} kind @param {string} id @param {Work} work @param {(job: Job) => void} [watch] @returns {Promise<any>} */
export async function awaited(kind, id, work, watch) {
  const found = await ended(pathOf(kind, id), work.signal, (/** @type {Job} */ job) => {
    work.cancel = () => fetchJson(`${pathOf(kind, id)}/cancel`, { method: "POST" });
    if ("counts" in job) {
      const done = job.total - job.counts.queued - job.counts.running;
      work.report(`${number(done)} of ${counted(job.total, "product")} priced…`, done / job.total);
    } else if (job.status === "queued") work.report("Waiting for its turn…");
    else work.report(`Working out the ${KINDS[kind].noun}…`, job.progress?.fraction);
    watch?.(job);
  });
  work.cancel = undefined;
  return found;
}

/** @param {Kind} kind @param {string} id @param {(job: any, work: Work) => Promise<void>} show
 * @param {Job} [known] Where it has ended and is at hand. */
export function openJob(kind, id, show, known) {
  const { noun } = KINDS[kind];
  byId("study").hidden = true;
  for (const part of ["job-kind", "job-about", "share", "job-notes", "job-body", "forecast-figures"]) fill(byId(part));
  byId("job-name").textContent = spelledOut(noun);
  const refuse = (/** @type {string} */ title, text = "") =>
    fill(byId("job-notes"), note("refused", title, paragraph(text)));
  load(`Opening the ${noun}…`, async (work) => {
    const hasDraft = Boolean(await shelved("drafts", id));
    const wait = (/** @type {Job} */ job) => {
      showHeading(kind, job, hasDraft);
      fill(byId("job-body"), el("p", { class: "card" }, "It goes on if you leave, and is then under Past work."));
    };
    try {
      const job = known ?? (await awaited(kind, id, work, wait));
      work.signal.throwIfAborted();
      showHeading(kind, job, hasDraft);
      fill(byId("job-body"));
      if (job.result || kind === "batches") await show(job, work);
      else if (job.error) refuse(`This ${noun} has no answer`, plain(job.error));
      else refuse(`This ${noun} was cancelled`);
    } catch (error) {
      const { status, message } = refusal(error);
      const gone = "It may have been deleted, or belong to another key.";
      refuse(`This ${noun} cannot be opened`, status === 404 ? gone : message);
    }
  });
}

/** @param {Kind} kind @param {Job} job @param {boolean} hasDraft Whether this browser has what it was run from. */
function showHeading(kind, job, hasDraft) {
  byId("job-kind").textContent = KINDS[kind].noun;
  document.title = byId("job-name").textContent = nameOf(kind, job);
  const change = hasDraft && el("a", { href: hrefOf({ draft: job.id }) }, "Change the data or the figures");
  fill(byId("job-about"), el("span", {}, `Run on ${when(job.created_at)}`), change);
}

/** To a table, as it was sorted and searched. @param {string} text @param {Options} to */
export function showWayBack(text, to) {
  const order = [...address()].filter(([name]) => name === "sort" || name === "find");
  byId("job-about").append(el("a", { href: hrefOf({ ...to, ...Object.fromEntries(order) }) }, text));
}

/** Whether the answer was yes. @param {string} title @param {Child} body @param {string} yes */
function ask(title, body, yes) {
  const dialog = byId("question", HTMLDialogElement);
  const form = el("form", {}, el("h2", { id: "question-title" }, title), body);
  const no = button("Leave it as it is", () => dialog.close(""));
  form.append(el("div", { class: "actions" }, el("button", { class: "primary" }, yes), no));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    dialog.close("yes");
  });
  fill(dialog, form).returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "yes");
  });
}

/** @param {Kind} kind @param {Job} job @param {() => void} then */
export async function rename(kind, job, then) {
  const input = el("input", { type: "text", value: job.name, maxlength: 200, required: true, pattern: ".*\\S.*" });
  if (!(await ask(`Name this ${KINDS[kind].noun}`, el("label", {}, "New name", input), "Save the name"))) return;
  act(`Renaming ${nameOf(kind, job)}…`, async ({ signal }) => {
    await fetchJson(`${pathOf(kind, job.id)}/rename`, { body: { name: input.value.trim() }, signal });
    then();
  });
}

/** @param {Kind} kind @param {Job} job @param {() => void} then */
export async function remove(kind, job, then) {
  const text = `“${nameOf(kind, job)}”, run on ${when(job.created_at)}, will be gone for good, and links to it with it.`;
  if (!(await ask(`Delete this ${KINDS[kind].noun}?`, paragraph(text), "Delete it"))) return;
  act(`Deleting ${nameOf(kind, job)}…`, async ({ signal }) => {
    await fetchFile(pathOf(kind, job.id), { method: "DELETE", signal });
    await tidyShelf(job.id);
    then();
  });
}
