// An analysis: its warnings and answers, contours of any quantity, the diagrams, and trials of cover and K0.

import { bandsFor, factorBands } from "../draw/bands.js";
import { drawContours } from "../draw/contours.js";
import { roundStep } from "../draw/frame.js";
import { postJob } from "../shared/api.js";
import { button, byId, empty, hint, html, put } from "../shared/dom.js";
import { jobAddress, jobName, MOVEMENT_UNITS } from "../shared/format.js";
import { problemInWords, warningBoxes } from "../shared/wording.js";
import { headlines, topics } from "./answers.js";
import { drawDiagrams } from "./diagrams.js";
import { fetchAnswers, fetchFields } from "./field-data.js";
import { curingOf } from "./refit.js";
import { runTrial, varied } from "./trial.js";

const QUANTITIES = {
  s3: "Most compressive stress σ3",
  s1: "Most tensile stress σ1",
  sxx: "Horizontal stress σxx",
  syy: "Vertical stress σyy",
  sxy: "Shear stress σxy",
  uy: "Vertical movement",
  ux: "Horizontal movement",
  strength_factor: "Strength factor",
};
const SIGNS = "Elastic ground. Tension is positive, stresses include the initial ones, and movement is positive up and to the right.";

function unitOf(quantity, lengthUnit) {
  if (quantity === "strength_factor") return ["", 1];
  return quantity.startsWith("u") ? MOVEMENT_UNITS[lengthUnit] : ["kPa", 1];
}

function quantityPicker({ strength, unit }) {
  const names = Object.keys(QUANTITIES).filter((name) => strength || name !== "strength_factor");
  return html("select", {}, names.map((name) => html("option", { value: name }, [QUANTITIES[name], unitOf(name, unit)[0]].filter(Boolean).join(", "))));
}

function showContours(holder, quantity, { result, fields }) {
  const [unit, factor] = unitOf(quantity, result.analysis.unit);
  const values = fields.field[quantity].map((value) => (value === null ? null : factor * value));
  const bands = quantity === "strength_factor" ? factorBands() : bandsFor(values, fields.mesh.gridCount);
  const { mesh, outline: wall, ground } = fields;
  drawContours(holder, { mesh, values, bands, label: QUANTITIES[quantity], unit, wall, ground, lengthUnit: result.analysis.unit });
}

/** A number with a slider beside it. */
function knob(name, unit, exact, { min, max, step }) {
  const start = Number(exact.toPrecision(6));
  const number = html("input", { type: "number", min: 0, step, value: start });
  const slider = html("input", { type: "range", min, max, step, value: start, "aria-label": `${name} slider` });
  number.addEventListener("input", () => (slider.value = number.value));
  slider.addEventListener("input", () => (number.value = slider.value));
  return {
    element: html("div", { class: "knob" }, html("label", {}, name, unit && html("small", {}, unit), number), slider),
    value: () => number.valueAsNumber,
    changed: () => number.valueAsNumber !== start,
    reset: () => (number.value = slider.value = start),
  };
}

function knobsFor({ section, analysis }, { k0 }) {
  const step = roundStep(Math.min(section.cover, section.size) / 10);
  return {
    cover: knob("Cover", analysis.unit, section.cover, { min: step, max: Math.max(3 * section.cover, section.size), step }),
    k0: knob("K0", "", k0, { min: 0, max: Math.max(2, 2 * k0), step: 0.05 }),
  };
}

export async function showAnalysis(holder, job, request, signal) {
  const [head, contours, diagrams] = [html("div", { class: "stack" }), html("div", {}, empty("Drawing…")), html("div", { class: "diagrams" })];
  const [picker, knobs] = [quantityPicker(job.result.analysis), knobsFor(job.result, request.analysis.ground)];
  const problem = html("p", { class: "problem", role: "alert" });
  const unsaved = html("div", { class: "row trial", hidden: true }, html("span", {}, "Not saved"), button("Keep", keep), button("Reset", reset));
  const allAnswers = html("div", { class: "topics" });
  const view = html("div", { class: "stack analysis" }, head, html(
    "section",
    { class: "card", "aria-label": "Stress and movement" },
    html("div", { class: "controls" }, html("label", {}, "Contours", picker), knobs.cover.element, knobs.k0.element, unsaved),
    problem,
    html("div", { class: "explorer" }, contours, diagrams),
    hint(SIGNS),
  ), html("details", { class: "card" }, html("summary", {}, "All answers"), allAnswers));
  let shown, stale;

  function showHead({ result, answers }) {
    put(head, warningBoxes(result.notes, curingOf(job, request)), headlines(answers));
    put(allAnswers, topics(answers));
  }
  function show(outcome) {
    shown = outcome;
    showHead(outcome);
    showContours(contours, picker.value, outcome);
    drawDiagrams(diagrams, outcome.result.analysis, outcome.fields);
    fail(null);
  }
  function fail(error) {
    problem.textContent = error ? problemInWords(error) : "";
    view.classList.toggle("stale", Boolean(error));
  }
  function post() {
    const [cover, k0] = [knobs.cover.value(), knobs.k0.value()];
    if (Number.isNaN(cover + k0)) throw new Error("Give a cover and a K0.");
    return postJob(varied(request, { cover, k0 }, `${[...jobName(job)].slice(0, 130).join("")}, cover ${cover}, K0 ${k0}`), job.id);
  }
  /** One trial runs at a time, and the values that arrive meanwhile make one more. */
  async function retry() {
    stale = true;
    if (view.ariaBusy) return;
    view.ariaBusy = "true";
    while (stale && !signal.aborted) {
      stale = false;
      // The map and downloads below are the saved job's.
      const isTrial = knobs.cover.changed() || knobs.k0.changed();
      [unsaved.hidden, byId("job-record").hidden] = [!isTrial, isTrial];
      await (isTrial ? runTrial(post, signal) : saved).then(show).catch(fail);
    }
    view.ariaBusy = null;
  }
  async function keep() {
    try {
      location.hash = jobAddress((await post()).id);
    } catch (error) {
      fail(error);
    }
  }
  function reset() {
    for (const each of Object.values(knobs)) each.reset();
    retry();
  }

  const answers = await fetchAnswers(job, signal);
  showHead({ result: job.result, answers });
  holder.replaceChildren(view);
  const saved = fetchFields(job, signal).then((fields) => ({ result: job.result, answers, fields }));
  picker.addEventListener("change", () => shown && showContours(contours, picker.value, shown));
  for (const each of Object.values(knobs)) each.element.addEventListener("input", retry);
  await retry();
}
