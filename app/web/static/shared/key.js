// The API key, and the dialog that asks for it.

import { byId } from "./dom.js";

const STORED_AS = "cavitymap-key";
const dialog = byId("key-dialog");

export const apiKey = () => sessionStorage.getItem(STORED_AS) ?? "";

export function askForKey(reason = "") {
  byId("key-reason").textContent = reason;
  if (dialog.open) return;
  byId("key").value = apiKey();
  dialog.returnValue = "";
  dialog.showModal();
}

export function watchKey(changed) {
  byId("open-key").addEventListener("click", () => askForKey());
  dialog.addEventListener("close", () => {
    if (dialog.returnValue !== "use") return;
    sessionStorage.setItem(STORED_AS, byId("key").value.trim());
    changed();
  });
}
