// The view of one drive: its verdict and schedule, its tally, the sections that govern or need a look, its charts and its table.

import { call, groupPath, send } from "../shared/api.js";
import { confirmed } from "../shared/confirm.js";
import { button, byId, card, hint, html, link, put, putIfChanged, tiles } from "../shared/dom.js";
import { downloadsCard } from "../shared/downloads.js";
import { follow } from "../shared/follow.js";
import { counted, driveAddress, jobAddress } from "../shared/format.js";
import { buildingsCard } from "./buildings.js";
import { countOfVerdicts, driveBanner, isTheHighestRatio, remarksOnDamage, scheduleBanner } from "./drive-verdict.js";
import { inputPicker, schedule, studiedInputs } from "./schedule.js";
import { problemsAmong, problemsTable, sectionName, sectionsTable } from "./sections.js";
import { strips } from "./strips.js";

const POLL_MS = 700;
// While the drive runs, its table is fetched so seldom that this takes a small share of the service's time.
const REST_AFTER_TABLE = 5;
const FIRST_ROWS = 100;

const say = (message) => (byId("drive-problem").textContent = message);

/** With an input that is `sought`, the PDF and the workbook have its schedule. */
function downloadsFor(sought) {
  const of = sought ? `?of=${encodeURIComponent(sought)}` : "";
  return {
    Report: { [`report.pdf${of}`]: "Calculation sheet PDF", [`table.xlsx${of}`]: "Excel", "table.csv": "CSV" },
    Picture: { ...(sought && { [`passing.png${of}`]: "Schedule PNG", [`passing.svg${of}`]: "Schedule SVG" }), "plot.png": "PNG", "plot.svg": "SVG" },
    "Every column": { "sections.xlsx?coefficients=false": "Full Excel", "sections.csv?coefficients=false": "Full CSV", "sections.csv": "CSV with coefficients" },
  };
}

function decoded(name) {
  try {
    return decodeURIComponent(name);
  } catch {
    // An address typed by hand may hold a bare percent sign.
    return name;
  }
}

const unfinishedIn = ({ counts }) => counts.queued + counts.running;

function tally(drive) {
  const { total, counts, tolerance_missed, with_warnings, refused } = drive;
  const tile = (label, count, tone) => ({ label, value: count.toLocaleString("en"), tone: count > 0 && tone });
  return tiles("Tally", [
    tile("Sections", total),
    !drive.done && tile("Still to run", unfinishedIn(drive)),
    tile("Without a warning", counts.succeeded - with_warnings),
    tile("Outside tolerance", tolerance_missed, "doubtful"),
    tile("With another warning", with_warnings - tolerance_missed, "doubtful"),
    { ...tile("Failed to run", counts.failed, "failed"), detail: refused > 0 && `${refused.toLocaleString("en")} refused as input` },
    counts.canceled > 0 && tile("Canceled", counts.canceled, "canceled"),
  ]);
}

/** The banner has the highest ratio. Utilisation is of fewer states, so it is shown only where verdicts are lacking. */
function governing(drive, isSearch) {
  const isSuperseded = ({ answer }) => answer === "utilisation" && countOfVerdicts(drive) === drive.counts.succeeded;
  const shown = drive.governing.filter((each) => !isTheHighestRatio(each) && !isSuperseded(each));
  return shown.length > 0 && tiles("Governing sections", shown.map((each) =>
    ({ label: isSearch ? `${each.label} of any value tried` : each.label, value: each.text, tone: !isSearch && each.tone, detail: [link(sectionName(each), jobAddress(each.job)), each.detail && `. ${each.detail}`] })));
}

function allSections({ columns, statement, items: rows }) {
  const holder = html("div", { class: "stack" }, sectionsTable(columns, rows.slice(0, FIRST_ROWS)));
  const showAll = () => put(holder, sectionsTable(columns, rows));
  if (rows.length > FIRST_ROWS) holder.append(html("div", {}, button(`Show all ${counted(rows.length, "section")}`, showAll)));
  return card("All sections", holder, hint(statement));
}

