// Which values of one input pass: the choice of that input, and the service's schedule of stretches.

import { hint, html, link, record, scroller, table } from "../shared/dom.js";
import { jobAddress } from "../shared/format.js";
import { toneOf } from "../shared/outcome.js";
import { passingChart } from "./passing-chart.js";

/** The columns of a short table's inputs that take several values at one chainage. */
export function studiedInputs({ columns, items: rows }) {
  const fitted = rows.filter(({ status }) => status !== "failed");
  const distinct = (keyOf) => new Set(fitted.map((row) => JSON.stringify(keyOf(row)))).size;
  const chainages = distinct((row) => row.chainage);
  return columns.filter(({ kind }, index) => kind === "input" && distinct((row) => [row.chainage, row.values[index]]) > chainages);
}

/** `sought` is the `name` and `label` of the chosen input, if any. It may be named otherwise than its column. */
export function inputPicker(studied, sought, choose) {
  const column = sought && studied.find(({ name, label }) => name === sought.name || label === sought.label);
  const [offered, chosen] = sought && !column ? [[...studied, sought], sought] : [studied, column];
  const options = offered.map((each) => html("option", { value: each.name, selected: each === chosen }, each.label));
  const picker = html("select", { change: () => choose(picker.value) }, html("option", { value: "" }, "None"), options);
  return html("label", {}, "Input to find", picker);
}

const linked = (words, tried) => html("p", {}, tried?.job ? link(words, jobAddress(tried.job)) : words);

function stretchRow(headings, { where, values, not_judged, nothing_to_check, passing, governing, governed_by, highest, highest_ratio }, hasChainage) {
  const tone = toneOf(values.length ? "passes" : not_judged ? "incomplete" : !nothing_to_check && "fails");
  return record(headings, [
    hasChainage && where,
    html("p", { class: `status ${tone}` }, passing),
    html("div", {}, linked(governed_by, governing), highest_ratio ? linked(highest_ratio, highest) : null),
  ].filter(Boolean));
}

/** The banner has its lead. */
export function schedule(passing) {
  const { label, unit, warnings, remarks } = passing;
  const [heading, hasChainage] = [unit ? `${label} (${unit})` : label, passing.schedule.some(({ start }) => start !== null)];
  const headings = [hasChainage && "Chainage", `${heading} that passes`, "What governs"].filter(Boolean);
  const rows = passing.schedule.map((stretch) => stretchRow(headings, stretch, hasChainage));
  return [
    warnings.map((words) => html("p", { class: "warning" }, html("span", {}, html("strong", {}, "Warning: "), words))),
    html("div", { class: "pair" }, scroller("Schedule", table(headings, html("tbody", {}, rows), "records"), "schedule"), passingChart(passing, heading)),
    hint(remarks.join(" ")),
  ];
}
