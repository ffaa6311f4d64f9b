// lg F by iteration.

import { html, svg } from "./dom.js";
import { extent, pathThrough } from "./drawing.js";
import { rounded, roundStep } from "./format.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [44, 18, 26, 40];

function ticks(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** Draws the trace, with a dot on the entry `marked`. */
export function drawTrace(holder, trace, marked) {
  const entries = trace.filter((entry) => entry.lg_penalty !== null);
  if (!entries.length) return holder.replaceChildren(html("p", { class: "empty" }, "lg F is drawn here once the fit has begun."));
  const width = holder.clientWidth || 600;
  const height = Math.max(220, Math.min(0.72 * width, 400));
  const [least, most] = extent(entries.map((entry) => entry.lg_penalty));
  const [low, high, last] = [Math.floor(least), Math.floor(most) + 1, Math.max(entries.at(-1).iteration, 1)];
  const x = (iteration) => LEFT + ((width - LEFT - RIGHT) * iteration) / last;
  const y = (penalty) => TOP + ((height - TOP - BOTTOM) * (high - penalty)) / (high - low);
  const text = (left, top, anchor, words) => svg("text", { x: left, y: top, "text-anchor": anchor }, words);

  holder.replaceChildren(svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `lg F by iteration, down to ${rounded(least)}` },
    ticks(low, high, roundStep((high - low) / 3)).flatMap((value) => [
      svg("line", { class: "rule", x1: LEFT, x2: width - RIGHT, y1: y(value), y2: y(value) }),
      text(LEFT - 8, y(value) + 4, "end", rounded(value)),
    ]),
    ticks(0, last, Math.max(1, roundStep(last / 2.5))).map((value) => text(x(value), height - 22, "middle", value)),
    text(LEFT - 8, 12, "end", "lg F"),
    text(x(last / 2), height - 4, "middle", "Iteration"),
    svg("path", { class: "trace", d: pathThrough(entries.map((entry) => [x(entry.iteration), y(entry.lg_penalty)])) }),
    entries.includes(marked) && svg("circle", { class: "cursor", r: 5, cx: x(marked.iteration), cy: y(marked.lg_penalty) }),
  ));
}
