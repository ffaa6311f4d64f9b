// The view of all jobs, newest first. Its filters live in the address, so a list can be linked to.

import { call, download } from "./api.js";
import { button, byId, html, scroller, table } from "./dom.js";
import { jobName, moment, rounded, tone } from "./format.js";

const filters = byId("filters");
const say = (message) => (byId("list-problem").textContent = message);

const cells = (job) => [
  html("a", { href: `#/jobs/${job.id}` }, jobName(job)),
  html("span", { class: `status ${tone(job)}` }, tone(job) === "missed" ? "outside tolerance" : job.status),
  job.group && html("a", { href: `#/jobs?${new URLSearchParams({ group: job.group })}` }, job.group),
  job.result?.map.terms,
  job.result && rounded(job.result.fit.max_error),
  moment(job.created_at),
];

const row = (job) => html("tr", {}, cells(job).map((cell) => html("td", {}, cell)));

export function showList(query, signal) {
  for (const name of ["status", "group"]) filters.elements[name].value = query.get(name) ?? "";
  const rows = html("tbody");
  const more = button("Show older jobs", load);
  const group = query.get("group");
  const saveGroup = () => download(`v1/groups/${encodeURIComponent(group)}/sections.csv`).catch(({ message }) => say(message));
  const jobs = html(
    "div",
    { class: "card" },
    scroller("Jobs", table(["Name", "Status", "Group", "Terms", "Largest error", "Created"], rows)),
    html("div", { class: "row" }, more, group && button("Download the group as CSV", saveGroup)),
  );
  const none = html("p", { class: "card empty" }, query.size ? "No job matches these filters." : "No jobs yet.");
  byId("list-body").replaceChildren();

  async function load() {
    if (more.ariaDisabled) return;
    more.ariaDisabled = "true";
    say("");
    try {
      const page = await call(`v1/jobs?${query}`, { signal });
      rows.append(...page.items.map(row));
      more.hidden = !page.next;
      query.set("cursor", page.next);
      if (!jobs.isConnected) byId("list-body").replaceChildren(rows.firstChild ? jobs : none);
    } catch (problem) {
      if (!signal.aborted) say(problem.message);
    }
    more.ariaDisabled = null;
  }
  load();
}

filters.addEventListener("submit", (event) => {
  event.preventDefault();
  const query = new URLSearchParams([...new FormData(filters)].filter(([, value]) => value));
  const hash = query.size ? `#/jobs?${query}` : "#/jobs";
  // The same filters again are a request to refresh.
  if (hash === location.hash) dispatchEvent(new Event("hashchange"));
  else location.hash = hash;
});
filters.elements.status.addEventListener("change", () => filters.requestSubmit());
