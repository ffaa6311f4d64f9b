// Takes a job back to the form, to be changed and run again.

import { jobName } from "../shared/format.js";

export const refit = (job, request, cure) =>
  dispatchEvent(new CustomEvent("refit", { detail: { label: jobName(job), request, from: job.id, cure } }));

/** For `cureButtons`. The job's file is gone, so no cure can read it another way. */
export const curingOf = (job, request) => ({
  cure: (cure) => refit(job, request, cure),
  usable: (path) => Boolean(request) && !path.startsWith("read/"),
});
