// A drive's charts by chainage. Each point is a link to its section.

import { dot, drawChart } from "../draw/chart.js";
import { extent } from "../draw/frame.js";
import { hint, html, svg } from "../shared/dom.js";
import { counted, jobAddress, MOVEMENT_UNITS, rounded } from "../shared/format.js";
import { sectionName, sectionState } from "./sections.js";

const HEIGHT = 180;
const MOST_LARGE_DOTS = 120;
// Each strip's `series` gives the legend's name for each column. Its unit of length depends on the rows.
const STRIPS = [
  { title: "Peak hoop stress", unit: "kPa", series: { max_compression: "Compression", max_tension: "Tension" } },
  { title: "Settlement", unit: "movement", series: { max_settlement: "Elastic", peck_max_settlement: "Peck" }, downwards: true },
  { title: "Heave", unit: "movement", series: { max_heave: "" } },
  { title: "Thrust", unit: "kN/m", series: { min_thrust: "Least", max_thrust: "Greatest" } },
  { title: "Moment", unit: "kNm/m", series: { min_moment: "Least", max_moment: "Greatest" } },
  { title: "Cover", unit: "length", series: { cover: "" }, downwards: true, level: 0 },
  { title: "Fit error", unit: "length", series: { max_error: "", tolerance: "Tolerance" }, level: 0 },
];

function unitOf(strip, rows) {
  if (strip.unit !== "length" && strip.unit !== "movement") return [strip.unit, 1];
  const [unit, another] = new Set(rows.map((row) => row.unit).filter(Boolean));
  if (!unit || another) return ["", 1];
  return strip.unit === "movement" ? MOVEMENT_UNITS[unit] : [unit, 1];
}

// The table below has the same links, so the keyboard need not pass through these.
const linked = (row, words, shape) =>
  svg("a", { href: jobAddress(row.job), tabindex: -1 }, svg("title", {}, `${sectionName(row)}: ${words}`), shape);

function seriesOf(strip, rows, along) {
  const [unit, factor] = unitOf(strip, rows);
  const radius = rows.length > MOST_LARGE_DOTS ? 1.8 : 3.5;
  const filled = Object.entries(strip.series).filter(([column]) => rows.some((row) => row[column] !== null));
  return filled.map(([column, name], order) => {
    const points = rows.map((row, index) => [along[index], row[column] === null ? null : factor * row[column]]);
    if (column === "tolerance") return { name, points, kind: "limit" };
    const kind = order ? "second" : "first";
    const mark = (pixel, index) =>
      linked(rows[index], `${rounded(points[index][1])} ${unit}`, dot(pixel, `section ${kind} ${sectionState(rows[index]).tone}`, radius));
    return { name, points, kind, mark };
  });
}

/** A section without a map has no value, so it stands on the chart's top edge. */
function failures(rows, along) {
  const failed = [...rows.keys()].filter((index) => rows[index].status === "failed");
  const mark = (pixel, index) => linked(rows[failed[index]], "failed", dot(pixel, "section failed", 4));
  return { places: failed.map((index) => along[index]), mark };
}

export function strips(all) {
  const byChainage = all.some((row) => row.chainage !== null);
  const rows = byChainage ? all.filter((row) => row.chainage !== null) : all;
  const along = rows.map((row, index) => (byChainage ? row.chainage : index + 1));
  const [first, last] = extent(along);
  const room = (last - first) / 50 || 1;
  const axis = { xLabel: byChainage ? "Chainage" : "Section, in the order sent", xRange: [first - room, last + room], wholeX: !byChainage };

  const charts = STRIPS.flatMap((strip) => {
    const [series, holder] = [seriesOf(strip, rows, along), html("div")];
    if (!series.length) return [];
    const yLabel = [strip.title, unitOf(strip, rows)[0]].filter(Boolean).join(", ");
    drawChart(holder, { ...axis, label: `${strip.title} along the drive`, yLabel, series, flags: failures(rows, along), downwards: strip.downwards, level: strip.level, height: HEIGHT });
    return holder;
  });
  const unplaced = rows.length < all.length ? ` Not drawn, for want of a chainage: ${counted(all.length - rows.length, "section")}.` : "";
  return charts.length > 0 && [
    html("div", { class: "pair" }, charts),
    hint(`Click a point to open its section. A hollow one has a warning, and a red one on the top edge failed.${unplaced}`),
  ];
}
