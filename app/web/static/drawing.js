// A section to true scale under its ground line.

import { svg } from "./dom.js";
import { rounded, roundStep } from "./format.js";

const MARGIN = 36;
const MOST_DOTS = 200;
// Beyond this many sizes of cover, the true ground line would leave the cavity a speck.
const DEEP = 3;

export function extent(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

export const pathThrough = (pixels) => `M${pixels.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;

/** `outline`, `points`, `wall` and `faults` are lists of [x, y]. `unchecked` marks a refused outline. */
export function drawSection(holder, { outline, ground, points = [], wall, faults = [], unchecked }) {
  const width = holder.clientWidth || 600;
  const height = Math.max(280, Math.min(0.72 * width, 480));
  const [left, right] = extent([...outline, ...faults].map(([x]) => x));
  const [invert, crown] = extent([...outline, ...faults].map(([, y]) => y));
  const size = Math.max(right - left, crown - invert) || 1;
  const level = Math.min(Math.max(ground, invert - DEEP * size), ground - crown > DEEP * size ? crown + size / 2 : Infinity);
  const [bottom, top] = [Math.min(invert, level) - size / 10, Math.max(crown, level)];
  const scale = Math.min((width - 2 * MARGIN) / (right - left || size), (height - 2 * MARGIN) / (top - bottom));
  const pixel = ([x, y]) => [width / 2 + (x - (left + right) / 2) * scale, MARGIN + (top - y) * scale];
  const circle = (kind, r) => (point) => svg("circle", { class: kind, r, cx: pixel(point)[0], cy: pixel(point)[1] });
  const loop = (kind, line) => svg("path", { class: kind, d: `${pathThrough(line.map(pixel))}Z` });

  const surface = pixel([left, level])[1];
  const cover = ground > crown ? `, cover ${rounded(ground - crown, 4)}` : "";
  const caption = `Ground at y = ${rounded(ground, 6)}${cover}${level === ground ? "" : " (not to scale)"}`;
  const bar = roundStep(width / 5 / scale);
  const label = `Outline ${rounded(right - left)} wide and ${rounded(crown - invert)} high. ${caption}.`;
  holder.replaceChildren(svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    svg("rect", { class: "soil", y: surface, width, height: height - surface }),
    svg("line", { class: level === ground ? "ground" : "ground far", x2: width, y1: surface, y2: surface }),
    loop(unchecked ? "outline unchecked" : "outline", outline),
    wall && loop("wall", wall),
    points.length <= MOST_DOTS && points.map(circle("point", width < 400 ? 1.4 : 2.2)),
    faults.map(circle("fault", 11)),
    svg("text", { x: 4, y: surface - 8 }, caption),
    svg("line", { class: "scale", x1: 12, x2: 12 + bar * scale, y1: height - 14, y2: height - 14 }),
    svg("text", { x: 18 + bar * scale, y: height - 10 }, rounded(bar)),
    wall && [["outline", "Outline"], ["wall", "Best wall"]].map(([kind, name], row) => [
      svg("line", { class: `key-${kind}`, x1: width - 94, x2: width - 72, y1: height - 30 + 16 * row, y2: height - 30 + 16 * row }),
      svg("text", { x: width - 66, y: height - 26 + 16 * row }, name),
    ]),
  ));
}
