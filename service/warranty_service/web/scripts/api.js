// Calls to the service's public API. Addresses are relative, so they hold behind a path prefix.

import { askForKey, authorization } from "./key.js";

/** The service's own word on why a call failed, or the lack of any, with status 0. */
export class Problem extends Error {
  /** @param {number} status @param {string} code @param {string} detail @param {Api<"FieldError">[]} errors */
  constructor(status, code, detail, errors = []) {
    super(detail);
    this.status = status;
    this.code = code;
    this.errors = errors;
  }

  /** Whether the fault lies in what was sent, so that sending it again is of no use. */
  get isRefusal() {
    return [400, 404, 409, 413, 415, 422].includes(this.status);
  }
}

const PATIENCE_MS = 30_000;
const unreachable = () => new Problem(0, "unreachable", "The service does not answer.");

/**
 * @typedef {object} Call
 * @property {AbortSignal} [signal]
 * @property {object} [body] A form, or what to send as JSON. With it, the call is a POST.
 * @property {boolean} [isQuick] Whether a long silence means that the service is down, and not that it is at work.
 * @property {string} [method]
 * @property {Record<string, string>} [headers]
 */

/** @param {string} path @param {Call} call @returns {Promise<Blob>} */
export async function fetchFile(path, call = {}) {
  const { signal, body, method = body ? "POST" : "GET" } = call;
  const isJson = body && !(body instanceof FormData);
  const credentials = authorization();
  const headers = {
    // With this the service asks for no password, which would open the browser's own dialog.
    "X-Requested-With": "fetch",
    ...(isJson && { "Content-Type": "application/json" }),
    ...credentials,
    ...call.headers,
  };
  let response, content;
  try {
    const sent = body instanceof FormData ? body : JSON.stringify(body);
    const limits = [signal ?? [], call.isQuick ? AbortSignal.timeout(PATIENCE_MS) : []].flat();
    response = await fetch(path, { method, headers, signal: AbortSignal.any(limits), body: sent });
    content = await response.blob();
  } catch {
    signal?.throwIfAborted();
    throw unreachable();
  }
  if (response.ok) return content;
  const problem = await problemIn(response.status, content);
  signal?.throwIfAborted();
  if (problem.code !== "unauthorized") throw problem;
  const hasNewKey = credentials.Authorization !== authorization().Authorization || (await askForKey());
  if (hasNewKey) return fetchFile(path, call);
  throw new Problem(401, problem.code, "This service needs a key.");
}

/** Never answers once its signal is aborted, so a call that was given up cannot draw over a newer one.
 * @param {string} path @param {Call} call */
export async function fetchJson(path, call = {}) {
  const text = await (await fetchFile(path, call)).text();
  call.signal?.throwIfAborted();
  return JSON.parse(text);
}

/** @param {number} status @param {Blob} content */
async function problemIn(status, content) {
  if (content.type === "application/problem+json") {
    /** @type {Api<"Problem">} */
    const { code, detail, errors } = JSON.parse(await content.text());
    return new Problem(status, code, detail, errors);
  }
  // A proxy has answered in the service's place.
  if (status === 413) return new Problem(413, "too_large", "This is larger than the service's proxy lets through.");
  return unreachable();
}

/** The service's refusal, to show where it belongs. Any other failure goes on up. @param {unknown} error */
export function refusal(error) {
  if (error instanceof Problem && error.isRefusal) return error;
  throw error;
}

/** @param {"studies" | "batches"} kind @param {string} id */
export const pathOf = (kind, id) => `v1/${kind}/${encodeURIComponent(id)}`;

/** @type {{body: string, key: string} | undefined} */
let unconfirmed;

/**
 * Posts a study or a batch, and gives its id. A repeat of a post whose answer was lost makes no second one.
 * @param {"studies" | "batches"} kind @param {object} body @param {AbortSignal} signal @returns {Promise<string>}
 */
export async function create(kind, body, signal) {
  const text = JSON.stringify(body);
  if (unconfirmed?.body !== text) {
    unconfirmed = { body: text, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
  }
  // Not aborted midway: only its answer tells what there is to cancel.
  const { id } = await fetchJson(`v1/${kind}`, { body, headers: { "Idempotency-Key": unconfirmed.key } });
  unconfirmed = undefined;
  if (signal.aborted) await cancel(kind, id);
  signal.throwIfAborted();
  return id;
}

/** @param {"studies" | "batches"} kind @param {string} id */
export const cancel = (kind, id) => fetchJson(`${pathOf(kind, id)}/cancel`, { method: "POST" });

/**
 * Polls a study or a batch until it has ended.
 * @template {{status: string}} T
 * @param {string} path @param {AbortSignal} signal @param {(unfinished: T) => void} watch @returns {Promise<T>}
 */
export async function ended(path, signal, watch) {
  for (let wait = 0; ; wait = 1) {
    const began = performance.now();
    const found = await fetchJson(path, { signal, isQuick: true, headers: wait ? { Prefer: `wait=${wait}` } : {} });
    if (found.status !== "queued" && found.status !== "running") return found;
    watch(found);
    // A proxy may drop the wish to wait, and polling must then not spin.
    if (wait) await new Promise((resolve) => setTimeout(resolve, 500 - (performance.now() - began)));
  }
}
