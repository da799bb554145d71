// The view of one study: waits for it, shows it, and lets it be taken away (step 6).

/** @import { Job } from "../work.js" */
import { cancel, create, ended, fetchFile, fetchJson, pathOf, refusal } from "../api.js";
import { byId, el, fill, points } from "../dom.js";
import { recall } from "../memory.js";
import { when } from "../numbers.js";
import { showForecast } from "../plots/forecast.js";
import { copyLink, download } from "../sharing.js";
import { plainly } from "../words.js";
import { work } from "../work.js";
import { askedIn } from "./changes.js";
import { listenForOffers } from "./offer.js";
import { OpenStudy } from "./open_study.js";

/** @type {OpenStudy | undefined} */
let open;

/** @param {string} id @param {URLSearchParams} address */
export function openStudy(id, address) {
  byId("study").hidden = byId("share").hidden = byId("varied").hidden = true;
  fill(byId("study-notes"));
  showTitle();
  work("Opening the study…", async (job) => {
    try {
      const study = await awaited(id, job, showTitle);
      showTitle(study);
      if (study.result) await show(study.id, study.result, address, job);
      else if (study.error) showNoAnswer("This study has no answer", plainly(study.error.detail));
      else showNoAnswer("This study was cancelled", "");
    } catch (error) {
      const { status, message } = refusal(error);
      const gone = "It may have been deleted, or belong to another key.";
      showNoAnswer("This study cannot be opened", status === 404 ? gone : message);
    }
  });
}

export function leaveStudy() {
  open?.leave();
  open = undefined;
}

/** @param {string} id @param {Job} job @param {(study: Api<"Study">) => void} [watch] */
async function awaited(id, job, watch) {
  const found = await ended(pathOf("studies", id), job.signal, (/** @type {Api<"Study">} */ study) => {
    job.cancel = () => cancel("studies", id);
    if (study.status === "queued") job.report("Waiting for its turn…");
    else job.report("Finding the best warranty…", study.progress?.fraction);
    watch?.(study);
  });
  job.cancel = undefined;
  return found;
}

/** @param {Api<"Study">} [study] */
function showTitle(study) {
  const name = study?.name || "Warranty study";
  byId("study-name").textContent = name;
  byId("study-kind").hidden = !study?.name;
  document.title = study?.name ? `${name}: warranty study` : name;
  const link = (/** @type {string} */ href, /** @type {string} */ text) => el("a", { href }, text);
  fill(
    byId("study-about"),
    study && `Run on ${when(study.created_at)} `,
    study?.batch && link(`#batch=${study.batch}`, "Back to the catalogue"),
    study && recall(study.id) && !byId("figures").hidden && link("#", "Change the data or the figures"),
  );
}

/** @param {string} title @param {string} text */
function showNoAnswer(title, text) {
  const back = el("a", { href: "#" }, "Back to the data and the figures");
  fill(byId("study-notes"), el("div", { class: "note refused" }, el("h2", {}, title), text && el("p", {}, text), back));
}

/** @param {string} id @param {Api<"StudyResult">} result @param {URLSearchParams} address @param {Job} job */
async function show(id, result, address, { signal, report }) {
  const path = pathOf("studies", id);
  report("Drawing the answer…");
  const [request, curve, own] = await Promise.all([
    fetchJson(`${path}/request`, { signal }),
    fetchJson(`${path}/life-curve`, { signal }),
    fetchJson(`${path}/summary`, { body: {}, signal }),
  ]);
  signal.throwIfAborted();
  leaveStudy();
  open = new OpenStudy(id, request, curve, own);
  showForecast(result.forecast ?? [], request);
  const [notes, doubts] = [recall(id)?.notes, recall(id)?.warnings].map((texts = []) => points(texts.map(plainly)));
  fill(byId("study-notes"), doubts && el("div", { class: "note" }, el("h2", {}, "Check the figures"), doubts));
  fill(byId("defaults"), notes && [el("h2", {}, "What was filled in for you"), notes]);
  if (address.size > 1) await open.restore(askedIn(address));
  signal.throwIfAborted();
  byId("study").hidden = byId("share").hidden = false;
}

/** @param {string} id @param {string} label @param {(study: OpenStudy, job: Job) => Promise<unknown>} act */
function onClick(id, label, act) {
  byId(id).addEventListener("click", () => {
    const study = open;
    if (study) work(label, (job) => act(study, job));
  });
}

onClick("download-request", "Saving the request…", async (study) => {
  const request = await study.shownRequest();
  download(new Blob([JSON.stringify(request, null, 2)]), request.name, "request.json");
});

onClick("download-report", "Writing the report…", async (study, job) => {
  const request = await study.shownRequest();
  // A report is of a stored study, so terms that were moved become one first.
  const id = study.isVaried ? await create("studies", request, job.signal) : study.id;
  await awaited(id, job);
  job.report("Writing the report…");
  download(await fetchFile(`${pathOf("studies", id)}/report`, { signal: job.signal }), request.name, "report.html");
  if (id !== study.id) location.hash = `study=${id}`;
});

onClick("keep", "Keeping it…", async (study, { signal }) => {
  location.hash = `study=${await create("studies", await study.shownRequest(), signal)}`;
});

byId("copy-link").addEventListener("click", () => {
  open?.writeLink();
  copyLink();
});

byId("reset").addEventListener("click", () => {
  open?.restore({ changes: {}, offer: open.asked.offer });
  byId("slider-claim_cost").focus();
});

listenForOffers((offer) => open?.pick(offer));
