// The simulated sales, claims and prices that come with the service.

import { fetchFile } from "../api.js";

export const EXAMPLE_OPTIONS = { as_of: "2025-12-31", product: "Mini" };

/** The sales, the claims and the prices. @param {AbortSignal} signal */
export function exampleFiles(signal) {
  const fetched = async (/** @type {string} */ name) =>
    new File([await fetchFile(`web/example/${name}.csv`, { signal })], `Example ${name}.csv`);
  return Promise.all([fetched("sales"), fetched("claims"), fetched("prices")]);
}
