// Drafts and their files, kept in this browser so that a reload loses nothing. Where the browser forbids that, or
// is full, they last as long as the tab.

/** @import { Draft } from "./start/draft.js" */

const MOST_DRAFTS = 30;

/** @type {Promise<IDBDatabase>} */
const opened = new Promise((resolve, reject) => {
  // Two services behind one host name have drafts of their own.
  const request = indexedDB.open(`warranty ${location.pathname}`);
  request.onupgradeneeded = () => ["drafts", "files"].map((name) => request.result.createObjectStore(name));
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});
opened.catch(() => {});
/** @type {Map<string, any>} */
const inTab = new Map();

/** Undefined if it fails. @param {"drafts" | "files"} name @param {(store: IDBObjectStore) => IDBRequest} ask
 * @param {IDBTransactionMode} mode @returns {Promise<any>} */
async function inStore(name, ask, mode = "readwrite") {
  try {
    const transaction = (await opened).transaction(name, mode);
    const request = ask(transaction.objectStore(name));
    transaction.commit();
    return await new Promise((resolve) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => resolve(undefined);
    });
  } catch {
    return undefined;
  }
}

/** @param {"drafts" | "files"} name @param {string} key @param {Draft | File} value */
export async function shelve(name, key, value) {
  inTab.set(key, value);
  await inStore(name, (store) => store.put(value, key));
}

/** @param {"drafts" | "files"} name @param {string} key */
export const shelved = async (name, key) => inTab.get(key) ?? inStore(name, (store) => store.get(key), "readonly");

/** Drops the oldest drafts, any that is named, and the files that only they had. */
export async function tidyShelf(unwanted = "") {
  inTab.delete(unwanted);
  /** @type {Draft[]} */
  const all = (await inStore("drafts", (store) => store.getAll(), "readonly")) ?? [];
  const newest = all.filter(({ id }) => id !== unwanted).sort((a, b) => b.editedAt - a.editedAt);
  const kept = newest.slice(0, MOST_DRAFTS);
  for (const draft of all) if (!kept.includes(draft)) await inStore("drafts", (store) => store.delete(draft.id));
  const used = new Set(kept.flatMap(({ files }) => files.map(({ key }) => key)));
  for (const key of (await inStore("files", (store) => store.getAllKeys(), "readonly")) ?? []) {
    if (!used.has(key) && !inTab.has(key)) await inStore("files", (store) => store.delete(key));
  }
}

export async function clearShelf() {
  await inStore("drafts", (store) => store.clear());
  await inStore("files", (store) => store.clear());
}
