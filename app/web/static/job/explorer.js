// An analysis: its warnings and answers, contours and diagrams, by opening and stage, and trials of cover and K0.

import { roundStep } from "../draw/frame.js";
import { postJob } from "../shared/api.js";
import { button, byId, empty, hint, html, put } from "../shared/dom.js";
import { jobAddress, jobName } from "../shared/format.js";
import { problemInWords, warningBoxes } from "../shared/wording.js";
import { headlines, topics } from "./answers.js";
import { drawDiagrams } from "./diagrams.js";
import { fetchAnswers, fetchFields } from "./field-data.js";
import { quantityPicker, showContours } from "./quantities.js";
import { curingOf } from "./refit.js";
import { FIRST_STEP, stepper } from "./steps.js";
import { runTrial, varied } from "./trial.js";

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
  const [warnings, head, allAnswers] = [html("div", { class: "stack" }), html("div", { class: "stack" }), html("div", { class: "topics" })];
  const [contours, diagrams] = [html("div", { class: "stack" }, empty("Drawing…")), html("div", { class: "diagrams" })];
  const [picker, knobs] = [quantityPicker(job.result), knobsFor(job.result, request.analysis.ground)];
  const problem = html("p", { class: "problem", role: "alert" });
  const unsaved = html("div", { class: "row trial", hidden: true }, html("span", {}, "Not saved"), button("Keep", keep), button("Reset", reset));
  const view = html(
    "div",
    { class: "stack analysis" },
    warnings,
    stepper(job.result, goTo),
    head,
    html(
      "section",
      { class: "card", "aria-label": "Stress and movement" },
      html("div", { class: "controls" }, html("label", {}, "Contours", picker), knobs.cover.element, knobs.k0.element, unsaved),
      problem,
      html("div", { class: "explorer" }, contours, diagrams),
    ),
    html("details", { class: "card" }, html("summary", {}, "All answers"), allAnswers),
  );
  let [step, shown, stale] = [FIRST_STEP];

  function showAnswers({ notes }, answers) {
    put(warnings, warningBoxes(notes, curingOf(job, request)));
    put(head, headlines(answers), hint(answers.statement));
    put(allAnswers, topics(answers));
  }
  /** `source` is the job or a trial of it. */
  async function show(source) {
    const [{ result }, asked] = [source, step];
    const answers = await fetchAnswers(source, asked, signal);
    // The first answers need not wait for the drawings. Later ones must not stand over the old drawings.
    if (!shown) showAnswers(result, answers);
    shown = { result, step: asked, fields: await fetchFields(source, request, asked, signal) };
    showAnswers(result, answers);
    showContours(contours, picker.value, shown);
    drawDiagrams(diagrams, shown);
    fail(null);
  }
  function goTo(chosen) {
    step = chosen;
    retry();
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
      await (isTrial ? runTrial(post, show, signal) : show(job)).catch(fail);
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

  holder.replaceChildren(view);
  picker.addEventListener("change", () => shown && showContours(contours, picker.value, shown));
  for (const each of Object.values(knobs)) each.element.addEventListener("input", retry);
  await retry();
}
