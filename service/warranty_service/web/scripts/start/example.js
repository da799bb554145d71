// The simulated sales, claims and prices that come with the service, and their close of a quarter earlier.

/** @import { Draft } from "./draft.js" */
import { create, fetchFile, fetchJson, upload } from "../api.js";
import { CLOSE, keptFile } from "./draft.js";
import { fetchPrices } from "./prices.js";

const OPTIONS = { as_of: "2025-12-31" };
const EARLIER = { as_of: "2025-09-30", name: "Example, third quarter", reference: "example-2025-09-30" };

/** @param {AbortSignal} signal @returns {Promise<Partial<Draft>>} */
export async function exampleDraft(signal) {
  const fetched = async (/** @type {string} */ name) =>
    new File([await fetchFile(`web/example/${name}.csv`, { signal })], `Example ${name}.csv`);
  const [file, claims, priceFile] = await Promise.all([fetched("sales"), fetched("claims"), fetched("prices")]);
  const prices = await fetchPrices(priceFile, {}, signal);
  return {
    isExample: true,
    files: await Promise.all([keptFile(file), keptFile(claims)]),
    options: OPTIONS,
    own: new Map([[CLOSE, { name: "Example, fourth quarter" }]]),
    prices,
    previous: { close: await earlierClose({ file, claims }, prices.rows[0].currency, signal) },
  };
}

/** Its id. It is run only once. @param {Record<string, File>} files @param {string | undefined} currency
 * @param {AbortSignal} signal @returns {Promise<string>} */
async function earlierClose(files, currency, signal) {
  const { as_of, name, reference } = EARLIER;
  /** @type {Api<"CloseList">} */
  const { closes } = await fetchJson(`v1/closes?reference=${reference}`, { signal });
  const known = closes.find(({ status }) => status !== "failed" && status !== "cancelled");
  if (known) return known.id;
  const reading = await upload("v1/ledgers", { ...files, as_of }, signal);
  const { request } = await fetchJson("v1/requests/close", { body: { reading, name, reference, currency }, signal });
  return create("closes", request, signal, (id) => id);
}
