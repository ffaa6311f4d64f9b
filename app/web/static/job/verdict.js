// The verdict of an analysis, in the service's words: its outcome, each check with its working, and what is
// not checked. It is of the whole site, whichever opening or stage is chosen.

import { mayBeNumbered } from "../draw/site.js";
import { hint, html } from "../shared/dom.js";
import { capitalised, place } from "../shared/format.js";
import { outcomeInWords, toneOf } from "../shared/outcome.js";
import { topicOf } from "./answers.js";

const NO_CHECK = "No check applies, so this neither passes nor fails. A check needs a lining with its concrete, a bare wall " +
  "with the ground's strength, a watertight opening under water, or a building.";
const STORED_EARLIER = "An earlier release stored this job. Its answers below are of fewer states and checks than a verdict takes, " +
  "so they prove no pass. Press “Change and run again” for a verdict.";

const bullets = (sentences, kind) => sentences.length > 0 && html("ul", { class: kind }, sentences.map((each) => html("li", {}, each)));

export function verdictBanner({ verdict, checks_outdated }, isTrial) {
  const title = verdict?.title ?? outcomeInWords(null);
  const rest = verdict ? verdict.lead.slice(title.length) : `. ${checks_outdated ? STORED_EARLIER : NO_CHECK}`;
  return html(
    "section",
    { class: `card banner verdict ${verdict?.tone ?? toneOf(verdict?.outcome)}`, "aria-label": "Verdict" },
    html("h2", {}, html("strong", {}, title), rest),
    verdict && bullets([...verdict.open_questions, ...verdict.remarks], "beside"),
    isTrial && hint("This is of the trial below, which is not saved."),
  );
}

/** In the service's symbols, an underscore begins a subscript. */
const withSubscripts = (formula) => formula.split(/_([\p{L}\d]+)/u).map((part, index) => (index % 2 ? html("sub", {}, part) : part));

const workingLine = ({ symbol, meaning, formula, numbers, figure, unit }) => html(
  "div",
  {},
  html("dt", {}, withSubscripts(meaning)),
  html("dd", {}, withSubscripts([symbol, formula, numbers].filter(Boolean).join(" = ")), " = ", html("strong", {}, `${figure} ${unit}`.trim())),
);

/** A building's number is what stands for it on a crowded chart. */
function checkRow(check, { buildings }, size) {
  const building = buildings[check.building];
  return html(
    "details",
    { class: check.tone },
    html(
      "summary",
      {},
      html("span", {}, `${check.label}: `, check.subject, building && mayBeNumbered(buildings) && html("small", {}, ` no.\u00a0${check.building + 1}`)),
      html("strong", {}, check.figure === check.result ? check.result : `${check.figure}, ${check.result.toLowerCase()}`),
      html("span", { class: "hint" }, building ? [building.category !== null && `Category ${building.damage}. `, building.detail] : capitalised(check.state)),
    ),
    html("p", {}, `${check.source}. It is worst at ${place(check.x, check.y, size)}, ${check.state}.`),
    bullets(check.remarks, "notes"),
    html("dl", { class: "working", "aria-label": "Working" }, check.working.map(workingLine)),
  );
}

/** Without a verdict, a stored job's buildings are shown as its release judged them. */
export function checksCard({ section }, { verdict, topics, statement }) {
  if (!verdict) {
    const buildings = topics.find(({ key }) => key === "buildings");
    return [buildings && html("div", { class: "card" }, html("div", { class: "topics" }, topicOf(buildings))), hint(statement)];
  }
  const rows = verdict.checks.map((check) => checkRow(check, verdict, section.size));
  return html(
    "div",
    { class: "card judged" },
    rows.length > 0 && html("section", { class: "checks", "aria-label": "Checks" }, html("h3", {}, "Checks, as demand over limit. Open one for its working."), rows),
    html("section", { "aria-label": "Not checked" }, html("h3", {}, "Not checked in this preliminary design"), bullets(verdict.not_checked, "notes")),
  );
}
