// Puts a control for each of the service's inputs into the form.
//
// An element's `data-inputs` lists the paths of those that it holds, in order, each under its `data-under`.
// There a path that ends in * stands for every input below it that has no place of its own, so a new input
// needs no edit of the page. `data-needed` makes the controls of its required inputs required.
//
// A template lays out an item of the list, or the optional object, whose path ends in its `data-item-of`.

import { html } from "../shared/dom.js";
import { labelledControl } from "./control.js";
import { listControl } from "./items.js";
import { NEIGHBOUR_KIND } from "./kinds.js";

const templates = [...document.querySelectorAll("template[data-item-of]")];

const pathsOf = (holder) => holder.dataset.inputs.trim().split(/\s+/).map((path) => (holder.dataset.under ?? "") + path);

/** Of `paths`, the one that names this input, or else the narrowest that takes it in. */
function placeOf(input, paths) {
  if (paths.includes(input.path)) return input.path;
  const wider = paths.filter((path) => path.endsWith("*") && input.path.startsWith(path.slice(0, -1)));
  return wider.sort((one, other) => other.length - one.length)[0];
}

/** With the inputs of each optional object that has a template gathered into one. */
function gathered(inputs) {
  return templates.filter(({ dataset }) => "single" in dataset).reduce((rest, { dataset: { itemOf: path } }) => {
    const within = rest.filter((input) => input.path.startsWith(`${path}/`));
    const items = within.map((input) => ({ ...input, path: input.path.slice(path.length + 1) }));
    return items.length ? [...rest.filter((input) => !within.includes(input)), { path, kind: "list", help: "", default: null, items }] : rest;
  }, inputs);
}

function listOf(input) {
  const template = templates.find(({ dataset }) => input.path.endsWith(dataset.itemOf));
  const noun = template?.dataset.noun ?? input.label;
  function contentOf() {
    const content = html("div", { class: "stack" }, template?.content.cloneNode(true));
    if (!content.firstElementChild) content.append(html("div", { class: "fields", "data-inputs": "*", "data-needed": true }));
    layOut(content, content.querySelector("[data-kinds]") ? [...input.items, NEIGHBOUR_KIND] : input.items, template?.dataset.heading ?? noun);
    return content;
  }
  return listControl(input, { noun, single: Boolean(template && "single" in template.dataset), contentOf });
}

export function layOut(scope, described, title) {
  const [holders, inputs] = [[...scope.querySelectorAll("[data-inputs]")], gathered(described)];
  const paths = holders.flatMap(pathsOf);
  for (const holder of holders) {
    const heading = holder.querySelector("legend")?.textContent ?? title;
    const placed = pathsOf(holder).flatMap((path) => inputs.filter((input) => placeOf(input, paths) === path));
    holder.append(...placed.map((input) =>
      (input.kind === "list" ? listOf(input) : labelledControl(input, { heading, required: input.required && "needed" in holder.dataset }))));
  }
}
