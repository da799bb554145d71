// What leaves the page: files and links.

import { el } from "./dom.js";
import { tell } from "./work.js";

/** @param {Blob} content @param {string | undefined} name @param {string} ending */
export function download(content, name, ending) {
  const stem = (name ?? "").replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  // Under its own type, a report that the browser chose to open would run as a page of this service.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  el("a", { href, download: `${stem.slice(0, 60) || "warranty"}-${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function copyLink() {
  try {
    await navigator.clipboard.writeText(location.href);
    tell("The link is copied.");
  } catch {
    // Over plain HTTP a browser has no clipboard to offer, except on this machine.
    prompt("Copy this link:", location.href);
  }
}
