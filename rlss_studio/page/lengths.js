/** Lengths as people write them. */

const INCH = 0.0254;
const FOOT = 12 * INCH;
/** @type {[RegExp, number][]} */
const UNITS = [
  [/^(mm|millimet(er|re)s?)$/, 0.001],
  [/^(cm|centimet(er|re)s?)$/, 0.01],
  [/^(m|met(er|re)s?)$/, 1],
  [/^("|in|inch|inches)$/, INCH],
  [/^('|ft|foot|feet)$/, FOOT],
];
// A number with no unit that is too large for metres or feet is in the next smaller unit.
const MOST_METRES = 30;

/**
 * The metres in `3.2`, `3,2 m`, `320 cm`, `10'6"` or `10 ft 6 1/2 in`, or NaN.
 * @param {string} text @param {State["units"]} units
 * @param {number} mostFeet A bare number above this is in inches.
 */
export function parseLength(text, units, mostFeet = 60) {
  const clean = text.toLowerCase().replace(/[’′]/g, "'").replace(/[”″]|''/g, '"').replace(/(\d),(?=\d{3}(?!\d) ?mm)/, "$1").replace(/^(\s*\d+)-(?=\d+(?![\d/]))/, units === "imperial" ? "$1'" : "$&");
  const part = /\s*-?\s*(?:(?:(\d+)\s+)?(\d+)\/(\d+)|(\d*[.,]?\d+))\s*([a-z]+|['"])?\.?\s*/y;
  let total = 0;
  let last = 0;
  if (!/^\s*[\d.,]/.test(clean)) return NaN;
  while (part.lastIndex < clean.length) {
    const found = part.exec(clean);
    if (!found) return NaN;
    if (!found[5] && part.lastIndex < clean.length) return NaN;
    const [, whole, above, below, decimal, name] = found;
    const number = decimal ? Number(decimal.replace(",", ".")) : Number(whole ?? 0) + Number(above) / Number(below);
    const large = units === "metric" ? (number > MOST_METRES ? (number > 100 * MOST_METRES ? 0.001 : 0.01) : 1) : number > mostFeet ? INCH : FOOT;
    const bare = last === FOOT ? INCH : last === 1 ? 0.01 : last ? NaN : large;
    last = name ? (UNITS.find(([pattern]) => pattern.test(name))?.[1] ?? NaN) : bare;
    total += number * last;
  }
  return Number.isFinite(total) ? Math.round(total * 1e4) / 1e4 : NaN;
}

/** @param {number} metres @param {State["units"]} units */
export function formatLength(metres, units) {
  if (units === "metric") return `${metres.toFixed(2)} m`;
  const inches = Math.round((2 * metres) / INCH) / 2;
  return inches < 12 ? `${inches}"` : `${Math.floor(inches / 12)}' ${inches % 12}"`;
}

/** A message with its lengths in the user's units. @param {string} text @param {State["units"]} units */
export const inUnits = (text, units) =>
  units === "metric" ? text : text.replace(/(\d+(?:\.\d+)?) m\b(²?)/g, (_, metres, isArea) => (isArea ? formatArea : formatLength)(Number(metres), units));

/** @param {number} area @param {State["units"]} units */
export const formatArea = (area, units) => (units === "metric" ? `${area.toFixed(1)} m²` : `${Math.round(area / FOOT ** 2)} sq ft`);

/** What a drawn length is rounded to. @param {State["units"]} units */
export const gridStep = (units) => (units === "metric" ? 0.05 : INCH);
