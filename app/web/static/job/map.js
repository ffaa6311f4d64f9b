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

const [sub, sup] = ["sub", "sup"].map((tag) => (words = "k") => html(tag, {}, words));

/** `columns` maps each heading to its coefficients, and `constants` each name to its value. */
function mapCard(title, { formula, domain, constants, columns, advice }) {
  const rows = Object.values(columns)[0].map((_, index) => html(
    "tr",
    {},
    html("td", {}, index + 1),
    Object.entries(columns).map(([name, values]) => html("td", { "data-name": name }, values[index].toExponential(12))),
  ));
  const headings = ["k", ...Object.keys(columns).map((name) => [name, sub()])];
  const listed = Object.entries(constants).map(([name, value]) => html("li", {}, `${name} = ${Number(value.toPrecision(13))}`));
  return card(
    title,
    html("p", { class: "formula" }, formula, ", ", html("span", { class: "domain" }, domain)),
    html("ul", { class: "constants", "aria-label": "Constants" }, listed),
    rows.length > 0 && scroller("Coefficients", table(headings, html("tbody", {}, rows)), "coefficients"),
    hint(advice),
  );
}

const shallowMapCard = ({ alpha, c0, origin, symmetric, b }) => mapCard("The map", {
  formula: [
    "z(ζ) = x₀ + i y₀ + i c₀ (1 + ζ)/(1 − ζ) + i Σ ",
    symmetric ? ["b", sub(), " ((αζ)", sup(), " − (α/ζ)", sup(), ")"] : ["(b", sub(), " (αζ)", sup(), " − conj(b", sub(), ") (α/ζ)", sup(), ")"],
  ],
  domain: "α ≤ |ζ| ≤ 1",
  constants: { α: alpha, "c₀": c0, "x₀": origin[0], "y₀": origin[1] },
  columns: symmetric ? { b: b.re } : { "Re b": b.re, "Im b": b.im },
  advice: ["Compute with b. The paper's c", sub(), " = b", sub(), " α", sup(), " underflows in a long series. The downloads have both, with every digit."],
});

const deepMapCard = ({ radius, centre, c }) => mapCard("The deep map", {
  formula: ["z(ζ) = x₀ + i y₀ + R (ζ + Σ c", sub(), " ζ", sup("−k"), ")"],
  domain: "|ζ| ≥ 1",
  constants: { R: radius, "x₀": centre[0], "y₀": centre[1] },
  columns: { "Re c": c.re, "Im c": c.im },
  advice: "The downloads have every digit.",
});

export const formulaCard = ({ map, deep_map }) => (deep_map ? deepMapCard(deep_map) : shallowMapCard(map));
