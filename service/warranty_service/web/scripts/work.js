// The one piece of work that the page waits for: its progress, the way to cancel it, and what went wrong.

import { Problem } from "./api.js";
import { button, byId, el, fill } from "./dom.js";

/**
 * @typedef {object} Job
 * @property {AbortSignal} signal Aborted by Cancel, by newer work, and by leaving the view.
 * @property {(label: string, fraction?: number) => void} report
 * @property {() => unknown} [cancel] Set by work that goes on in the service, and must be stopped there.
 */

const bar = byId("progress-bar", HTMLProgressElement);
let controller = new AbortController();

/** @param {string} label @param {(job: Job) => Promise<unknown>} task */
export async function work(label, task) {
  stopWork();
  const own = controller;
  /** @type {Job} */
  const job = { signal: own.signal, report };
  report(label);
  byId("progress").hidden = false;
  byId("cancel").onclick = async () => {
    if (!job.cancel) return stopWork();
    try {
      await job.cancel();
    } catch (error) {
      showTrouble(error);
    }
  };
  try {
    await task(job);
  } catch (error) {
    if (!own.signal.aborted) showTrouble(error, () => work(label, task));
  } finally {
    if (own === controller) byId("progress").hidden = true;
  }
}

export function stopWork() {
  controller.abort();
  controller = new AbortController();
  byId("progress").hidden = true;
  clearTrouble();
}

/** @param {string} label @param {number} [fraction] */
function report(label, fraction) {
  byId("progress-label").textContent = label;
  if (fraction === undefined) bar.removeAttribute("value");
  else bar.value = fraction;
}

/** @param {unknown} error @param {() => unknown} [retry] */
export function showTrouble(error, retry) {
  const isKnown = error instanceof Problem;
  if (!isKnown) reportError(error);
  const canRetry = retry && !(isKnown && error.isRefusal);
  const cause = el("b", {}, isKnown ? error.message : "Something went wrong on this page.");
  const action = canRetry ? button("Try again", retry) : button("Close", clearTrouble);
  const text = el("p", {}, cause, canRetry && " What you entered is kept.");
  fill(byId("trouble"), el("div", { class: "notice" }, text, action));
}

export function clearTrouble() {
  fill(byId("trouble"));
}

/** A passing word that something is done. @param {string} text */
export function tell(text) {
  const notice = el("div", { class: "notice" }, el("p", {}, text));
  fill(byId("done"), notice);
  setTimeout(() => notice.remove(), 4000);
}
