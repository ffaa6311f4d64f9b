// The view of all drives, which the API calls groups.

import { byId, html, link } from "../shared/dom.js";
import { driveAddress } from "../shared/format.js";
import { toneOf } from "../shared/outcome.js";
import { jobsInWords, verdictsInWords } from "./drive-verdict.js";
import { showPaged, stateLabel } from "./paged.js";

const HEADINGS = ["Name", "Verdicts of its jobs", "State", "Sections", "With a warning", "Failed or refused"];
const NONE = "No drives yet. Drop several files on this page, or one file of many sections.";

/** This is of the jobs, and not of their verdicts. "Done" alone would hide a section that needs a look. */
function stateOfDrive({ done, counts, with_warnings }) {
  if (!done) return { words: "running", tone: "running" };
  if (counts.failed || with_warnings) return { words: "needs a look", tone: counts.failed ? "failed" : "doubtful" };
  return counts.canceled ? { words: "canceled", tone: "canceled" } : { words: "done", tone: "succeeded" };
}

const verdictOf = (drive) => drive.outcome && html("p", {}, html("span", { class: `status ${toneOf(drive.outcome)}` }, jobsInWords(drive)), `: ${verdictsInWords(drive)}`);

const cells = (drive) =>
  [link(drive.group, driveAddress(drive.group)), verdictOf(drive), stateLabel(stateOfDrive(drive)), drive.total, drive.with_warnings, drive.counts.failed];

export function showDrives(_, signal) {
  const list = { label: "Drives", path: "v1/groups", query: new URLSearchParams(), headings: HEADINGS, cells, more: "Show more drives", none: NONE };
  showPaged(byId("drives-body"), list, signal);
}
