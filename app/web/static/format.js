// Numbers and states in words.

export const rounded = (value, digits = 3) => String(Number(value.toPrecision(digits)));

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const moment = (iso) => new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });

export const jobName = (job) => job.name ?? `Job ${job.id.slice(-8)}`;

export const hasEnded = (job) => job.status !== "queued" && job.status !== "running";

/** The class that colours a job: its status, or `missed` for a map outside its tolerance. */
export const tone = (job) => (job.result && !job.result.fit.tolerance_met ? "missed" : job.status);

/** The largest of 1, 2 or 5 times a power of ten that is at most `limit`. */
export function roundStep(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}
