// All that someone has given towards one answer. The address names it, and each edit is shelved at once.

import { amend } from "../address.js";
import { newId } from "../api.js";
import { shelve, shelved, tidyShelf } from "../shelf.js";

/**
 * @typedef {object} Draft
 * @property {string} id
 * @property {number} editedAt
 * @property {(Api<"Source"> & {key: string})[]} files
 * @property {Options} options The reader's. Here `product` may also be CLOSE, EACH or POOLED.
 * @property {Options} shared The texts typed for all products, by figure.
 * @property {Map<string, Options>} own Those typed for one product, by its name.
 * @property {string} [typedFor] The files that they were typed for, if those have since been replaced.
 * @property {{source: Api<"Source">, rows: Api<"Price">[]}} [prices] From a file. What is typed outranks them.
 * @property {{close?: string, source?: Api<"Source">, statement?: Api<"Statement">}} [previous]
 * @property {boolean} [skipsTrackRecord]
 * @property {boolean} [isExample]
 * @property {boolean} [wasRun] If so, its id is the job's, and it never changes.
 */

/** The choices beside single products. No product's name starts with a space. */
export const [CLOSE, EACH, POOLED] = [" close", " each", " pooled"];

/** @returns {Draft} */
const blank = () => ({ id: newId(), editedAt: 0, files: [], options: {}, shared: {}, own: new Map() });

export let draft = blank();

/** With no id, or one that this browser lacks, a blank one. Says whether it was found. @param {string} id */
export async function openDraft(id) {
  /** @type {Draft | undefined} */
  const found = id ? await shelved("drafts", id) : undefined;
  draft = found?.wasRun ? { ...structuredClone(found), id: newId(), wasRun: false } : (found ?? blank());
  return Boolean(found);
}

/** The one way to change it. @param {Partial<Draft>} changes */
export function edit(changes) {
  Object.assign(draft, changes, { editedAt: Date.now() });
  amend({ draft: draft.id });
  shelve("drafts", draft.id, draft);
}

/** @param {string | undefined} product Undefined for all of them. @param {string} figure @param {string} text */
export function type(product, figure, text) {
  if (product === undefined) edit({ shared: { ...draft.shared, [figure]: text } });
  else edit({ own: draft.own.set(product, { ...draft.own.get(product), [figure]: text }) });
}

export const hasTyped = () => [draft.shared, ...draft.own.values()].some((texts) => Object.values(texts).some(Boolean));

/** So that the job can lead back to just what it was run from. @param {Draft} run @param {string} id */
export async function keepAsRun(run, id) {
  await shelve("drafts", id, { ...run, id, wasRun: true, editedAt: Date.now() });
  tidyShelf();
}

/** @param {File} file @param {string} [holds] @returns {Promise<Api<"Source">>} */
export async function sourceOf(file, holds) {
  // Over plain HTTP a browser computes no digest, except on this machine.
  const digest = await crypto.subtle?.digest("SHA-256", await file.arrayBuffer());
  const sha256 = digest && Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
  return { name: file.name.slice(0, 200).toWellFormed(), holds, size: file.size, sha256 };
}

/** A browser cannot send a file again once it has changed on disk, so a copy is kept. @param {File} file */
export async function keptFile(file) {
  const [key, copy] = [newId(), new File([await file.arrayBuffer()], file.name)];
  await shelve("files", key, copy);
  return { ...(await sourceOf(copy)), key };
}
