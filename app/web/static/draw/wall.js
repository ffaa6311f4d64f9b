// The wall of a map in its wire form, for snapshots, which the service cannot transform.

/** Points z(α·exp(iθ)), where term k is i·(b·α^2k·exp(ikθ) − conj(b)·exp(−ikθ)). */
export function wallOf({ alpha, c0, origin: [x0, y0], b }) {
  // Under thin cover the whole invert lies within about 1 − α of θ = 0.
  const count = Math.min(Math.max(360, 8 * b.re.length, Math.ceil(100 / (1 - alpha))), 6000);
  return Array.from({ length: count }, (_, index) => {
    const theta = (2 * Math.PI * index) / count;
    const gap = 1 - 2 * alpha * Math.cos(theta) + alpha ** 2;
    let x = x0 - (2 * c0 * alpha * Math.sin(theta)) / gap;
    let y = y0 + (c0 * (1 - alpha ** 2)) / gap;
    b.re.forEach((re, term) => {
      const k = term + 1;
      const [cos, sin, fade] = [Math.cos(k * theta), Math.sin(k * theta), alpha ** (2 * k)];
      x -= (1 + fade) * (re * sin + b.im[term] * cos);
      y -= (1 - fade) * (re * cos - b.im[term] * sin);
    });
    return [x, y];
  });
}
