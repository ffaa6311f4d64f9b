// Sample sections in metres, as job requests.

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

export const EXAMPLES = [
  { name: "Ellipse", profile: { points: ellipse } },
  {
    name: "Horseshoe",
    profile: { points: [[-4, 0], [4, 0], [5, 4], [-5, 4]], bulges: [0.2, 0.1231, 1, 0.1231], cover: 6 },
  },
  { name: "D-shape", profile: { points: [[-4, 0], [4, 0], [4, 3], [-4, 3]], bulges: [0, 0, 1, 0], cover: 8 } },
  { name: "Box", profile: { points: [[-5, 0], [5, 0], [5, 6], [-5, 6]], cover: 4 } },
  { name: "Over-break", profile: { points: [[-5, 0], [5, 0], ...blastedArch], cover: 7 } },
];
