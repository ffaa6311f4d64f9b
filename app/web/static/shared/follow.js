// Keeps a view up to date.

const RETRY_MS = 2000;

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Repeats `step` until it returns true, and rides out a service that is away. `say` shows a problem. */
export async function follow(step, pauseMs, say, signal) {
  while (!signal.aborted) {
    try {
      const done = await step();
      say("");
      if (done) return;
      await sleep(pauseMs);
    } catch (problem) {
      if (signal.aborted) return;
      say(problem.passing ? `${problem.message} Trying again…` : problem.message);
      if (!problem.passing) return;
      await sleep(RETRY_MS);
    }
  }
}
