// A drive's buildings, as the service lists them: each at the section where it fares worst.

import { button, card, hint, html, link, put } from "../shared/dom.js";
import { jobAddress } from "../shared/format.js";
import { toneOf } from "../shared/outcome.js";
import { sectionName, tableOf } from "./sections.js";

const FIRST_ROWS = 20;
const GRAVITY = ["passes", "incomplete", "fails"];

function chainagesOf({ stands, where }) {
  if (!stands) return where || null;
  return html("p", {}, `Stands over ${stands}${where && `, judged at ${where}`}`);
}

const COLUMNS = [
  ["Building", (row) => row.name ?? "Left out"],
  ["Verdict", (row) => html("span", { class: `status ${toneOf(row.outcome)}` }, row.result)],
  ["For the value", (row) => row.with_value || null],
  ["Ratio", (row) => row.figure || null],
  ["Category", (row) => row.damage || null],
  ["Chainage", chainagesOf],
  ["Place and size", (row) => (row.size ? html("p", {}, row.size) : null)],
  ["What governs", (row) => html("p", {}, row.job && [link(sectionName({ name: row.section, job: row.job }), jobAddress(row.job)), ". "], row.detail)],
];

/** The worst come first, so that none of them is among those that wait for the button. */
export function buildingsCard({ lead, items, remarks }) {
  if (!items.length) return null;
  const rows = items.toSorted((one, other) => GRAVITY.indexOf(other.outcome) - GRAVITY.indexOf(one.outcome) || other.ratio - one.ratio);
  const tabled = (shown) => tableOf("Buildings", COLUMNS, shown);
  const holder = html("div", { class: "stack" }, tabled(rows.slice(0, FIRST_ROWS)));
  if (rows.length > FIRST_ROWS) holder.append(html("div", {}, button("Show every building", () => put(holder, tabled(rows)))));
  return card("Buildings", html("p", {}, lead), holder, hint(remarks.join(" ")));
}
