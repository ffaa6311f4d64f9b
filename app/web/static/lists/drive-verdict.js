// The verdict of a drive, which the service gives from its jobs' and from what none of them covers.

import { call, jobPath } from "../shared/api.js";
import { html, link } from "../shared/dom.js";
import { counted, jobAddress } from "../shared/format.js";
import { outcomeInWords, toneOf } from "../shared/outcome.js";
import { sectionName } from "./sections.js";

export const countOfVerdicts = ({ outcomes }) => outcomes.passes + outcomes.fails + outcomes.incomplete;

export function verdictsInWords(drive) {
  const { passes, fails, incomplete } = drive.outcomes;
  const kinds = [[fails, "fails", "fail"], [incomplete, "is incomplete", "are incomplete"], [drive.total - countOfVerdicts(drive) - drive.nothing_to_check, "has no verdict", "have no verdict"], [passes, "passes", "pass"], [drive.nothing_to_check, "has nothing to check", "have nothing to check"]];
  return kinds.filter(([count]) => count).map(([count, one, many]) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`).join(", ");
}

export const isTheHighestRatio = ({ answer }) => answer === "governing_ratio";

/** What must stand beside the verdict of the worst damaged section, such as that K was the default. */
export async function remarksOnDamage(drive, signal) {
  const worst = drive.governing.find(({ answer }) => answer === "damage_category");
  const remarks = (worst && (await call(`${jobPath(worst.job)}/answers`, { signal })).verdict?.remarks) ?? [];
  return remarks.filter((words) => !drive.open_questions.includes(words));
}

/** Of all the jobs together. A study may try values that are meant to fail, so these words judge no design. */
export function jobsInWords({ outcome, outcomes, total }) {
  if (outcome !== "fails") return outcomeInWords(outcome);
  return outcomes.fails === total ? "Every job fails" : "Some jobs fail";
}

const banner = (tone, title, rest, beside) => html(
  "section",
  { class: `card banner verdict ${tone}`, "aria-label": "Verdict", hidden: !title },
  html("h2", {}, html("strong", {}, title), rest),
  html("ul", { class: "beside" }, beside.filter(Boolean).map((words) => html("li", {}, words))),
);

/** `isStudy` says that some input takes several values at one chainage. */
export function driveBanner(drive, remarks, isStudy) {
  const [outcome, highest] = [drive.outcome, drive.governing.find(isTheHighestRatio)];
  const title = outcome && (isStudy ? jobsInWords(drive) : outcomeInWords(outcome));
  return banner(toneOf(outcome), title, `: of ${counted(drive.total, "job")}, ${verdictsInWords(drive)}.`, [
    ...drive.open_questions.map((words) => html("strong", {}, words)),
    isStudy && outcome === "fails" && "This counts every value that was tried. To see which pass, choose the input to find.",
    highest && [`${highest.label}: ${highest.text}, in `, link(sectionName(highest), jobAddress(highest.job)), `. ${highest.detail}.`],
    drive.with_warnings > 0 && outcome === "passes" && `There are warnings on ${counted(drive.with_warnings, "job")}. Read them under “Needs a look”.`,
    ...remarks,
  ]);
}

/**
 * The outcome of a search. Unless its input `isAsked` for, the values may be a range that must all hold, as
 * of K0, so that some of them pass is then no pass.
 */
export function scheduleBanner(drive, { outcome, lead, label, throughout }, remarks, isAsked) {
  const isPartial = outcome === "passes" && drive.outcome !== "passes";
  let [tone, title] = [toneOf(outcome), outcomeInWords(outcome)];
  if (isPartial && !isAsked) [tone, title] = [toneOf(null), "Some values pass"];
  // Green would read as one value for the whole drive.
  else if (isPartial && !throughout.length) [tone, title] = [toneOf(null), "Passes by stretches"];
  return banner(tone, title, `: ${lead.replace(/^Incomplete: /, "")}`, [
    `${isPartial ? "Only the values in the schedule pass. " : ""}Of ${counted(drive.total, "job")} with all the values that were tried, ${verdictsInWords(drive)}.`,
    isPartial && !isAsked && `If the design must hold whatever “${label}” turns out to be, it does not pass.`,
    ...remarks,
  ]);
}
