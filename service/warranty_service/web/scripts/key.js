// The API key. It stays in this tab, and never goes into a link.

import { byId, onSubmit } from "./dom.js";
import { clearShelf } from "./shelf.js";

// Two services behind one host name have keys of their own.
const STORED_AS = `warranty key ${location.pathname}`;
const dialog = byId("key-dialog", HTMLDialogElement);
const input = byId("key", HTMLInputElement);
const forget = byId("forget-key");

/** @type {Storage | undefined} */
let storage;
try {
  storage = sessionStorage;
} catch {
  // The browser forbids storage, so the key lasts until the next reload.
}
let key = storage?.getItem(STORED_AS) ?? "";
/** @type {Promise<boolean> | undefined} */
let asking;

/** A header holds bytes, so a key goes as its UTF-8. @returns {Record<string, string>} */
export function authorization() {
  return key ? { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(key))}` } : {};
}

/** Whether one was given. Calls that are refused together share one question. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    byId("key-error").textContent = key ? "The service does not know that key." : "";
    input.value = dialog.returnValue = "";
    dialog.showModal();
    dialog.onclose = () => {
      asking = undefined;
      resolve(dialog.returnValue === "given");
    };
  });
  return asking;
}

onSubmit(byId("key-form", HTMLFormElement), () => {
  key = input.value.trim();
  storage?.setItem(STORED_AS, key);
  forget.hidden = false;
  dialog.close("given");
});

forget.hidden = !key;
forget.addEventListener("click", async () => {
  storage?.removeItem(STORED_AS);
  await clearShelf();
  location.reload();
});
