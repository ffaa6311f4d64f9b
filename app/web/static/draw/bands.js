// The coloured bands of a contour plot. Cool colours are compression or downwards, and warm ones the opposite.

import { multiplesBetween, roundStep } from "./frame.js";

const COOL = [[255, 255, 217], [199, 233, 180], [101, 195, 191], [29, 145, 192], [34, 94, 168], [28, 44, 128]];
const WARM = [[254, 226, 200], [253, 174, 120], [240, 104, 64], [196, 42, 42], [128, 0, 38]];
const SAFE = [[255, 226, 122], [199, 233, 180], [160, 212, 205], [224, 238, 246]];
const MOST_BANDS = 18;
// This share of the values lies beyond each end of the scale, so that a corner cannot swamp it.
const BEYOND = 0.015;
const FACTOR_LEVELS = [0.5, 0.75, 1, 1.25, 1.5, 2, 3, 5];

function shade(ramp, share) {
  const position = share * (ramp.length - 1);
  const index = Math.min(Math.floor(position), ramp.length - 2);
  return ramp[index].map((start, channel) => Math.round(start + (position - index) * (ramp[index + 1][channel] - start)));
}

/** A colour under the first level, between each two, and over the last. They deepen away from `pivot`. */
function banded(levels, pivot, under, over) {
  const below = levels.filter((level) => level <= pivot).length + (levels.at(-1) < pivot ? 1 : 0);
  const deepest = Math.max(below, levels.length + 1 - below, 2) - 1;
  const colours = Array.from({ length: levels.length + 1 }, (_, band) =>
    (band < below ? shade(under, (below - 1 - band) / deepest) : shade(over, (band - below) / deepest)));
  return { levels, colours };
}

function usualRange(values) {
  const sorted = Float64Array.from(values.filter((value) => value !== null)).sort();
  return [BEYOND, 1 - BEYOND].map((share) => sorted[Math.floor(share * sorted.length)]);
}

/** The first `gridCount` values are spread evenly over the ground, and the others crowd by the wall. */
export function bandsFor(values, gridCount) {
  const [[least, most], [gridLow, gridHigh]] = [usualRange(values), usualRange(values.slice(0, gridCount))];
  // A thin roof is stressed far beyond the rest of the ground, which would be left in one colour.
  const [low, high] = [Math.max(least, 2 * gridLow - gridHigh), Math.min(most, 2 * gridHigh - gridLow)];
  const step = roundStep((2.5 * (high - low || Math.abs(low) || 1)) / MOST_BANDS);
  return banded(multiplesBetween(low - step / 2, high + step / 2, step), 0, COOL, WARM);
}

/** Below a factor of 1 the ground is overstressed, which is warm. */
export const factorBands = () => banded(FACTOR_LEVELS, 1, WARM.slice(1), SAFE);
