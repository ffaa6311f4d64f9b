// The cards of a succeeded job: picture, formula and downloads.

import { download, jobPath, send } from "./api.js";
import { button, card, html, scroller, table } from "./dom.js";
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

const narrow = matchMedia("(max-width: 46rem)");

export function pictureCard(job, signal) {
  const holder = html("div", { class: "card" }, html("p", { class: "empty" }, "Drawing the fit…"));
  const alt = "The outline and the fitted wall in the conformal grid, the error along the wall, and lg F by iteration";
  const layout = () => (narrow.matches ? "tall" : "wide");

  async function draw() {
    const asked = layout();
    try {
      const response = await send(`${jobPath(job.id)}/plot.png?layout=${asked}`, { signal });
      const src = URL.createObjectURL(await response.blob());
      signal.addEventListener("abort", () => URL.revokeObjectURL(src));
      if (asked === layout()) holder.replaceChildren(html("img", { class: `plot ${asked}`, src, alt }));
    } catch (problem) {
      holder.replaceChildren(html("p", { class: "problem" }, problem.message));
    }
  }
  narrow.addEventListener("change", draw, { signal });
  draw();
  return holder;
}

export function formulaCard({ alpha, c0, origin, symmetric, b, c }) {
  const sub = (text) => html("sub", {}, text);
  const sup = (text) => html("sup", {}, text);
  const series = symmetric
    ? ["c", sub("k"), " (ζ", sup("k"), " − ζ", sup("−k"), ")"]
    : ["(c", sub("k"), " ζ", sup("k"), " − conj(c", sub("k"), ") ζ", sup("−k"), ")"];
  const columns = symmetric ? { c: c.re, b: b.re } : { "Re c": c.re, "Im c": c.im, "Re b": b.re, "Im b": b.im };
  const rows = b.re.map((_, index) => html(
    "tr",
    {},
    html("td", {}, index + 1),
    Object.entries(columns).map(([name, values]) => html("td", { "data-name": name }, values[index].toExponential(12))),
  ));
  const constants = Object.entries({ α: alpha, "c₀": c0, "x₀": origin[0], "y₀": origin[1] });
  const headings = ["k", ...Object.keys(columns).map((name) => [name, sub("k")])];
  return card(
    "The map",
    html("p", { class: "formula" }, "z(ζ) = x₀ + i y₀ + i c₀ (1 + ζ)/(1 − ζ) + i Σ ", series, ", ", html("span", { class: "domain" }, "α ≤ |ζ| ≤ 1")),
    html("ul", { class: "constants", "aria-label": "Constants" }, constants.map(([name, value]) => html("li", {}, `${name} = ${rounded(value, 13)}`))),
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
