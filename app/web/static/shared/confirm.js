// The question before something that cannot be undone.

import { byId } from "./dom.js";

const dialog = byId("confirm-dialog");

export function confirmed(question, consequence, action) {
  byId("confirm-title").textContent = question;
  byId("confirm-consequence").textContent = consequence;
  byId("confirm-action").textContent = action;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true }));
}
