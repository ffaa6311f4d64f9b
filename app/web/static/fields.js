// The form's fields as parts of a request. Each is named by its JSON Pointer, less the first slash.

import { byId } from "./dom.js";

const form = byId("fit-form");
const fields = () => [...form.querySelectorAll("[name]")];
const enabledFields = () => fields().filter((each) => !each.matches(":disabled"));
const valueIn = (request, field) => field.name.split("/").reduce((part, key) => part?.[key], request) ?? undefined;
const GROUND = ["profile/cover", "profile/ground_level"];

// What the last source filled in. It must not carry over to the next outline, as what was typed does.
const filled = new Set();

function valueOf(field) {
  if (field.type === "checkbox") return field.checked;
  if (field.value.trim() === "") return undefined;
  if (field.type === "number") return field.valueAsNumber;
  return "json" in field.dataset ? JSON.parse(field.value) : field.value;
}

function setValue(field, value) {
  if (field.type === "checkbox") field.checked = value ?? false;
  else field.value = value ?? field.options?.[0].value ?? "";
}

/** Cover and ground level exclude each other, so setting one clears the other. */
const rivalsOf = (field) =>
  GROUND.includes(field.name) ? GROUND.filter((name) => name !== field.name).map((name) => form.elements[name]) : [];

const isSet = (field) => (field.type === "checkbox" ? field.checked : field.value !== (field.options?.[0].value ?? ""));

/** Shows a source's own values, except where the user has set one: that wins, as a flag does over a file. */
export function fillFields(request) {
  for (const field of filled) setValue(field);
  filled.clear();
  for (const field of fields()) {
    const value = valueIn(request, field);
    if (value === undefined || [field, ...rivalsOf(field)].some(isSet)) continue;
    setValue(field, value);
    filled.add(field);
  }
}

/** The source's request with the form's fields laid over it. */
export function withFields(source) {
  const request = structuredClone(source);
  for (const field of enabledFields()) {
    const path = field.name.split("/");
    const last = path.pop();
    path.reduce((part, key) => (part[key] ??= {}), request)[last] = valueOf(field);
  }
  return request;
}

/** The same as a form, which lets the job keep the reader's notes. Null if a form cannot say it. */
export function uploadWithFields({ request, form: makeForm }) {
  const [upload, pso] = [makeForm(), {}];
  for (const field of enabledFields()) {
    const [name, value] = [field.name.split("/").at(-1), valueOf(field)];
    // A form can replace a file's own value, but not take it away.
    if (value === undefined && valueIn(request, field) !== undefined) return null;
    if (value === undefined) continue;
    if (field.name.startsWith("solver/pso/")) pso[name] = value;
    else upload.append(name, value);
  }
  upload.append("pso", JSON.stringify(pso));
  return upload;
}

export function markFields(errors) {
  for (const field of fields()) {
    field.ariaInvalid = errors.some((error) => error.pointer === `/${field.name}`) ? "true" : null;
    if (field.ariaInvalid) unfold(field);
  }
}

const unfold = (field) => field.closest("details")?.setAttribute("open", "");

form.addEventListener("invalid", (event) => unfold(event.target), true);
form.addEventListener("input", ({ target }) => {
  filled.delete(target);
  for (const rival of rivalsOf(target)) setValue(rival);
}, true);
