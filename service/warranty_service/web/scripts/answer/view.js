// The view of one study, and what can be taken away from it.

/** @import { Work } from "../work.js" */
import { address, go } from "../address.js";
import { create, fetchFile, fetchJson, Problem, pathOf } from "../api.js";
import { button, byId, fill } from "../dom.js";
import { focusError } from "../fields.js";
import { awaited, openJob, showWayBack } from "../jobs.js";
import { studyForecast } from "../plots/forecast.js";
import { download, linkButton } from "../sharing.js";
import { plain } from "../words.js";
import { act } from "../work.js";
import { OpenStudy } from "./open_study.js";

/** @param {string} id */
export function openStudy(id) {
  openJob("studies", id, async (/** @type {Api<"Study">} */ { result, batch }, { signal, report }) => {
    const [path, close] = [pathOf("studies", id), address().get("close")];
    report("Drawing the answer…");
    const [request, curve] = await Promise.all([
      fetchJson(`${path}/request`, { signal }),
      fetchJson(`${path}/life-curve`, { signal }),
    ]);
    const own = await fetchJson(`${path}/summary`, { body: { offer: request.quotes?.[0] }, signal });
    const study = new OpenStudy(id, request, curve, own);
    const periods = result?.forecast ?? [];
    byId("forecast").hidden = !periods.length;
    fill(byId("forecast-figures"), periods.length > 0 && studyForecast(periods, request));
    await study.follow();
    signal.throwIfAborted();
    if (batch) showWayBack("Back to the catalogue", { batch });
    if (close) showWayBack("Back to the close", { close });
    showActions(study);
    byId("study").hidden = false;
  });
}

/** @param {OpenStudy} study */
function showActions(study) {
  /** Each takes the request behind the screen, so none can act on an answer that is no longer asked for.
   * @param {string} label @param {string} doing @param {(request: Api<"StudyRequest">, work: Work) => unknown} use */
  function action(label, doing, use, kind = "") {
    const task = async (/** @type {Work} */ work) => {
      const request = await study.settled().catch((error) => {
        if (!focusError(byId("study"))) throw error;
      });
      if (request) await use(request, work);
    };
    return button(label, () => act(doing, task), { class: kind });
  }
  /** @param {Api<"StudyRequest">} request */
  const save = (request) => download(new Blob([JSON.stringify(request, null, 2)]), request.name, "request.json");
  /** @param {Api<"StudyRequest">} request @param {Work} work */
  function keep(request, { signal }) {
    const name = `${request.name ?? "Study"} (${study.levers.changes.join(", ")})`.slice(0, 200).toWellFormed();
    return create("studies", { ...request, name }, signal, (id) => go({ study: id }));
  }
  const reset = () => {
    study.reset();
    byId("slider-claim_cost").focus();
  };
  fill(
    byId("share"),
    action(
      "Download the report",
      "Writing the report…",
      (request, work) => saveReport(study, request, work),
      "primary",
    ),
    action("Download the request", "Saving the request…", save),
    linkButton(),
  );
  fill(
    byId("what-if-actions"),
    action("Keep as a new study", "Keeping it…", keep),
    button("Reset", reset, { class: "link" }),
  );
}

/** A report is of a stored study, so changes become one for as long as it takes.
 * @param {OpenStudy} study @param {Api<"StudyRequest">} request @param {Work} work */
async function saveReport(study, request, work) {
  const { signal } = work;
  const save = async (/** @type {string} */ id) =>
    download(await fetchFile(`${pathOf("studies", id)}/report`, { signal }), request.name, "report.html");
  if (!study.isChanged) return save(study.id);
  const failure = await create("studies", request, signal, async (id) => {
    /** @type {Api<"Study">} */
    const { result, error } = await awaited("studies", id, work);
    if (result) await save(id);
    await fetchFile(pathOf("studies", id), { method: "DELETE" });
    return error;
  });
  if (failure) throw new Problem(422, failure.code, plain(failure));
}
