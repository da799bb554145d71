// From files to a posted study or batch: steps 1 to 3, and the state that they share.

/** @import { Answer } from "./questions.js" */
import { create, fetchJson, refusal } from "../api.js";
import { byId, fill, onSubmit } from "../dom.js";
import { remember } from "../memory.js";
import { counted } from "../numbers.js";
import { stopWork, work } from "../work.js";
import { previewOf } from "./columns.js";
import { EXAMPLE_OPTIONS, exampleFiles } from "./example.js";
import { lendFigures, readFigures, refuseFigures, showFigures, showNote } from "./figures.js";
import { listenForFiles, showFiles } from "./files.js";
import { listenForHints, showHints } from "./hints.js";
import { clearPriceErrors, fetchPrices, forgetPrices, readPrices, showPrices } from "./prices.js";
import { refusalOf } from "./questions.js";
import { EACH, POOLED, showFindings, showOptions, showProducts } from "./reading.js";

/**
 * @typedef {object} Source
 * @property {File[]} files
 * @property {Record<string, string>} options The reader's. Here `product` may also be EACH or POOLED.
 * @property {Api<"Price">[]} prices The example's.
 * @property {Api<"LifeDataFile">} [lastRead] It stays through a refusal, so that a wrong choice can be undone.
 * @property {Api<"LifeDataFile">} [reading] Only while it is the reading under these very options.
 */

/** @type {Source} */
let source = { files: [], options: {}, prices: [] };
// The doubts about the figures that have been shown. The next click goes on in spite of them.
let heeded = "";

/** @param {File[]} files @param {Record<string, string>} options @param {Api<"Price">[]} prices */
function useFiles(files, options = {}, prices = []) {
  source = { files, options, prices };
  showFiles(files, useFiles);
  forgetPrices();
  heeded = "";
  byId("reading").hidden = byId("figures").hidden = true;
  if (files.length) read();
  else stopWork();
}

/** @type {Answer} */
function answer(changes) {
  const options = Object.entries({ ...source.options, ...changes }).filter(([, value]) => value);
  source.options = Object.fromEntries(/** @type {[string, string][]} */ (options));
  if ("product_column" in changes) delete source.options.product;
  read();
}

/** @param {AbortSignal} signal @returns {Promise<Api<"LifeDataFile">>} */
function fetchReading(signal) {
  const { product, ...options } = source.options;
  const [file, claims] = source.files;
  const body = new FormData();
  body.set("file", file);
  if (claims) body.set("claims", claims);
  for (const [name, value] of Object.entries(options)) body.set(name, value);
  if (product === EACH) body.set("by_product", "true");
  else if (product && product !== POOLED) body.set("product", product);
  return fetchJson("v1/life-data", { body, signal });
}

function read() {
  source.reading = undefined;
  return work("Reading the file…", async ({ signal }) => {
    /** @type {Child} */
    let refused;
    try {
      const reading = await fetchReading(signal);
      const { groups: _, ...pooled } = reading;
      const defaults = await fetchJson("v1/requests/defaults", { body: { reading: pooled }, signal });
      source.reading = source.lastRead = reading;
      showForm(reading, defaults);
    } catch (error) {
      refused = refusalOf(refusal(error), source.files.length === 1, answer);
    }
    showReading(refused);
  });
}

/** @param {Child} refused */
function showReading(refused) {
  const { reading, lastRead, options } = source;
  const [focused, products] = [document.activeElement?.id, lastRead?.products ?? []];
  fill(byId("refusal"), refused);
  showProducts(products, options.product ?? "");
  showFindings(reading, answer);
  fill(byId("columns"), lastRead && previewOf(lastRead, options, answer));
  showOptions(options, answer);
  showHints(options);
  byId("reading").hidden = false;
  byId("figures").hidden = !reading || (products.length > 1 && !options.product);
  const stays = !refused && focused && byId("reading").querySelector(`[id="${focused}"]`);
  (stays instanceof HTMLElement ? stays : byId("reading-title")).focus();
}

/** @param {Api<"LifeDataFile">} reading @param {Api<"FormDefaults">} defaults */
function showForm(reading, defaults) {
  const { prices, options } = source;
  const isCatalogue = options.product === EACH;
  lendFigures(prices.find(({ product }) => product === options.product));
  showFigures(defaults, isCatalogue);
  clearPriceErrors();
  byId("prices").hidden = !isCatalogue;
  if (isCatalogue) showPrices(reading.products ?? [], prices);
}

async function submit() {
  // The last reading was cancelled, or the service was down.
  if (!source.reading) await read();
  const { reading, options } = source;
  const prices = reading && options.product === EACH ? readPrices() : undefined;
  const figures = reading && !byId("figures").hidden && readFigures();
  if (!figures) return;
  showNote();
  work("Preparing…", async ({ signal }) => {
    try {
      await (prices
        ? startBatch({ ...figures, reading, prices }, signal)
        : startStudy({ ...figures, reading }, signal));
    } catch (error) {
      refuseFigures(refusal(error), figures);
    }
  });
}

/** @param {object} body @param {AbortSignal} signal */
async function startStudy(body, signal) {
  /** @type {Api<"Draft">} */
  const draft = await fetchJson("v1/requests", { body, signal });
  const doubts = draft.warnings.map(({ message }) => message);
  if (doubts.length && doubts.join() !== heeded) {
    heeded = doubts.join();
    return showNote("Is this right? If so, press the button again.", doubts);
  }
  const id = await create("studies", draft.request, signal);
  remember(id, { notes: draft.defaults.map(({ message }) => message), warnings: doubts });
  location.hash = `study=${id}`;
}

/** @param {object} body @param {AbortSignal} signal */
async function startBatch(body, signal) {
  /** @type {Api<"CatalogueDraft">} */
  const { studies, refused, notes, warnings } = await fetchJson("v1/requests/catalogue", { body, signal });
  if (!studies.length) {
    const causes = refused.slice(0, 5).map((row) => `${row.name}: ${row.error}`);
    return showNote("No product can be priced yet", causes, "refused");
  }
  // The name says what is missing to whoever opens the link, since only this tab has the refused rows.
  const products = counted(studies.length + refused.length, "product");
  const name = `${source.files[0].name.slice(0, 150)}: ${refused.length ? `${studies.length} of ` : ""}${products}`;
  const id = await create("batches", { name, studies }, signal);
  remember(id, { notes, refused, warnings: warnings.map(({ message }) => message) });
  location.hash = `batch=${id}`;
}

byId("new-study").addEventListener("click", () => {
  useFiles([]);
  byId("figures-form", HTMLFormElement).reset();
});
listenForHints(answer);
listenForFiles(useFiles, (file) => useFiles([source.files[0], file]));
onSubmit(byId("figures-form", HTMLFormElement), submit);
byId("product").addEventListener("change", () => answer({ product: byId("product", HTMLSelectElement).value }));
byId("example").addEventListener("click", () =>
  work("Fetching the example…", async ({ signal }) => {
    const [sales, claims, prices] = await exampleFiles(signal);
    useFiles([sales, claims], { ...EXAMPLE_OPTIONS }, await fetchPrices(prices, {}, signal));
  }),
);
