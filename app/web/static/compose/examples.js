// Sample sections in metres, as job requests, each in ground that suits it.

const round = (value) => Number(value.toFixed(4));
const sample = (count, point) => Array.from({ length: count }, (_, index) => point(index).map(round));

const ellipse = sample(30, (index) => {
  const angle = Math.PI * (index / 29 - 0.5);
  return [3 * Math.cos(angle), 2 * Math.sin(angle) - 5];
});

// A blasted arch: the design radius plus ripples, and one pocket in the right shoulder.
const blastedArch = sample(61, (index) => {
  const angle = (Math.PI * index) / 60;
  const pocket = 0.7 * Math.exp(-(((angle - 1) / 0.22) ** 2));
  const radius = 5 + pocket + 0.08 * Math.sin(9 * angle) + 0.04 * Math.sin(17 * angle);
  return [radius * Math.cos(angle), 2 + radius * Math.sin(angle)];
});

const ground = (unit_weight, k0, youngs_modulus, poisson_ratio, strength) => ({ unit_weight, k0, youngs_modulus, poisson_ratio, strength });
const concrete = (thickness, relaxation) => ({ thickness, youngs_modulus: 30e6, poisson_ratio: 0.2, unit_weight: 25, relaxation });

/** What an example offers to a kind of analysis that is not its own. */
export const SPARE_VALUES = { analysis: { lining: concrete(0.3, 0.3), volume_loss: { percent: 1 } } };

export const EXAMPLES = [
  {
    name: "Ellipse",
    profile: { points: ellipse },
    analysis: { ground: ground(19, 0.7, 40_000, 0.35), volume_loss: { percent: 1, ovalisation: 0.5 } },
  },
  {
    name: "Horseshoe",
    profile: { points: [[-4, 0], [4, 0], [5, 4], [-5, 4]], bulges: [0.2, 0.1231, 1, 0.1231], cover: 6, fillet: 1 },
    analysis: { ground: ground(20, 0.5, 100_000, 0.3), lining: concrete(0.3, 0.3) },
  },
  {
    name: "D-shape",
    profile: { points: [[-4, 0], [4, 0], [4, 3], [-4, 3]], bulges: [0, 0, 1, 0], cover: 8, fillet: 0.6 },
    analysis: { ground: ground(24, 0.6, 2_000_000, 0.25, { cohesion: 500, friction_angle: 38 }) },
  },
  {
    name: "Box",
    profile: { points: [[-5, 0], [5, 0], [5, 6], [-5, 6]], cover: 4, fillet: 0.5 },
    analysis: { ground: ground(19, 0.5, 60_000, 0.3), lining: concrete(0.7, 0) },
  },
  {
    name: "Over-break",
    profile: { points: [[-5, 0], [5, 0], ...blastedArch], cover: 7, fillet: 0.5 },
    analysis: { ground: ground(26, 1, 10_000_000, 0.25) },
  },
];
