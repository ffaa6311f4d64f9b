// The view of one job: follows it while it runs, then shows how it ended.

import { call, jobPath, previewOutline } from "./api.js";
import { addReplay, convergenceCard } from "./convergence.js";
import { button, byId, html } from "./dom.js";
import { hasEnded, jobName, moment, rounded } from "./format.js";
import { repeatCard } from "./repeat.js";
import { downloadsCard, formulaCard, pictureCard } from "./result.js";
import { verdict } from "./verdict.js";

const POLL_MS = 400;
const RETRY_MS = 2000;

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const say = (message) => (byId("job-problem").textContent = message);

function showHead(job) {
  byId("job-name").textContent = jobName(job);
  document.title = `${jobName(job)} · cavitymap`;
  const fit = job.result?.fit;
  byId("job-facts").textContent = [
    job.group && `Group ${job.group}`,
    moment(job.created_at),
    fit && `method ${fit.method}, ${rounded(fit.seconds, 2)} s`,
    job.id,
  ].filter(Boolean).join(" · ");
  // A screen reader would announce every replacement.
  const latest = verdict(job);
  if (!latest.isEqualNode(byId("job-verdict").firstChild)) byId("job-verdict").replaceChildren(latest);
}

async function extendTrace(id, trace, signal) {
  let page;
  do {
    const cursor = trace.length ? `?cursor=${trace.at(-1).iteration}` : "";
    page = await call(`${jobPath(id)}/trace${cursor}`, { signal });
    trace.push(...page.items);
  } while (page.next);
  return trace;
}

function showLive(id, outline) {
  const view = convergenceCard("Progress", outline);
  const bar = html("progress", { "aria-label": "Progress" });
  const cancel = () => call(`${jobPath(id)}/cancel`, { method: "POST" }).catch((problem) => say(problem.message));
  view.element.firstChild.after(html("div", { class: "row" }, bar, button("Cancel job", cancel)));
  byId("job-body").replaceChildren(view.element);
  return (job, trace) => {
    bar.value = job.progress;
    view.show(trace);
  };
}

async function showEnded(job, request, outlineOnce, signal) {
  const history = html("div", { hidden: true });
  const result = job.result ? [pictureCard(job, signal), history, formulaCard(job.result.map)] : [history];
  const downloads = downloadsCard(job);
  byId("job-body").replaceChildren(...result, downloads, repeatCard(job, request));
  if (job.result && request.solver.method !== "pso") return;

  const [outline, trace] = await Promise.all([outlineOnce(), extendTrace(job.id, [], signal)]);
  history.hidden = downloads.hidden = !trace.length;
  if (trace.some((entry) => entry.snapshot)) addReplay(history, outline, trace, job.result?.map, signal);
  else {
    const view = convergenceCard("Trace", outline);
    history.append(view.element);
    view.show(trace);
  }
}

export async function showJob(id, signal) {
  for (const part of ["job-facts", "job-problem", "job-verdict", "job-body"]) byId(part).replaceChildren();
  byId("job-name").textContent = "Job";
  let request, outline, update, attempt, trace;
  const outlineOnce = async () => (outline ??= await previewOutline(request.profile, signal));

  while (!signal.aborted) {
    try {
      const job = await call(jobPath(id), { signal });
      say("");
      showHead(job);
      request ??= await call(`${jobPath(id)}/request`, { signal });
      if (hasEnded(job)) return await showEnded(job, request, outlineOnce, signal);
      // Each attempt starts its trace afresh.
      if (job.attempts !== attempt) [attempt, trace] = [job.attempts, []];
      update ??= showLive(id, await outlineOnce());
      update(job, await extendTrace(id, trace, signal));
      await sleep(POLL_MS);
    } catch (problem) {
      if (signal.aborted) return;
      const passing = problem.status === 0 || problem.status >= 502;
      say(passing ? `${problem.message} Trying again…` : problem.message);
      if (!passing) return;
      await sleep(RETRY_MS);
    }
  }
}
