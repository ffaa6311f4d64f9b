// The form's fields as parts of a request. Each is named by its JSON Pointer, less the first slash.
// Those under read/ say how to read a file, and `kind` chooses which parts of an analysis are in use.

import { byId } from "../shared/dom.js";

const form = byId("fit-form");
const GROUND = ["profile/cover", "profile/ground_level"];

// The user's own values win over a source's, as a flag does over a file, and carry over to the next source.
const chosen = new Set();
// Of those, the cures for one source's faults, which would be wrong for the next.
const cures = new Set();

const fields = () => [...form.querySelectorAll("[name]")];
const enabledFields = () => fields().filter((field) => !field.matches(":disabled"));
const partOf = (field) => field.name.split("/")[0];
const isAnalysis = (field) => ["analysis", "kind"].includes(partOf(field));
const blankOf = (field) => (field.type === "checkbox" ? false : (field.options?.[0].value ?? ""));
const propertyOf = (field) => (field.type === "checkbox" ? "checked" : "value");
const setValue = (field, value) => (field[propertyOf(field)] = value ?? blankOf(field));

/** Cover and ground level exclude each other, so setting one clears the other. */
const rivalsOf = (field) =>
  GROUND.includes(field.name) ? GROUND.filter((name) => name !== field.name).map((name) => form.elements[name]) : [];

function valueOf(field) {
  if (field.type === "checkbox") return field.checked;
  if (field.value.trim() === "") return undefined;
  if (field.type === "number") return field.valueAsNumber;
  return "json" in field.dataset ? JSON.parse(field.value) : field.value;
}

const kindOf = (analysis) => analysis && (analysis.volume_loss ? "loss" : analysis.lining ? "lined" : "unlined");

const valueIn = (request, field) =>
  (field.name === "kind" ? kindOf(request.analysis) : field.name.split("/").reduce((part, key) => part?.[key], request));

/** Forgets what cannot apply to a new source: cures, the choice of an outline, and `parts` of the request. */
export function forget(parts) {
  for (const field of fields()) {
    const blank = field[propertyOf(field)] === blankOf(field) && field.name !== "kind";
    if (blank || cures.has(field) || field.name === "read/index" || parts.includes(partOf(field))) chosen.delete(field);
  }
  cures.clear();
  fillFields({});
}

/** Shows a source's own values, or else `spare` ones, except where the user has chosen. */
export function fillFields(request, spare = {}) {
  for (const field of fields()) {
    if (chosen.has(field)) continue;
    setValue(field, rivalsOf(field).some((rival) => chosen.has(rival)) ? null : (valueIn(request, field) ?? valueIn(spare, field)));
  }
}

/** Sets a field as if the user had, for this source alone. */
export function applyCure(field, value) {
  setValue(field, value);
  field.dispatchEvent(new Event("input", { bubbles: true }));
  cures.add(field);
}

/** Lays the fields over `request`. An empty one takes its value away. */
export function withFields(source) {
  const request = structuredClone({ ...source, analysis: undefined });
  for (const field of enabledFields().filter((each) => !["read", "kind"].includes(partOf(each)))) {
    const [path, value] = [field.name.split("/"), valueOf(field)];
    const last = path.pop();
    const parent = path.reduce((part, key) => (value === undefined ? part?.[key] : (part[key] ??= {})), request);
    if (parent) parent[last] = value;
  }
  return request;
}

/** The files with the user's own values, as a form: those in `parts`, or all. A file's own values stay with it. */
export function uploadOf(files, parts) {
  const [upload, pso] = [new FormData(), {}];
  for (const file of files) upload.append("file", file);
  const given = enabledFields().filter((field) => chosen.has(field) && (parts?.includes(partOf(field)) ?? true));
  for (const field of given.filter((each) => !isAnalysis(each) && valueOf(each) !== undefined)) {
    const name = field.name.split("/").at(-1);
    if (field.name.startsWith("solver/pso/")) pso[name] = valueOf(field);
    else upload.append(name, valueOf(field));
  }
  if (Object.keys(pso).length) upload.append("pso", JSON.stringify(pso));
  const { analysis } = withFields({});
  if (analysis && given.some(isAnalysis)) {
    // The service merges this over a file's own analysis, so what is not wanted must be said.
    const whole = { lining: null, volume_loss: null, support_pressure: 0, ...analysis, ground: { strength: null, ...analysis.ground } };
    upload.append("analysis", JSON.stringify(whole));
  }
  return upload;
}

const unfold = (field) => field.closest("details")?.setAttribute("open", "");

export function reveal(field) {
  unfold(field);
  field.focus();
}

export function markFields(faulty) {
  for (const field of fields()) field.ariaInvalid = faulty.includes(field) ? "true" : null;
  faulty.forEach(unfold);
}

form.addEventListener("invalid", (event) => unfold(event.target), true);
form.addEventListener("input", ({ target }) => {
  if (!target.name) return;
  chosen.add(target);
  cures.delete(target);
  for (const rival of rivalsOf(target)) {
    chosen.delete(rival);
    setValue(rival);
  }
}, true);
