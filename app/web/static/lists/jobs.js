// The view of all jobs, newest first. Its filters live in the address, so a list can be linked to.

import { byId, link } from "../shared/dom.js";
import { driveAddress, jobAddress, jobName, moment, rounded, stateOf, warningsIn } from "../shared/format.js";
import { showPaged, stateLabel } from "./paged.js";

const filters = byId("filters");
const TYPED_FILTERS = ["name", "group"];
const HEADINGS = ["Name", "State", "Drive", "Terms", "Largest error", "Created"];

const cells = ({ result, ...job }) => [
  link(jobName(job), jobAddress(job.id)),
  stateLabel(stateOf(job.status, result?.fit.tolerance_met, warningsIn(result?.notes ?? []))),
  job.group && link(job.group, driveAddress(job.group)),
  result?.map.terms,
  result && rounded(result.fit.max_error),
  moment(job.created_at),
];

export function showJobs(search, signal) {
  const query = new URLSearchParams(search);
  const { state } = filters.elements;
  state.value = [...state.options].find(({ value }) => String(query).split("&").includes(value))?.value ?? "";
  for (const name of TYPED_FILTERS) filters.elements[name].value = query.get(name) ?? "";
  const none = query.size ? "No job matches these filters." : "No jobs yet.";
  showPaged(byId("list-body"), { label: "Jobs", path: "v1/jobs", query, headings: HEADINGS, cells, more: "Show older jobs", none }, signal);
}

filters.addEventListener("submit", (event) => {
  event.preventDefault();
  const query = new URLSearchParams(filters.elements.state.value);
  for (const name of TYPED_FILTERS) if (filters.elements[name].value) query.set(name, filters.elements[name].value);
  const hash = query.size ? `#/jobs?${query}` : "#/jobs";
  // The same filters again are a request to refresh.
  if (hash === location.hash) dispatchEvent(new Event("hashchange"));
  else location.hash = hash;
});
filters.elements.state.addEventListener("change", () => filters.requestSubmit());