export function showDrive(address, signal) {
  const [name, asked] = address.split("?of=").map(decoded);
  const path = groupPath(name);
  const [progress, verdict, counts] = [html("progress", { "aria-label": "Progress" }), html("div", { role: "status" }), html("div", { role: "status" })];
  const [findings, downloads, table] = [html("div", { class: "stack" }), html("div"), html("div")];
  const [picker, found] = [html("div"), html("div", { class: "stack" })];
  const passing = html("section", { class: "card", hidden: true }, html("div", { class: "controls" }, html("h2", {}, "Which values pass"), picker), found);
  const reporting = (act) => () => act().catch(({ message }) => say(message));
  const cancel = button("Cancel the rest", reporting(() => send(`${path}/cancel`, { method: "POST" })));
  const running = html("div", { class: "row" }, progress, cancel);
  const body = byId("drive-body");
  // `offered` is the input that the downloads were last built for.
  let [tabled, sought, offered] = [{}, asked, null];
  // `search` is the schedule that is shown, if any.
  let [search, isStudy] = [null, false];

  async function remove() {
    if (!(await confirmed(`Delete ${name}?`, "Every section's request and result is removed for good.", "Delete the drive"))) return;
    await send(path, { method: "DELETE" });
    location.replace("#/drives");
  }
  /** If the address names no input, and the study varies only one, that one is sought. */
  async function showSchedule(drive, shortTable) {
    const studied = countOfVerdicts(drive) ? studiedInputs(shortTable) : [];
    sought = asked ?? (studied.length === 1 ? studied[0].name : "");
    let label = sought;
    [search, isStudy] = [null, studied.length > 0];
    try {
      const answer = sought && (await call(`${path}/passing?of=${encodeURIComponent(sought)}`, { signal }));
      [label, search] = [answer.label, answer || null];
      put(found, answer ? schedule(answer) : null);
    } catch (problem) {
      // An input that the drive does not have must not hide the rest of it.
      if (problem.status !== 422) throw problem;
      put(found, html("p", { class: "problem" }, problem.message));
      sought = "";
    }
    putIfChanged(picker, inputPicker(studied, label && { name: asked ?? sought, label }, (chosen) => location.replace(driveAddress(name, chosen))));
    passing.hidden = !studied.length && !label;
    if (offered !== sought) put(downloads, downloadsCard(path, downloadsFor(sought)));
    offered = sought;
  }
  async function showRows(drive) {
    const [started, state] = [performance.now(), JSON.stringify(drive.counts)];
    if (state === tabled.state || (!drive.done && started < tabled.restUntil)) return;
    const shortTable = await call(`${path}/table.json`, { signal });
    const charts = strips(await call(`${path}/chart.json`, { signal }));
    await showSchedule(drive, shortTable);
    // A search that was asked for tries values that are meant to fail, and its schedule tells of those.
    const isTold = ({ outcome, tolerance_met }) => asked && search && outcome === "fails" && tolerance_met;
    const problems = problemsAmong(shortTable.items.filter((row) => !isTold(row)));
    const buildings = await call(`${path}/buildings.json${sought ? `?of=${encodeURIComponent(sought)}` : ""}`, { signal });
    put(
      findings,
      governing(drive, search),
      buildingsCard(buildings),
      problems.length > 0 && card(`Needs a look: ${counted(problems.length, "section")}`, problemsTable(problems)),
      charts && card(shortTable.items.some(({ chainage }) => chainage !== null) ? "Along the drive" : "Side by side", charts),
    );
    put(table, allSections(shortTable));
    tabled = { state, restUntil: started + REST_AFTER_TABLE * (performance.now() - started) };
  }
  async function step() {
    const drive = await call(path, { signal });
    if (!body.firstChild) {
      put(body, verdict, running, passing, counts, findings, downloads, table);
      put(byId("drive-actions"), button("Delete", reporting(remove)));
    }
    [running.hidden, progress.value] = [drive.done, 1 - unfinishedIn(drive) / drive.total];
    putIfChanged(counts, tally(drive));
    // Only the rows tell a search from a drive, and until then the banner could say that a search fails.
    await showRows(drive);
    const remarks = await remarksOnDamage(drive, signal);
    putIfChanged(verdict, search ? scheduleBanner(drive, search, remarks, Boolean(asked)) : driveBanner(drive, remarks, isStudy));
    return drive.done;
  }

  for (const part of ["actions", "problem", "body"]) byId(`drive-${part}`).replaceChildren();
  [byId("drive-name").textContent, document.title] = [name, `${name} · cavitymap`];
  // However they are escaped, a browser takes these for steps along the path.
  if (name === "." || name === "..") return say(`A browser cannot ask for a drive named “${name}”. Find its sections under Jobs, or use the Python client.`);
  follow(step, POLL_MS, say, signal);
}
