// Calls to the service's public API. Addresses are relative, so they hold behind a path prefix.

import { askForKey, authorization } from "./key.js";
import { plain } from "./words.js";

/** The service's own word on why a call failed, or the lack of any, with status 0. */
export class Problem extends Error {
  /** @param {number} status @param {string} code @param {string} detail @param {Api<"FieldError">[]} errors
   * @param {Api<"FileColumn">[]} columns The first rows of a file that was not read. */
  constructor(status, code, detail, errors = [], columns = []) {
    super(detail);
    this.status = status;
    this.code = code;
    this.errors = errors;
    this.columns = columns;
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
    const problem = JSON.parse(await content.text());
    return new Problem(status, problem.code, plain(problem), problem.errors, problem.columns);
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

/** @param {string} path @param {Record<string, string | Blob | undefined>} fields @param {AbortSignal} signal */
export function upload(path, fields, signal) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) if (value) body.set(name, value);
  return fetchJson(path, { body, signal });
}

/** @param {Kind} kind @param {string} id */
export const pathOf = (kind, id) => `v1/${kind}/${encodeURIComponent(id)}`;

export const newId = () => Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join("");

/** The idempotency key of each body that is posted and not yet put to use. @type {Map<string, string>} */
const unfinished = new Map();

/**
 * Posts a job and hands its id to `use`. Until that has succeeded, the same body makes no second job.
 * @template T
 * @param {Kind} kind @param {object} body @param {AbortSignal} signal @param {(id: string) => T} use
 */
export async function create(kind, body, signal, use) {
  const text = JSON.stringify(body);
  const key = unfinished.get(text) ?? newId();
  unfinished.set(text, key);
  const { id } = await fetchJson(`v1/${kind}`, { body, signal, headers: { "Idempotency-Key": key } });
  const used = await use(id);
  unfinished.delete(text);
  return used;
}

/**
 * Polls a job until it has ended.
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
