// Keeps the form in step with its own choices: which fields apply, their units, and the main button.

import { byId } from "../shared/dom.js";
import { rounded } from "../shared/format.js";
import { controlsIn, isEnabled, isGiven, scopeOf, valueOf } from "./control.js";

const form = byId("fit-form");
const { elements } = form;

/** A modulus in kPa has many zeros, and one too few is an easy slip. */
function inLargerUnit(kPa) {
  if (!(kPa >= 1e3)) return "";
  return kPa < 1e6 ? `${rounded(kPa / 1e3)} MPa` : `${rounded(kPa / 1e6)} GPa`;
}

/** The value at `path` in the form, or in the item of a list, that holds `part`. */
const chosenBeside = (part, path) => valueOf(controlsIn(scopeOf(part)).find((control) => control.dataset.path === path));

export function updateControls(isDrive) {
  const [kind, swarm] = [elements.kind.value, elements["solver/method"].value === "pso"];
  for (const part of form.querySelectorAll("[data-kinds]")) {
    part.hidden = part.disabled = !part.dataset.kinds.split(" ").includes(chosenBeside(part, "kind") ?? "none");
  }
  byId("swarm").hidden = byId("swarm-fields").disabled = !swarm;
  elements["solver/terms"].placeholder = swarm ? "10" : "Automatic";
  elements.name.disabled = elements.chainage.disabled = isDrive;
  elements["profile/unit"].options[0].text = kind ? "m (assumed)" : "Any";
  for (const label of form.querySelectorAll("[data-length]")) label.textContent = elements["profile/unit"].value || (kind && "m");
  for (const echo of form.querySelectorAll(".echo")) echo.textContent = inLargerUnit(valueOf(echo.previousSibling));
  for (const fold of form.querySelectorAll("details")) {
    fold.classList.toggle("in-use", [...fold.querySelectorAll("[data-path]")].filter(isEnabled).some(isGiven));
  }
  byId("submit").textContent = isDrive ? `${kind ? "Analyse" : "Fit"} the drive` : kind ? "Analyse" : "Fit the map";
}
