// An analysis: its verdict and warnings, its answers and drawings by opening and stage, and trials of cover and K0.

import { roundStep } from "../draw/frame.js";
import { call, jobPath, postJob } from "../shared/api.js";
import { button, byId, empty, hint, html, put } from "../shared/dom.js";
import { jobAddress, jobName } from "../shared/format.js";
import { outcomeLabel } from "../shared/outcome.js";
import { problemInWords, warningBoxes } from "../shared/wording.js";
import { headlines, topics } from "./answers.js";
import { drawDiagrams } from "./diagrams.js";
import { fetchAnswers, fetchFields } from "./field-data.js";
import { quantityPicker, showContours } from "./quantities.js";
import { curingOf } from "./refit.js";
import { FIRST_STEP, hasGround, stepper } from "./steps.js";
import { runTrial, varied } from "./trial.js";
import { checksCard, verdictBanner } from "./verdict.js";

const NO_GROUND = "The ground's properties were not given, so there are Peck's curves, and no stresses or elastic movements.";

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

function knobsFor({ section, analysis }, ground) {
  const step = roundStep(Math.min(section.cover, section.size) / 10);
  return {
    cover: knob("Cover", analysis.unit, section.cover, { min: step, max: Math.max(3 * section.cover, section.size), step }),
    ...(ground && { k0: knob("K0", "", ground.k0, { min: 0, max: Math.max(2, 2 * ground.k0), step: 0.05 }) }),
  };
}

export async function showAnalysis(holder, job, request, signal) {
  const [judgement, head, allAnswers] = [html("div", { class: "stack" }), html("div"), html("div", { class: "topics" })];
  const [contours, diagrams] = [html("div", { class: "stack" }, empty("Drawing…")), html("div", { class: "diagrams" })];
  const [picker, knobs] = [hasGround(job.result) && quantityPicker(job.result), knobsFor(job.result, request.analysis.ground)];
  const problem = html("p", { class: "problem", role: "alert" });
  // The verdict may have scrolled out of sight of the knobs.
  const tried = html("span", { class: "outcome" });
  const unsaved = html("div", { class: "row trial", hidden: true }, tried, html("span", {}, "Not saved"), button("Keep", keep), button("Reset", reset));
  const view = html(
    "div",
    { class: "stack analysis" },
    judgement,
    stepper(job.result, goTo),
    head,
    html(
      "section",
      { class: "card", "aria-label": "Stress and movement" },
      html("div", { class: "controls" }, picker && html("label", {}, "Contours", picker), Object.values(knobs).map(({ element }) => element), unsaved),
      problem,
      html("div", { class: "explorer" }, picker && contours, diagrams),
      !picker && hint(NO_GROUND),
    ),
    html("details", { class: "card" }, html("summary", {}, "All answers"), allAnswers),
  );
  // `ofTheJob` is built once, so that a check that has been opened stays open when a stage is chosen.
  let [step, shown, stale, ofTheJob] = [FIRST_STEP];
  const outdated = html("div", { class: "stack" });

  const judgementOf = ({ result }, answers, isTrial) => html(
    "div",
    { class: "stack" },
    verdictBanner(answers, isTrial),
    !isTrial && outdated,
    warningBoxes(result.notes, curingOf(job, request)),
    checksCard(result, answers),
  );
  function showAnswers(source, answers) {
    if (source === job) ofTheJob ??= judgementOf(job, answers, false);
    const wanted = source === job ? ofTheJob : judgementOf(source, answers, true);
    if (judgement.firstChild !== wanted) judgement.replaceChildren(wanted);
    put(tried, source !== job && answers.verdict && outcomeLabel(answers.verdict.outcome));
    put(head, headlines(answers));
    put(allAnswers, topics(answers));
  }
  /** The drawings are solved today, so they may differ from the answers that an earlier release stored. */
  async function warnIfOutdated() {
    const { warning } = await call(`${jobPath(job.id)}/outdated`, { signal });
    put(outdated, warning && warningBoxes([warning], curingOf(job, request)));
  }
  /** `source` is the job or a trial of it. */
  async function show(source) {
    const [{ result }, asked] = [source, step];
    const answers = await fetchAnswers(source, asked, signal);
    // The first answers need not wait for the drawings. Later ones must not stand over the old drawings.
    if (!shown) showAnswers(source, answers);
    if (!shown && !result.analysis.verdict) await warnIfOutdated();
    shown = { result, verdict: answers.verdict, step: asked, fields: await fetchFields(source, request, asked, signal) };
    showAnswers(source, answers);
    if (picker) showContours(contours, picker.value, shown);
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
    const [cover, k0] = [knobs.cover.value(), knobs.k0?.value()];
    if ([cover, k0].some(Number.isNaN)) throw new Error(knobs.k0 ? "Give a cover and a K0." : "Give a cover.");
    const name = [[...jobName(job)].slice(0, 130).join(""), `cover ${cover}`, knobs.k0 && `K0 ${k0}`].filter(Boolean).join(", ");
    return postJob(varied(request, { cover, k0 }, name), job.id);
  }
  /** One trial runs at a time, and the values that arrive meanwhile make one more. */
  async function retry() {
    stale = true;
    if (view.ariaBusy) return;
    view.ariaBusy = "true";
    while (stale && !signal.aborted) {
      stale = false;
      // The map and downloads below are the saved job's.
      const isTrial = Object.values(knobs).some((each) => each.changed());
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
  if (picker) picker.addEventListener("change", () => shown && showContours(contours, picker.value, shown));
  for (const each of Object.values(knobs)) each.element.addEventListener("input", retry);
  await retry();
}
