// All that the page waits for: its progress, the way to cancel it, and what went wrong.

import { Problem } from "./api.js";
import { button, byId, el, fill } from "./dom.js";

/**
 * @typedef {object} Work
 * @property {AbortSignal} signal Aborted by Cancel, by a newer load of the same thing, and by leaving the view.
 * @property {(label: string, fraction?: number) => void} report
 * @property {() => unknown} [cancel] Set while the work goes on in the service. Only the Cancel button calls it.
 * @typedef {(work: Work) => Promise<unknown>} Task
 * @typedef {{work: Work, stop: () => void, text: string, fraction?: number, loading?: Promise<void>}} Running
 */

/** By label. @type {Map<string, Running>} */
const running = new Map();
/** What has failed, by label, and how to try it again. @type {Map<string, () => unknown>} */
const retries = new Map();
let view = new AbortController();

/** Aborted when the view that is now open is left. */
export const viewSignal = () => view.signal;

/** Fetches what is to be shown. A newer load with the same label takes its place.
 * @param {string} label @param {Task} task */
export function load(label, task) {
  running.get(label)?.stop();
  const { own, done } = start(label, task, () => load(label, task));
  own.loading = done;
}

/** Does what was asked for, once however often it is asked meanwhile, and only on what has been loaded.
 * @param {string} label @param {Task} task */
export function act(label, task) {
  if (running.has(label)) return;
  const afterLoads = async (/** @type {Work} */ work) => {
    for (const { loading } of running.values()) await loading;
    work.signal.throwIfAborted();
    await task(work);
  };
  start(label, afterLoads, () => act(label, task));
}

/** @param {string} label @param {Task} task @param {() => void} retry */
function start(label, task, retry) {
  const controller = new AbortController();
  const signal = AbortSignal.any([controller.signal, view.signal]);
  const end = () => {
    if (running.get(label) === own) running.delete(label);
    showProgress();
  };
  /** @type {Running} */
  const own = {
    text: label,
    stop() {
      controller.abort();
      end();
    },
    work: {
      signal,
      report(text, fraction) {
        Object.assign(own, { text, fraction });
        showProgress();
      },
    },
  };
  running.set(label, own);
  clearTrouble(label);
  showProgress();
  const done = task(own.work)
    .catch((error) => signal.aborted || showTrouble(label, error, retry))
    .then(end);
  return { own, done };
}

/** Nothing is cancelled in the service. */
export function leaveView() {
  view.abort();
  view = new AbortController();
  running.clear();
  retries.clear();
  clearTrouble();
  showProgress();
}

function showProgress() {
  const [first, bar] = [[...running.values()][0], byId("progress-bar", HTMLProgressElement)];
  byId("progress").hidden = !first;
  if (!first) return;
  byId("progress-label").textContent = first.text;
  if (first.fraction === undefined) bar.removeAttribute("value");
  else bar.value = first.fraction;
}

byId("cancel").addEventListener("click", async () => {
  try {
    await Promise.all([...running.values()].map(({ work, stop }) => (work.cancel ?? stop)()));
  } catch (error) {
    showTrouble("Cancel", error);
  }
});

/** @param {string} label @param {unknown} error @param {() => unknown} [retry] */
export function showTrouble(label, error, retry) {
  const isKnown = error instanceof Problem;
  if (!isKnown) reportError(error);
  if (retry && !(isKnown && error.isRefusal)) retries.set(label, retry);
  const cause = el("b", {}, isKnown ? error.message : "Something went wrong on this page.");
  const text = el("p", {}, cause, retries.size > 0 && " What you entered is kept.");
  const action = button(retries.size ? "Try again" : "Close", tryAgain);
  fill(byId("trouble"), el("div", { class: "notice" }, text, action));
}

function tryAgain() {
  const failed = [...retries.values()];
  retries.clear();
  clearTrouble();
  for (const retry of failed) retry();
}

/** The notice stays for as long as anything else waits to be tried again. */
export function clearTrouble(label = "") {
  retries.delete(label);
  if (!retries.size) fill(byId("trouble"));
}

/** A passing word that something is done. @param {string} text */
export function tell(text) {
  const notice = el("div", { class: "notice" }, el("p", {}, text));
  fill(byId("done"), notice);
  setTimeout(() => notice.remove(), 4000);
}

const DOUBLE_CLICK_PIXELS = 10;
let lastClick = { x: 0, y: 0 };

// The second half of a double click would land on whatever the first has put there.
addEventListener(
  "click",
  (event) => {
    const isSecond = event.detail > 1 && Math.hypot(event.x - lastClick.x, event.y - lastClick.y) < DOUBLE_CLICK_PIXELS;
    if (event.detail) lastClick = { x: event.x, y: event.y };
    if (!isSecond || !(event.target instanceof Element) || !event.target.closest("button, a")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  true,
);
