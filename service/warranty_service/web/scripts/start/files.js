// Step 1: files that are dropped, chosen or pasted.

import { go } from "../address.js";
import { button, byId, chip, el, fill, note, onSubmit } from "../dom.js";
import { draft } from "./draft.js";

/** @import { Draft } from "./draft.js" */

const ENDINGS = ".csv,.tsv,.txt,.xlsx,.xlsm";
const pasteForm = byId("paste-form", HTMLFormElement);

/** @param {Api<"LedgerFile">["sales_file"]} salesFile @returns {(string | undefined)[]} */
export function contentsOf(salesFile) {
  return salesFile ? (salesFile === "first" ? ["Sales", "Claims"] : ["Claims", "Sales"]) : [];
}

/** @param {(string | undefined)[]} contents @param {(files: Draft["files"]) => void} use */
export function showFiles(contents, use) {
  const { files } = draft;
  const chips = files.map((file, at) =>
    chip(file.name, () => use(files.filter((other) => other !== file)), contents[at]),
  );
  fill(byId("file-list"), chips);
  byId("files").classList.toggle("has-files", files.length > 0);
  byId("choose").textContent = files.length ? "Add or replace a file" : "Choose files";
  byId("example-note").hidden = !draft.isExample;
  fill(byId("files-note"));
  showPasteForm(false);
}

/** @param {string} name @param {[label: string, choose: () => unknown][]} places */
export function askWhereItGoes(name, places) {
  const leave = button("Leave it out", () => fill(byId("files-note")), { class: "link" });
  const buttons = places.map(([label, choose]) => button(label, choose));
  fill(byId("files-note"), note("asks", `Where does “${name}” go?`, el("div", { class: "actions" }, buttons, leave)));
  buttons[0].focus();
}

/** @param {string} text */
export const refuseFiles = (text) => fill(byId("files-note"), el("p", { class: "error" }, text));

export const chooseFiles = () => byId("file-input").click();

/** @param {(files: File[]) => void} take */
export function listenForFiles(take) {
  const cells = byId("cells", HTMLTextAreaElement);
  /** @param {string} text */
  const takeCells = (text) =>
    take([
      new File(
        [text],
        `Pasted cells (${text
          .trim()
          .split(/[\t\r\n]/, 2)
          .join(", ")
          .slice(0, 30)}…)`,
      ),
    ]);
  const input = fileInput("file-input", take);
  input.multiple = true;
  byId("files").append(input);
  byId("choose").addEventListener("click", chooseFiles);
  byId("paste").addEventListener("click", () => showPasteForm(pasteForm.hidden));
  onSubmit(pasteForm, () => {
    takeCells(cells.value);
    cells.value = "";
  });
  onDrop(take);
  document.addEventListener("paste", ({ target, clipboardData }) => {
    if (byId("start").hidden || (target instanceof Element && target.closest("input, textarea"))) return;
    // A spreadsheet puts a picture of its cells on the clipboard too, so the text comes first.
    const text = clipboardData?.getData("text/plain") ?? "";
    if (text.trim().includes("\n")) takeCells(text);
  });
}

/** @param {string} id @param {(files: File[]) => void} take */
export function fileInput(id, take, accept = ENDINGS) {
  const input = el("input", { id, type: "file", accept, hidden: true });
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    // So that the same file, once mended, can be chosen again.
    input.value = "";
    if (files.length) take(files);
  });
  return input;
}

/** A part of the page that takes a dropped file for itself. @param {HTMLElement} place @param {(file: File) => void} take */
export function onDropIn(place, take) {
  place.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    take(file);
  });
}

/** @param {boolean} isShown */
function showPasteForm(isShown) {
  pasteForm.hidden = !isShown;
  byId("paste").setAttribute("aria-expanded", String(isShown));
  if (isShown) byId("cells").focus();
}

/** Anywhere on the page: a drop that missed would make the browser leave it. @param {(files: File[]) => void} take */
function onDrop(take) {
  const mark = (/** @type {boolean} */ isOver) => byId("files").classList.toggle("is-dragged-over", isOver);
  document.addEventListener("dragleave", () => mark(false));
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    mark(true);
  });
  document.addEventListener("drop", (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    mark(false);
    if (event.defaultPrevented || !files.length) return;
    event.preventDefault();
    if (byId("start").hidden) go({});
    take(files);
  });
}
