// The site round the previewed outline: where a new part of it starts, and its neighbours' outlines.

import { boundsOf } from "../draw/frame.js";
import { previewOutline } from "../shared/api.js";

const short = (value) => Number(value.toPrecision(2));

/** Values that put a new item where the preview shows it, beyond the `count` before it. `outline` is the main one. */
export function startingValues(path, count, outline) {
  const { left, right, size } = boundsOf(outline);
  const at = (sizes) => Number(((left + right) / 2 + sizes * size).toFixed(Math.max(0, 1 - Math.ceil(Math.log10(size)))));
  return {
    "analysis/water": { depth: short(size / 3) },
    "analysis/neighbours": { offset: [short(2 * (count + 1) * (right - left)), 0], stage: count + 2 },
    "analysis/surface_loads": { start: at(-2 - 2.5 * count), end: at(-2.5 * count), pressure: 50 },
    "analysis/buildings": { start: at(0.5 + 3 * count), end: at(3 + 3 * count), height: short(1.5 * size) },
  }[path];
}

/** A profile of its own is resolved under a ground of its own, since its offset may be what puts it below the site's. */
async function outlineOf({ profile, offset: [dx, dy] = [0, 0] }, main, signal) {
  const own = profile ? await previewOutline(profile.axis_depth ? profile : { ...profile, cover: 1 }, signal) : main;
  const rise = profile?.axis_depth ? main.ground_level - own.ground_level : 0;
  return own.points.map(([x, y]) => [x + dx, y + dy + rise]);
}

/** `main` is the service's preview of the main outline. A neighbour that is still being typed is left out. */
export async function neighboursOf(analysis, main, signal) {
  const drawn = (analysis?.neighbours ?? []).map(async (neighbour, index) =>
    ({ name: neighbour.name ?? `Neighbour ${index + 1}`, outline: await outlineOf(neighbour, main, signal) }));
  const outcomes = await Promise.allSettled(drawn);
  signal.throwIfAborted();
  return outcomes.flatMap(({ value }) => value ?? []);
}
