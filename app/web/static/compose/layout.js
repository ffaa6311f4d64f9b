// Puts a control for each of the service's inputs into the form.
//
// An element's `data-inputs` lists the paths of those that it holds, in order, each under its `data-under`.
// There a path that ends in * stands for every input below it that has no place of its own, so a new input
// needs no edit of the page. `data-needed` makes the controls of its required inputs required.

import { labelledControl } from "./control.js";

const pathsOf = (holder) => holder.dataset.inputs.trim().split(/\s+/).map((path) => (holder.dataset.under ?? "") + path);

/** Of `paths`, the one that names this input, or else the narrowest that takes it in. */
function placeOf(input, paths) {
  if (paths.includes(input.path)) return input.path;
  const wider = paths.filter((path) => path.endsWith("*") && input.path.startsWith(path.slice(0, -1)));
  return wider.sort((one, other) => other.length - one.length)[0];
}

export function layOut(scope, inputs) {
  const holders = [...scope.querySelectorAll("[data-inputs]")];
  const paths = holders.flatMap(pathsOf);
  for (const holder of holders) {
    const heading = holder.querySelector("legend")?.textContent;
    const placed = pathsOf(holder).flatMap((path) => inputs.filter((input) => placeOf(input, paths) === path));
    holder.append(...placed.map((input) => labelledControl(input, { heading, required: input.required && "needed" in holder.dataset })));
  }
}
