// What leaves the page: files, links and prints.

import { link } from "./address.js";
import { fetchFile } from "./api.js";
import { button, el } from "./dom.js";
import { act, tell } from "./work.js";

/** @param {Blob} content @param {string | undefined} name @param {string} ending */
export function download(content, name, ending) {
  const stem = (name ?? "").replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  // Under its own type, a report that the browser chose to open would run as a page of this service.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", { href, download: `${stem.slice(0, 60) || "warranty"}-${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A button that saves one of the service's files.
 * @param {string} label @param {string} path @param {string | undefined} name @param {string} ending */
export function downloadButton(label, path, name, ending, kind = "") {
  const save = () =>
    act(`Writing ${ending}…`, async ({ signal }) => download(await fetchFile(path, { signal }), name, ending));
  return button(label, save, { class: kind });
}

/** @param {string} path Of the job. @param {string | undefined} name @param {string} stem */
export const tableButtons = (path, name, stem) => [
  downloadButton("Download for Excel", `${path}/table?format=xlsx`, name, `${stem}.xlsx`, "primary"),
  downloadButton("CSV", `${path}/table?format=csv`, name, `${stem}.csv`),
  downloadButton("CSV with decimal commas", `${path}/table?format=csv&decimal=comma`, name, `${stem}-commas.csv`),
];

export const linkButton = () =>
  button("Copy the link", async () => {
    try {
      await navigator.clipboard.writeText(link());
      tell("The link is copied.");
    } catch {
      // Over plain HTTP a browser has no clipboard to offer, except on this machine.
      prompt("Copy this link:", link());
    }
  });

addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open])")];
  const unfold = (/** @type {boolean} */ isOpen) => folded.map((each) => each.toggleAttribute("open", isOpen));
  unfold(true);
  addEventListener("afterprint", () => unfold(false), { once: true });
});
