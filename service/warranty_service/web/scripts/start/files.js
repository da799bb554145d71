// Step 1: files that are dropped, chosen or pasted.

import { button, byId, chip, el, fill, onSubmit } from "../dom.js";

const error = byId("files-error");
const pasteForm = byId("paste-form", HTMLFormElement);

/** @param {File[]} files @param {(files: File[]) => void} use */
export function showFiles(files, use) {
  const chips = files.map((file) => chip(file.name, () => use(files.filter((other) => other !== file))));
  const add = button("Add the claims or the sales", chooseSecondFile, { class: "link" });
  fill(byId("file-list"), chips, files.length === 1 && el("li", {}, add));
  byId("files").classList.toggle("has-files", files.length > 0);
  byId("choose").textContent = files.length ? "Choose other files" : "Choose files";
  error.textContent = "";
  showPasteForm(false);
}

export const chooseSecondFile = () => byId("second-input").click();

/**
 * @param {(files: File[]) => void} use Takes files in place of those so far.
 * @param {(file: File) => void} add Takes the other half of a pair.
 */
export function listenForFiles(use, add) {
  /** @param {File[]} files */
  async function take(files, isSecond = false) {
    if (files.length > 2) {
      error.textContent = "Give one file, or two: the sales and the claims. A file of prices comes in step 3.";
      return;
    }
    const copies = await Promise.all(files.map(inMemory)).catch(() => undefined);
    if (!copies) error.textContent = "That could not be opened. Give a file, not a folder.";
    else if (isSecond && copies.length === 1) add(copies[0]);
    else if (copies.length) use(copies);
  }
  /** @param {string} cells */
  const takeCells = (cells) => use([new File([cells], "Pasted cells")]);

  onChosen(byId("file-input", HTMLInputElement), take);
  onChosen(byId("second-input", HTMLInputElement), (files) => take(files, true));
  byId("choose").addEventListener("click", () => byId("file-input").click());
  byId("paste").addEventListener("click", () => showPasteForm(pasteForm.hidden));
  onSubmit(pasteForm, () => takeCells(byId("cells", HTMLTextAreaElement).value));
  onDrop((files, target) => take(files, target.closest("#reading:has(#add-file)") !== null));
  document.addEventListener("paste", ({ target, clipboardData }) => {
    if (byId("start").hidden || (target instanceof Element && target.closest("input, textarea"))) return;
    // A spreadsheet puts a picture of its cells on the clipboard too, so the text comes first.
    const text = clipboardData?.getData("text/plain").trim();
    if (text?.includes("\n")) takeCells(clipboardData?.getData("text/plain") ?? "");
  });
}

/** @param {HTMLInputElement} input @param {(files: File[]) => void} take */
export function onChosen(input, take) {
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    // So that the same file, once mended, can be chosen again.
    input.value = "";
    if (files.length) take(files);
  });
}

/** A browser cannot send a file again once it has changed on disk. @param {File} file */
const inMemory = async (file) => new File([await file.arrayBuffer()], file.name);

/** @param {boolean} isShown */
function showPasteForm(isShown) {
  pasteForm.hidden = !isShown;
  byId("paste").ariaExpanded = String(isShown);
  if (isShown) byId("cells").focus();
}

/** Anywhere on the page: a drop that missed would make the browser leave it.
 * @param {(files: File[], target: Element) => void} take */
function onDrop(take) {
  const mark = (/** @type {boolean} */ isOver) => byId("files").classList.toggle("is-dragged-over", isOver);
  document.addEventListener("dragleave", () => mark(false));
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    mark(true);
  });
  document.addEventListener("drop", (event) => {
    const { target } = event;
    const files = [...(event.dataTransfer?.files ?? [])];
    mark(false);
    if (event.defaultPrevented || !files.length || !(target instanceof Element)) return;
    event.preventDefault();
    if (!byId("start").hidden) return take(files, target);
    // A change of view stops all work, so the reading begins after it.
    addEventListener("hashchange", () => take(files, target), { once: true });
    location.hash = "";
  });
}
