// The page's one state: what follows the # in its address. Views draw from it, and edits are written to it.

// Safari throws if the address is rewritten a hundred times in half a minute, as a dragged slider would.
const [MOST_WRITES, WITHIN_MS, LATE_WRITE_MS] = [60, 30_000, 1_000];

let current = new URLSearchParams(location.hash.slice(1));
let [recentWrites, lateWrite] = [0, 0];
let arrive = () => {};

export const address = () => new URLSearchParams(current);

/** @param {Options} values */
export const hrefOf = (values) => `#${new URLSearchParams(values)}`;

export const link = () => new URL(`#${current}`, location.href).href;

/** Changes the view that is open, with no step in the history. @param {Options} changes */
export function amend(changes) {
  for (const [name, value] of Object.entries(changes)) {
    if (value) current.set(name, value);
    else current.delete(name);
  }
  if (recentWrites >= MOST_WRITES) {
    lateWrite ||= setTimeout(write, LATE_WRITE_MS);
    return;
  }
  recentWrites += 1;
  setTimeout(() => recentWrites--, WITHIN_MS);
  write();
}

/** @param {Options} values */
export function go(values) {
  if (lateWrite) write();
  history.pushState(null, "", hrefOf(values));
  arrived();
}

/** @param {() => void} show Called for a link, for Back and for `go`. */
export function onArrival(show) {
  arrive = show;
}

function write() {
  clearTimeout(lateWrite);
  lateWrite = 0;
  history.replaceState(null, "", `#${current}`);
}

function arrived() {
  clearTimeout(lateWrite);
  lateWrite = 0;
  current = new URLSearchParams(location.hash.slice(1));
  arrive();
}

addEventListener("hashchange", arrived);
addEventListener("click", () => lateWrite && write(), true);
