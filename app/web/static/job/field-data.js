// Fetches what the page draws of an analysis: the wall, the surface, and the ground on a mesh.

import { boundsOf, zip } from "../draw/frame.js";
import { meshAround } from "../draw/mesh.js";
import { call, jobPath } from "../shared/api.js";

const WALL_POINTS = 480;
const SURFACE_POINTS = 241;
// The trough is drawn this many times the invert's depth to each side.
const TROUGH_REACH = 2.5;

export const fetchAnswers = ({ id }, signal) => call(`${jobPath(id)}/answers`, { signal });

export async function fetchFields({ id, result }, signal) {
  const [path, ground] = [`${jobPath(id)}/field`, result.map.origin[1]];
  const wall = await call(`${path}/wall?points=${WALL_POINTS}`, { signal });
  const outline = zip(wall.x, wall.y);
  const mesh = meshAround(outline.filter((_, index) => index % 2 === 0), ground);
  const { left, right, bottom } = boundsOf(outline);
  const [middle, reach] = [(left + right) / 2, Math.max(TROUGH_REACH * (ground - bottom), right - left)];
  const span = new URLSearchParams({ x_min: middle - reach, x_max: middle + reach, points: SURFACE_POINTS });
  // One after another, these reach the one process that has solved the job already.
  const surface = await call(`${path}/surface?${span}`, { signal });
  const field = await call(path, { json: { points: mesh.points }, signal });
  return { wall, surface, field, mesh, outline, ground };
}
