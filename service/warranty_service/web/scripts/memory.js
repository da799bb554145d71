// What only the drafting of a study or a batch knew, kept in this tab under its id.

/**
 * @typedef {object} Remembered
 * @property {string[]} notes The defaults that were applied.
 * @property {string[]} [warnings]
 * @property {Api<"TableRow">[]} [refused] The products that never became studies.
 */

/** @type {Map<string, Remembered>} */
const sinceLoad = new Map();

/** @param {string} id @param {Remembered} known */
export function remember(id, known) {
  sinceLoad.set(id, known);
  try {
    sessionStorage.setItem(`warranty ${id}`, JSON.stringify(known));
  } catch {
    // Storage is full or forbidden, so this lasts until the next reload.
  }
}

/** @param {string} id @returns {Remembered | undefined} */
export function recall(id) {
  try {
    return sinceLoad.get(id) ?? JSON.parse(sessionStorage.getItem(`warranty ${id}`) ?? "");
  } catch {
    return undefined;
  }
}
