// The diagrams beside the contours: hoop stress, the surface, and the lining's forces or the deformed shape.

import { drawChart } from "../draw/chart.js";
import { boundsOf, zip } from "../draw/frame.js";
import { drawDeformed, drawForce } from "../draw/ring.js";
import { html } from "../shared/dom.js";
import { MOVEMENT_UNITS } from "../shared/format.js";

const HEIGHT = 215;
const SIDES = { Invert: [0, -1], Right: [1, 0], Crown: [0, 1], Left: [-1, 0] };

/** Where the wall passes below, beside and above its middle, as [index, name]. */
function sidesOf(points) {
  const { left, right, bottom, top } = boundsOf(points);
  const offsets = points.map(([x, y]) => [x - (left + right) / 2, y - (bottom + top) / 2]);
  return Object.entries(SIDES).map(([name, [across, up]]) => {
    const cosines = offsets.map(([x, y]) => (x * across + y * up) / Math.hypot(x, y));
    return [cosines.indexOf(Math.max(...cosines)), name];
  });
}

function drawHoop(holder, { max_compression, max_tension, sharp_corners }, wall) {
  drawChart(holder, {
    label: "Hoop stress along the wall",
    yLabel: "Hoop stress, kPa",
    xLabel: sharp_corners ? "Along the wall. Spikes are sharp corners." : "Along the wall",
    series: [{ kind: "first", points: [...wall.hoop.entries()] }],
    xRange: [0, wall.hoop.length - 1],
    xTicks: sidesOf(zip(wall.x, wall.y)),
    yRange: [max_compression?.value ?? 0, max_tension?.value ?? 0],
    level: 0,
    height: HEIGHT,
  });
}

function drawTrough(holder, { unit }, wall, surface) {
  const [small, factor] = MOVEMENT_UNITS[unit];
  const { left, right } = boundsOf(zip(wall.x, wall.y));
  const x = surface.x.map((each) => each - (left + right) / 2);
  const curve = (values, kind, name) => ({ kind, name, points: zip(x, values.map((value) => factor * value)) });
  drawChart(holder, {
    label: "Movement of the surface. Up is positive.",
    yLabel: `Surface, ${small} up`,
    xLabel: `From the centre line, ${unit}`,
    series: surface.peck_uy ? [curve(surface.uy, "first", "Elastic"), curve(surface.peck_uy, "second", "Peck")] : [curve(surface.uy, "first")],
    xRange: [x[0], x.at(-1)],
    band: [(left - right) / 2, (right - left) / 2],
    level: 0,
    height: HEIGHT,
  });
}

export function drawDiagrams(holder, analysis, { wall, surface }) {
  const { lining, peck } = analysis;
  const panels = Array.from({ length: lining ? 4 : 3 }, () => html("div"));
  holder.classList.toggle("three", !lining);
  holder.replaceChildren(...panels);
  // With volume loss the trough is the answer, so it comes first.
  drawHoop(panels[peck ? 1 : 0], analysis, wall);
  drawTrough(panels[peck ? 0 : 1], analysis, wall, surface);
  if (!lining) return drawDeformed(panels[2], wall, HEIGHT);
  const height = 1.15 * HEIGHT;
  drawForce(panels[2], wall, wall.thrust, [lining.min_thrust, lining.max_thrust], { title: "Thrust, kN/m", caption: "Compression is drawn outwards", height });
  drawForce(panels[3], wall, wall.moment, [lining.min_moment, lining.max_moment], { title: "Moment, kNm/m", caption: "Drawn on the face that it stretches", height });
}
