// The cards of a succeeded job: picture, formula and downloads.

import { download, jobPath, send } from "./api.js";
import { button, card, html, scroller, table, tableRow } from "./dom.js";
import { rounded } from "./format.js";

const DOWNLOADS = {
  "coefficients.csv": "Coefficients CSV",
  "coefficients.json": "Coefficients JSON",
  "map.py": "Python function",
  "map.m": "MATLAB function",
  "wall.dxf": "Wall DXF",
  "wall.csv": "Wall CSV",
  "grid.dxf": "Grid DXF",
  "grid.csv": "Grid CSV",
  "plot.svg": "Picture SVG",
  "plot.png": "Picture PNG",
  "trace.csv": "Trace CSV",
  "trace.json": "Trace JSON",
};

export function pictureCard(job, signal) {
  const holder = html("div", { class: "card" }, html("p", { class: "empty" }, "Drawing the fit…"));
  const alt = "The outline and the fitted wall in the conformal grid, the error along the wall, and lg F by iteration";
  send(`${jobPath(job.id)}/plot.png`, { signal })
    .then((response) => response.blob())
    .then((blob) => {
      const src = URL.createObjectURL(blob);
      signal.addEventListener("abort", () => URL.revokeObjectURL(src));
      holder.replaceChildren(scroller("Picture of the fit", html("img", { class: "plot", src, alt })));
    })
    .catch((problem) => holder.replaceChildren(html("p", { class: "problem" }, problem.message)));
  return holder;
}

export function formulaCard({ alpha, c0, origin, symmetric, b, c }) {
  const sub = (text) => html("sub", {}, text);
  const sup = (text) => html("sup", {}, text);
  const series = symmetric
    ? ["c", sub("k"), " (ζ", sup("k"), " − ζ", sup("−k"), ")"]
    : ["(c", sub("k"), " ζ", sup("k"), " − conj(c", sub("k"), ") ζ", sup("−k"), ")"];
  const columns = symmetric ? { c: c.re, b: b.re } : { "Re c": c.re, "Im c": c.im, "Re b": b.re, "Im b": b.im };
  const rows = b.re.map((_, index) =>
    tableRow([index + 1, ...Object.values(columns).map((values) => values[index].toExponential(12))]));
  const headings = ["k", ...Object.keys(columns).map((name) => [name, sub("k")])];
  return card(
    "The map",
    html("p", { class: "formula" }, "z(ζ) = x₀ + i y₀ + i c₀ (1 + ζ)/(1 − ζ) + i Σ ", series, ",  α ≤ |ζ| ≤ 1"),
    scroller("Constants", table(["α", "c₀", "x₀", "y₀"], html("tbody", {}, tableRow([alpha, c0, ...origin].map((value) => rounded(value, 13)))))),
    rows.length > 0 && scroller("Coefficients", table(headings, html("tbody", {}, rows)), "coefficients"),
    html("p", { class: "hint" }, "b", sub("k"), " = c", sub("k"), " α", sup("−k"),
      " is the size of a term on the wall. Compute with b, since c underflows in long series. Downloads carry every digit."),
  );
}

export function downloadsCard(job) {
  const problem = html("p", { class: "problem", role: "alert" });
  const semicolons = html("input", { type: "checkbox" });
  const save = (file) => {
    problem.textContent = "";
    const query = semicolons.checked && file.endsWith(".csv") ? "?dialect=semicolon" : "";
    download(`${jobPath(job.id)}/${file}${query}`).catch((error) => (problem.textContent = error.message));
  };
  const files = Object.entries(DOWNLOADS).filter(([file]) => job.result || file.startsWith("trace"));
  return card(
    "Downloads",
    html("div", { class: "row" }, files.map(([file, label]) => button(label, () => save(file)))),
    html("label", { class: "check" }, semicolons, "CSV with semicolons and decimal commas"),
    problem,
  );
}
