// The view of one drive: its tally, the sections that govern or need a look, its charts and its table.

import { call, groupPath, send } from "../shared/api.js";
import { confirmed } from "../shared/confirm.js";
import { button, byId, card, html, link, put, putIfChanged, tiles } from "../shared/dom.js";
import { downloadsCard } from "../shared/downloads.js";
import { follow } from "../shared/follow.js";
import { counted, jobAddress } from "../shared/format.js";
import { problemsAmong, problemsTable, sectionName, sectionsTable } from "./sections.js";
import { strips } from "./strips.js";

const POLL_MS = 700;
// While the drive runs, its table is fetched so seldom that this takes a small share of the service's time.
const REST_AFTER_TABLE = 5;
const FIRST_ROWS = 100;
const DOWNLOADS = {
  Table: { "table.xlsx": "Excel", "table.csv": "CSV" },
  Picture: { "plot.png": "PNG", "plot.svg": "SVG" },
  "Every column": { "sections.xlsx?coefficients=false": "Full Excel", "sections.csv?coefficients=false": "Full CSV", "sections.csv": "CSV with coefficients" },
};

const say = (message) => (byId("drive-problem").textContent = message);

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
    tile("Good", counts.succeeded - with_warnings, "succeeded"),
    tile("Outside tolerance", tolerance_missed, "doubtful"),
    tile("With another warning", with_warnings - tolerance_missed, "doubtful"),
    { ...tile("Failed", counts.failed, "failed"), detail: refused > 0 && `${refused.toLocaleString("en")} refused as input` },
    counts.canceled > 0 && tile("Canceled", counts.canceled, "canceled"),
  ]);
}

const governing = (drive) => drive.governing.length > 0 && tiles("Governing sections", drive.governing.map((each) =>
  ({ label: each.label, value: each.text, tone: each.tone, detail: [link(sectionName(each), jobAddress(each.job)), each.detail && `. ${each.detail}`] })));

function allSections({ columns, items: rows }) {
  const holder = html("div", { class: "stack" }, sectionsTable(columns, rows.slice(0, FIRST_ROWS)));
  const showAll = () => put(holder, sectionsTable(columns, rows));
  if (rows.length > FIRST_ROWS) holder.append(html("div", {}, button(`Show all ${counted(rows.length, "section")}`, showAll)));
  return card("All sections", holder);
}

export function showDrive(encodedName, signal) {
  const name = decoded(encodedName);
  const path = groupPath(name);
  const [progress, counts, findings, table] = [html("progress", { "aria-label": "Progress" }), html("div", { role: "status" }), html("div", { class: "stack" }), html("div")];
  const reporting = (act) => () => act().catch(({ message }) => say(message));
  const cancel = button("Cancel the rest", reporting(() => send(`${path}/cancel`, { method: "POST" })));
  const running = html("div", { class: "row" }, progress, cancel);
  const body = byId("drive-body");
  let tabled = {};

  async function remove() {
    if (!(await confirmed(`Delete ${name}?`, "Every section's request and result is removed for good.", "Delete the drive"))) return;
    await send(path, { method: "DELETE" });
    location.replace("#/drives");
  }
  async function showRows(drive) {
    const [started, state] = [performance.now(), JSON.stringify(drive.counts)];
    if (state === tabled.state || (!drive.done && started < tabled.restUntil)) return;
    const shortTable = await call(`${path}/table.json`, { signal });
    const [problems, charts] = [problemsAmong(shortTable.items), strips(await call(`${path}/chart.json`, { signal }))];
    put(
      findings,
      governing(drive),
      problems.length > 0 && card(`Needs a look: ${counted(problems.length, "section")}`, problemsTable(problems)),
      charts && card(shortTable.items.some(({ chainage }) => chainage !== null) ? "Along the drive" : "Side by side", charts),
    );
    put(table, allSections(shortTable));
    tabled = { state, restUntil: started + REST_AFTER_TABLE * (performance.now() - started) };
  }
  async function step() {
    const drive = await call(path, { signal });
    if (!body.firstChild) {
      put(body, running, counts, findings, downloadsCard(path, DOWNLOADS), table);
      put(byId("drive-actions"), button("Delete", reporting(remove)));
    }
    [running.hidden, progress.value] = [drive.done, 1 - unfinishedIn(drive) / drive.total];
    putIfChanged(counts, tally(drive));
    await showRows(drive);
    return drive.done;
  }

  for (const part of ["actions", "problem", "body"]) byId(`drive-${part}`).replaceChildren();
  [byId("drive-name").textContent, document.title] = [name, `${name} · cavitymap`];
  // However they are escaped, a browser takes these for steps along the path.
  if (name === "." || name === "..") return say(`A browser cannot ask for a drive named “${name}”. Find its sections under Jobs, or use the Python client.`);
  follow(step, POLL_MS, say, signal);
}
