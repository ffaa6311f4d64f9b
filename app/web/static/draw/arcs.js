// The rough shape of an outline that the service refused, and so did not resolve.

const STEPS = 24;

/** The points, with each edge that has a DXF bulge replaced by its arc. */
export function withArcs(points, bulges) {
  return points.flatMap(([x, y], index) => {
    const bulge = bulges?.[index];
    if (!bulge) return [[x, y]];
    const [nextX, nextY] = points[(index + 1) % points.length];
    const [dx, dy, half] = [nextX - x, nextY - y, 2 * Math.atan(bulge)];
    return Array.from({ length: STEPS }, (_, step) => {
      // The chord to a point part of the way round is the whole chord, shortened and turned.
      const part = (half * step) / STEPS;
      const [length, cos, sin] = [Math.sin(part) / Math.sin(half), Math.cos(part - half), Math.sin(part - half)];
      return [x + length * (dx * cos - dy * sin), y + length * (dx * sin + dy * cos)];
    });
  });
}
