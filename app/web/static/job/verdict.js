// A job's state in plain words.

import { html } from "../shared/dom.js";
import { counted, place, rounded, stateOf, warningsIn } from "../shared/format.js";
import { cureButtons, infoList, inPageWords, warningBoxes } from "../shared/wording.js";

function words({ status, attempts, result, error, waiting_for }) {
  if (status === "queued") return ["Queued", waiting_for ?? "Waiting for a free worker."];
  if (status === "running") return ["Running", "The fit goes on if you leave this page."];
  if (status === "canceled") return ["Canceled", "The job was stopped before it had a map."];
  if (status === "failed") return [attempts ? "Failed" : "Refused", inPageWords(error)];
  const { fit, map, section } = result;
  return [
    fit.tolerance_met ? "Conformal, and within the tolerance" : "Conformal, but outside the tolerance",
    `The largest error is ${rounded(fit.max_error)} with ${counted(map.terms, "term")}, at ` +
      `${place(...fit.worst_point, section?.size ?? 1)}. The tolerance is ${rounded(fit.tolerance)}.`,
  ];
}

export function verdict(job, curing) {
  const [headline, detail] = words(job);
  const { notes = [], fit, analysis } = job.result ?? {};
  return html(
    "div",
    { class: `card verdict ${stateOf(job.status, fit?.tolerance_met, warningsIn(notes)).tone}` },
    html("h2", {}, headline),
    html("p", {}, detail),
    job.error && cureButtons(job.error, curing),
    // An analysis has its warnings above its answers.
    !analysis && warningBoxes(notes, curing),
    infoList(notes),
  );
}
