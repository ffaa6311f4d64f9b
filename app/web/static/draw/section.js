// A section to true scale under its ground line, and outlines side by side to choose from.

import { svg } from "../shared/dom.js";
import { rounded } from "../shared/format.js";
import { boundsOf, canvasOf, drawToFit, loop, pathThrough, scaleBar, text, trueScale } from "./frame.js";

const MARGIN = 32;
const MOST_DOTS = 200;
const MOST_CLOUD_POINTS = 20_000;
// Beyond this many sizes of cover, the true ground line would leave the cavity a speck.
const [DEEP, DEEP_FOR_A_SCAN] = [1.5, 0.4];

const heightFor = (width) => Math.max(260, Math.min(0.68 * width, 380));

/** Many points as one path, whose round caps are the dots. */
function cloud(kind, pixels) {
  const stride = Math.ceil(pixels.length / MOST_CLOUD_POINTS);
  const shown = pixels.filter((_, index) => index % stride === 0);
  return svg("path", { class: kind, d: shown.map((pixel) => `${pathThrough([pixel])}h0`).join("") });
}

const key = (width, height, names) => Object.entries(names).map(([kind, name], row) => [
  svg("path", { class: `key-${kind}`, d: `M${width - 104} ${height - 30 + 16 * row}h22` }),
  text(width - 74, height - 26 + 16 * row, "start", name),
]);

/**
 * `outline`, `points`, `dropped`, `wall` and `faults` are lists of [x, y]. `unchecked` marks a refused outline,
 * and `scan` points that have no order. Without an outline, only the points are drawn.
 */
export function drawSection(holder, { outline, ground, points = [], dropped = [], wall, faults = [], unchecked, scan }) {
  const { left, right, bottom: invert, top: crown, size } = boundsOf([...(outline ?? points), ...faults]);
  const far = (scan ? DEEP_FOR_A_SCAN : DEEP) * size;
  const level = ground - crown > far ? crown + size / 4 : Math.max(ground, invert - far);
  const [bottom, top] = [Math.min(invert, level) - size / 20, Math.max(crown, level)];
  const cover = ground > crown ? `, cover ${rounded(ground - crown, 4)}` : "";
  const caption = `Ground at y = ${rounded(ground, 6)}${cover}${level === ground ? "" : " (not to scale)"}`;
  const label = `Outline ${rounded(right - left)} wide and ${rounded(crown - invert)} high. ${caption}.`;

  drawToFit(holder, (width) => {
    const height = heightFor(width);
    const scale = Math.min((width - 2 * MARGIN) / (right - left || size), (height - 2 * MARGIN) / (top - bottom));
    const pixel = ([x, y]) => [width / 2 + (x - (left + right) / 2) * scale, MARGIN + (top - y) * scale];
    const circle = (kind, r) => (point) => svg("circle", { class: kind, r, cx: pixel(point)[0], cy: pixel(point)[1] });
    const surface = pixel([left, level])[1];
    const few = !scan && points.length <= MOST_DOTS;
    return canvasOf(
      width, height, label,
      svg("rect", { class: "soil", y: surface, width, height: height - surface }),
      svg("line", { class: level === ground ? "ground" : "ground far", x2: width, y1: surface, y2: surface }),
      outline && loop(unchecked ? "outline unchecked" : "outline", outline.map(pixel)),
      wall && loop("wall", wall.map(pixel)),
      few ? points.map(circle("point", width < 400 ? 1.4 : 2.2)) : (scan || !outline) && cloud("cloud", points.map(pixel)),
      dropped.length > 0 && [cloud("dropped", dropped.map(pixel)), key(width, height, { cloud: "Kept", dropped: "Dropped" })],
      faults.map(circle("fault", 11)),
      text(4, surface - 8, "start", caption),
      scaleBar(width, height, scale),
      wall && key(width, height, { outline: "Outline", wall: "Best wall" }),
    );
  });
}

/** A file's outlines where the file has them. A click on one, or inside it, calls `choose(choice)`. */
export function drawChoices(holder, choices, choose) {
  const bounds = boundsOf(choices.flatMap((choice) => choice.points));
  // The smaller ones lie on top, so that each can be reached.
  const stacked = choices.toSorted((one, other) => boundsOf(other.points).size - boundsOf(one.points).size);
  drawToFit(holder, (width) => {
    const height = Math.min(heightFor(width), 260);
    const pixel = trueScale(bounds, width, height, 12);
    return canvasOf(width, height, "The file's outlines", stacked.map((choice) => svg(
      "g",
      { class: "choice", "data-index": choice.index, click: () => choose(choice) },
      svg("title", {}, `${choice.index}: ${choice.label}`),
      loop(null, choice.points.map(pixel)),
    )));
  });
}

/** `scattered` points have no order. */
export function thumbnail(points, scattered) {
  const [width, height] = [96, 60];
  const pixels = points.map(trueScale(boundsOf(points), width, height, 4));
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, "aria-hidden": true }, scattered ? cloud("cloud", pixels) : loop("outline thin", pixels));
}
