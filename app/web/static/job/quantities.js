// The quantities that the contours can show.

import { bandsFor, factorBands } from "../draw/bands.js";
import { drawContours } from "../draw/contours.js";
import { html } from "../shared/dom.js";
import { MOVEMENT_UNITS } from "../shared/format.js";
import { losesVolume, openingsOf } from "./steps.js";

const STRESSES = {
  s3: "Most compressive stress σ3",
  s1: "Most tensile stress σ1",
  sxx: "Horizontal stress σxx",
  syy: "Vertical stress σyy",
  sxy: "Shear stress σxy",
};
const MOVEMENTS = { uy: "Elastic vertical movement", ux: "Elastic horizontal movement" };
const QUANTITIES = { ...STRESSES, ...MOVEMENTS, strength_factor: "Strength factor", pore_pressure: "Water pressure" };
const SIGNS = "Elastic ground. Tension is positive, stresses include the initial ones, and movement is positive up and to the right.";
const FORCED = "Round an opening with volume loss, this is only the stress that would force its movement. It is not the state of the ground.";

const hasVolumeLoss = (result) => openingsOf(result).some(losesVolume);

function unitOf(quantity, lengthUnit) {
  if (quantity === "strength_factor") return ["", 1];
  return quantity in MOVEMENTS ? MOVEMENT_UNITS[lengthUnit] : ["kPa", 1];
}

export function quantityPicker(result) {
  const { strength, unit, water_level } = result.analysis;
  const options = (...names) => names.flat().filter(Boolean).map((name) =>
    html("option", { value: name }, [QUANTITIES[name], unitOf(name, unit)[0]].filter(Boolean).join(", ")));
  const [stresses, movements, water] = [Object.keys(STRESSES), Object.keys(MOVEMENTS), water_level !== null && "pore_pressure"];
  if (!hasVolumeLoss(result)) return html("select", {}, options(stresses, movements, strength && "strength_factor", water));
  return html("select", {}, options(movements, water), html("optgroup", { label: "What would force the volume loss" }, options(stresses)));
}

export function showContours(holder, quantity, { result, step, fields }) {
  const [unit, factor] = unitOf(quantity, result.analysis.unit);
  const values = fields.field[quantity].map((value) => (value === null ? null : factor * value));
  const bands = quantity === "strength_factor" ? factorBands() : bandsFor(values, fields.mesh.gridCount);
  const [plot, forced] = [html("div"), quantity in STRESSES && hasVolumeLoss(result)];
  holder.replaceChildren(plot, html("p", { class: forced ? "warning" : "hint" }, forced ? FORCED : SIGNS));
  drawContours(plot, { ...fields, values, bands, label: QUANTITIES[quantity], unit, chosen: step.opening, lengthUnit: result.analysis.unit });
}
