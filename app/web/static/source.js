// Where an outline comes from: an example, an earlier job, a file or pasted text. The service reads the last two.

import { call } from "./api.js";
import { button, byId } from "./dom.js";
import { EXAMPLES } from "./examples.js";

const stem = (file) => [...file.name.replace(/(?<=.)\.\w+$/, "")].slice(0, 200).join("");

function formOf(file) {
  const form = new FormData();
  form.append("file", file);
  for (const input of byId("read-options").querySelectorAll("input")) {
    const value = input.type === "checkbox" ? input.checked : input.value;
    if (value) form.append(input.dataset.option, value);
  }
  return form;
}

async function readFile(chosen, signal, name) {
  // A copy, so that what is fitted is what was previewed, even if the file is saved again meanwhile.
  const content = await chosen.arrayBuffer().catch(() => {
    throw new Error(`${chosen.name} cannot be read. If it has changed or moved, choose it again.`);
  });
  const file = new File([content], chosen.name);
  const { request, notes } = await call("v1/outlines/read", { method: "POST", body: formOf(file), signal });
  return { request: { ...request, name: request.name ?? name }, notes, form: () => formOf(file) };
}

/**
 * Calls `chosen` with a source, or with null for none. Its `read(signal)` gives {request, notes}, and for a
 * file also `form()`, which makes its upload.
 */
export function watchSource(chosen) {
  const [picker, pasted] = [byId("file"), byId("pasted")];

  function choose(label, read, control) {
    for (const other of [picker, pasted]) if (other !== control) other.value = "";
    chosen({ label, read });
  }
  const chooseFile = (file, control) => choose(file.name, (signal) => readFile(file, signal, stem(file)), control);
  const chooseRequest = (label, request) => choose(label, () => ({ request, notes: [] }));

  byId("examples").append(...EXAMPLES.map((request) => button(request.name, () => chooseRequest(request.name, request))));
  addEventListener("refit", ({ detail: { label, request } }) => {
    // What was typed for another outline must not override this job's own values.
    picker.form.reset();
    location.hash = "#/";
    chooseRequest(label, request);
  });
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
