// Where an outline comes from: an example, a file or pasted text. The service reads the last two.

import { call } from "./api.js";
import { button, byId } from "./dom.js";
import { EXAMPLES } from "./examples.js";

function readFile(file, signal) {
  const body = new FormData();
  body.append("file", file);
  for (const input of byId("read-options").querySelectorAll("input")) {
    const value = input.type === "checkbox" ? input.checked : input.value;
    if (value) body.append(input.dataset.option, value);
  }
  return call("v1/outlines/read", { method: "POST", body, signal });
}

/** Calls `chosen` with a source, whose `read(signal)` gives {request, notes}, or with null for none. */
export function watchSource(chosen) {
  const [picker, pasted] = [byId("file"), byId("pasted")];

  function choose(label, read, control) {
    for (const other of [picker, pasted]) if (other !== control) other.value = "";
    chosen({ label, read });
  }
  const chooseFile = (file, control) => choose(file.name, (signal) => readFile(file, signal), control);

  byId("examples").append(
    ...EXAMPLES.map((request) => button(request.name, () => choose(request.name, () => ({ request, notes: [] })))),
  );
  picker.addEventListener("change", () => picker.files.length && chooseFile(picker.files[0], picker));
  pasted.addEventListener("input", () => {
    const file = new File([pasted.value], "pasted.txt");
    if (pasted.value.trim()) choose("Pasted points", (signal) => readFile(file, signal), pasted);
    else chosen(null);
  });

  // The whole window takes a drop, since a near miss would make the browser leave for the file.
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type !== "drop" || !event.dataTransfer.files.length) return;
      location.hash = "#/";
      chooseFile(event.dataTransfer.files[0]);
    });
  }
}
