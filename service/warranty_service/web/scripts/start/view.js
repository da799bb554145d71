// Steps 1 to 3. They are drawn from the draft, and from what the service reads in its files.

/** @import { Draft } from "./draft.js" */
/** @import { Read } from "./reading.js" */
import { address, go } from "../address.js";
import { Problem } from "../api.js";
import { byId, onSubmit } from "../dom.js";
import { act, load } from "../work.js";
import { CLOSE, draft, edit, hasTyped, keptFile, openDraft } from "./draft.js";
import { exampleDraft } from "./example.js";
import { isOfMany, showFigures } from "./figures.js";
import { askWhereItGoes, contentsOf, listenForFiles, refuseFiles, showFiles } from "./files.js";
import { fetchPastCloses, showPrevious } from "./previous.js";
import { readPriceFile } from "./prices.js";
import { isHalf } from "./questions.js";
import { fetchReading, showReading } from "./reading.js";
import { run } from "./run.js";

const READING = "Reading the files…";

/** Undefined while the draft's files have not been read under its present options. @type {Read | Problem | undefined} */
let outcome;
/** The last that succeeded on these files. @type {Read | undefined} */
let last;
let opened = Promise.resolve();

const current = () => (outcome instanceof Problem || !outcome?.subject ? undefined : outcome);

/** @param {string} id */
export function openStart(id) {
  outcome = last = undefined;
  byId("reading").hidden = byId("figures").hidden = true;
  opened = busyWith(openDraft(id)).then((isFound) => {
    if (byId("start").hidden || (address().get("draft") ?? "") !== id) return;
    read();
    if (id && !isFound)
      refuseFiles("This link is to files that another browser has, or that this one has let go. Choose them again.");
  });
}

/** The shelf is too quick for a notice of progress, and cannot be cancelled. @template T @param {Promise<T>} shelving */
function busyWith(shelving) {
  byId("files").setAttribute("aria-busy", "true");
  return shelving.finally(() => byId("files").removeAttribute("aria-busy"));
}

function read() {
  const focused = document.activeElement?.id;
  outcome = undefined;
  draw();
  load(READING, async ({ signal }) => {
    if (!draft.files.length) return;
    const found = await fetchReading(signal);
    if (!(found instanceof Problem) && found.subject === CLOSE)
      await fetchPastCloses(found.reading.as_of ?? "", signal);
    signal.throwIfAborted();
    outcome = found;
    if (!(found instanceof Problem)) last = found;
    draw();
    const stays = current() && focused && byId("reading").querySelector(`[id="${focused}"]`);
    (stays instanceof HTMLElement ? stays : byId("reading-title")).focus({ preventScroll: Boolean(draft.isExample) });
  });
}

function draw() {
  const read = current();
  showFiles(contentsOf(last?.reading.sales_file), useFiles);
  showReading(outcome, last, answer);
  byId("reading").hidden = !draft.files.length;
  byId("figures").hidden = !read;
  byId("previous").hidden = read?.subject !== CLOSE;
  if (read) showFigures(read);
  if (read?.subject === CLOSE) showPrevious();
}

/** @param {Options} changes */
function answer(changes) {
  const options = Object.entries({ ...draft.options, ...("product_column" in changes && { product: "" }), ...changes });
  edit({ options: Object.fromEntries(options.filter(([, value]) => value)) });
  read();
}

/** What was typed stays. The answers to the reader were about the old files, and go. @param {Draft["files"]} files */
function useFiles(files) {
  const gone = draft.files.filter((file) => !files.includes(file)).map(({ name }) => `“${name}”`);
  const typedFor = gone.length && hasTyped() ? gone.join(" and ") : draft.typedFor;
  const { product } = draft.options;
  edit({ files, typedFor, options: product ? { product } : {} });
  last = undefined;
  read();
}

/** A file takes another's place only where it has the same name, or where that is asked for. @param {File[]} given */
async function take(given) {
  if (given.length > 2)
    return refuseFiles("Give one file, or two: the sales and the claims. A file of prices comes in step 3.");
  await opened;
  // None of the example's figures may pass for one's own.
  if (draft.isExample) await begin();
  const added = await busyWith(Promise.all(given.map(keptFile))).catch(() => undefined);
  if (!added) return refuseFiles("That could not be opened. Give a file, not a folder.");
  const [{ files }, [file], read] = [draft, added, current()];
  const namesake = files.findIndex(({ name }) => name === file.name);
  if (!files.length || added.length === 2) return useFiles(added);
  if (namesake >= 0) return useFiles(files.with(namesake, file));
  if (files.length === 1 && (!outcome || (outcome instanceof Problem && isHalf(outcome))))
    return useFiles([...files, file]);
  /** @type {[string, () => unknown][]} */
  const places = files.map(({ name }, at) => [`In place of “${name}”`, () => useFiles(files.with(at, file))]);
  places.push(
    files.length === 1
      ? ["Beside it, as the claims or the sales", () => useFiles([...files, file])]
      : ["In place of both", () => useFiles(added)],
  );
  const asPrices = () => {
    draw();
    readPriceFile(given[0]);
  };
  if (read && isOfMany(read)) places.push(["It has the prices", asPrices]);
  askWhereItGoes(file.name, places);
}

/** A new draft. Back leads to the one before. */
async function begin() {
  if (draft.editedAt) go({});
  await opened;
}

listenForFiles(take);
onSubmit(byId("figures-form", HTMLFormElement), () => run(current));
byId("example").addEventListener("click", () =>
  act("Fetching the example…", async ({ signal }) => {
    const example = await exampleDraft(signal);
    await begin();
    edit(example);
    read();
  }),
);
