// The rows of a drive's table, as tables whose names are links.

import { html, link, record, scroller, table } from "../shared/dom.js";
import { jobAddress, jobName, MOVEMENT_UNITS, rounded, stateOf } from "../shared/format.js";
import { stateLabel } from "./paged.js";

export const sectionName = (row) => jobName({ name: row.name, id: row.job });

export const sectionState = (row) => stateOf(row.status, row.tolerance_met, row.warnings);

const figure = (name, unit = "", digits = 3) => (row) => row[name] !== null && `${rounded(row[name], digits)} ${unit}`.trim();

function settlement({ max_settlement, unit }) {
  if (max_settlement === null) return null;
  const [small, factor] = MOVEMENT_UNITS[unit];
  return `${rounded(factor * max_settlement)} ${small}`;
}

const IDENTITY = {
  Name: (row) => link(sectionName(row), jobAddress(row.job)),
  State: (row) => stateLabel(sectionState(row)),
  Chainage: figure("chainage", "", 12),
};
const FIGURES = {
  Cover: figure("cover", "", 4),
  Terms: figure("terms", "", 4),
  "Largest error": figure("max_error"),
  Compression: figure("max_compression", "kPa"),
  Tension: figure("max_tension", "kPa"),
  Settlement: settlement,
  "Heaviest thrust": (row) => figure(row.max_thrust > -row.min_thrust ? "max_thrust" : "min_thrust", "kN/m")(row),
};

/** Columns that no row fills are left out. */
function tableOf(label, columns, rows, kind) {
  const used = Object.keys(columns).filter((heading) => rows.some(columns[heading]));
  const body = html("tbody", {}, rows.map((row) => record(used, used.map((heading) => columns[heading](row)))));
  return scroller(label, table(used, body, "records"), kind);
}

export const sectionsTable = (rows) => tableOf("All sections", { ...IDENTITY, ...FIGURES }, rows);

const severity = (row) => (row.status === "failed" ? 3 : row.tolerance_met === false ? 2 : Math.sign(row.warnings.length));

export const problemsAmong = (rows) => rows.filter(severity).sort((one, other) => severity(other) - severity(one));

const reasons = (row) => [row.error_message, ...row.warnings].filter(Boolean).map((message) => html("p", {}, message));

export const problemsTable = (rows) => tableOf("Sections that need a look", { ...IDENTITY, Why: reasons }, rows, "attention");
