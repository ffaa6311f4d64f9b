// A job's state in plain words.

import { html, noteItems } from "./dom.js";
import { counted, rounded, tone } from "./format.js";

function words({ status, result, error, waiting_for }) {
  if (status === "queued") return ["Queued", waiting_for ?? "Waiting for a free worker."];
  if (status === "running") return ["Running", "The fit goes on if you leave this page."];
  if (status === "canceled") return ["Canceled", "The job was stopped before it had a map."];
  if (status === "failed") return ["Failed", error.message];
  const { fit, map } = result;
  return [
    fit.tolerance_met ? "Conformal, and within the tolerance" : "Conformal, but outside the tolerance",
    `The largest error is ${rounded(fit.max_error)} with ${counted(map.terms, "term")}, at ` +
      `(${fit.worst_point.map((value) => Number(value.toFixed(3))).join(", ")}). The tolerance is ${rounded(fit.tolerance)}.`,
  ];
}

export function verdict(job) {
  const [headline, detail] = words(job);
  return html(
    "div",
    { class: `card verdict ${tone(job)}` },
    html("h2", {}, headline),
    html("p", {}, detail),
    html("ul", { class: "notes" }, noteItems(job.result?.notes ?? [])),
  );
}
