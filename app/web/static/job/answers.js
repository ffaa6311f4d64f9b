// The engineer's answers from an analysis's summary.

import { tiles } from "../shared/dom.js";
import { counted, MOVEMENT_UNITS, place, rounded } from "../shared/format.js";

const larger = (one, other) => (Math.abs(one.value) >= Math.abs(other.value) ? one : other);

/** A peak is shown to three digits, so it is never said to be surer than half of the last. */
function doubtOf(peak, { uncertainty }) {
  const halfADigit = 5 * 10 ** (Math.floor(Math.log10(Math.abs(peak?.value ?? 0))) - 3);
  return `±\u00a0${rounded(Math.max(uncertainty, halfADigit), 2)}\u00a0kPa`;
}

function surfaceAnswers({ trough, peck, datum_distance, unit }) {
  const [small, factor] = MOVEMENT_UNITS[unit];
  const slope = Math.abs(trough.max_slope.value);
  const strain = `strain ${rounded(100 * trough.max_strain.value, 2)}%`;
  const heaves = (trough.max_heave?.value ?? 0) > (trough.max_settlement?.value ?? 0);
  const peak = heaves ? trough.max_heave : trough.max_settlement;
  return [
    {
      label: heaves ? "Surface heave" : "Settlement",
      value: rounded(factor * (peak?.value ?? 0)),
      unit: small,
      detail: peck ? `Elastic. Slope 1 in ${rounded(1 / slope)}, ${strain}` : `Depends on the datum, ${rounded(datum_distance)} ${unit} to each side`,
    },
    peck && {
      label: "Peck's settlement",
      value: rounded(factor * peck.max_settlement),
      unit: small,
      detail: `Slope 1 in ${rounded(1 / Math.abs(peck.max_slope))}, i = ${rounded(peck.inflection_distance)} ${unit}`,
    },
  ];
}

export function answers({ analysis, section }) {
  const { closure, contact, lining, strength, sharp_corners } = analysis;
  const [small, factor] = MOVEMENT_UNITS[analysis.unit];
  const peakAnswer = (label, peak, unit, more = "") =>
    (peak ? { label, value: rounded(peak.value), unit, detail: `At ${place(peak.x, peak.y, section.size)}${more}` } : { label, value: "None" });
  const corners = sharp_corners ? `, without ${counted(sharp_corners, "sharp corner")}` : "";
  const moment = lining && larger(lining.min_moment, lining.max_moment);
  const atTheWall = [
    peakAnswer("Hoop compression", analysis.max_compression, doubtOf(analysis.max_compression, analysis), corners),
    peakAnswer("Hoop tension", analysis.max_tension, doubtOf(analysis.max_tension, analysis)),
    contact && {
      label: "Stress across the wall",
      value: `${rounded(contact.min_normal.value)} to ${rounded(contact.max_normal.value)}`,
      unit: "kPa",
      detail: `Shear up to ${rounded(Math.abs(contact.max_shear.value))} kPa`,
    },
    strength && {
      ...peakAnswer("Lowest strength factor", strength.lowest_factor),
      ...(strength.overstressed_percent > 0 && { tone: "failed", detail: `${rounded(strength.overstressed_percent, 2)}% of the wall is overstressed` }),
    },
    lining && peakAnswer("Heaviest thrust", larger(lining.min_thrust, lining.max_thrust), "kN/m"),
    lining && peakAnswer("Largest moment", moment, "kNm/m", `, stretching the ${moment.value > 0 ? "inner" : "outer"} face`),
    { label: "Vertical closure", value: rounded(factor * closure.vertical), unit: small, detail: `Horizontal ${rounded(factor * closure.horizontal)} ${small}` },
  ];
  const atTheSurface = surfaceAnswers(analysis);
  return tiles("Answers", analysis.peck ? [...atTheSurface, ...atTheWall] : [...atTheWall, ...atTheSurface]);
}
