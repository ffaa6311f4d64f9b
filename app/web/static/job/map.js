// The cards of a fitted map: its picture and its formula.

import { jobPath, send } from "../shared/api.js";
import { card, empty, hint, html, scroller, table } from "../shared/dom.js";

const narrow = matchMedia("(max-width: 46rem)");

export function pictureCard(job, signal) {
  const holder = html("div", { class: "card", id: "fit-picture" }, empty("Drawing the fit…"));
  const alt = "The outline and the fitted wall in the conformal grid, the error along the wall, and how the fit converged";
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
  // The service takes a second to draw it, which a trial would have to wait for.
  const sight = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    sight.disconnect();
    narrow.addEventListener("change", draw, { signal });
    draw();
  });
  sight.observe(holder);
  return holder;
}

export function formulaCard({ alpha, c0, origin, symmetric, b }) {
  const [sub, sup] = ["sub", "sup"].map((tag) => () => html(tag, {}, "k"));
  const series = symmetric
    ? ["b", sub(), " ((αζ)", sup(), " − (α/ζ)", sup(), ")"]
    : ["(b", sub(), " (αζ)", sup(), " − conj(b", sub(), ") (α/ζ)", sup(), ")"];
  const columns = symmetric ? { b: b.re } : { "Re b": b.re, "Im b": b.im };
  const rows = b.re.map((_, index) => html(
    "tr",
    {},
    html("td", {}, index + 1),
    Object.entries(columns).map(([name, values]) => html("td", { "data-name": name }, values[index].toExponential(12))),
  ));
  const constants = Object.entries({ α: alpha, "c₀": c0, "x₀": origin[0], "y₀": origin[1] });
  const headings = ["k", ...Object.keys(columns).map((name) => [name, sub()])];
  return card(
    "The map",
    html("p", { class: "formula" }, "z(ζ) = x₀ + i y₀ + i c₀ (1 + ζ)/(1 − ζ) + i Σ ", series, ", ", html("span", { class: "domain" }, "α ≤ |ζ| ≤ 1")),
    html("ul", { class: "constants", "aria-label": "Constants" }, constants.map(([name, value]) => html("li", {}, `${name} = ${Number(value.toPrecision(13))}`))),
    rows.length > 0 && scroller("Coefficients", table(headings, html("tbody", {}, rows)), "coefficients"),
    hint("Compute with b. The paper's c", sub(), " = b", sub(), " α", sup(), " underflows in a long series. The downloads have both, with every digit."),
  );
}
