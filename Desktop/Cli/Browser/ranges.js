/**
 * Where a value lies along an axis: plotly.js counts a logarithmic one in decades.
 * @param {AxisData} axis
 * @param {number} value
 */
export function placeOf(axis, value) {
  return axis.log ? Math.log10(value) : value;
}

/**
 * @param {AxisData} axis
 * @param {number} place
 */
export function valueAt(axis, place) {
  return axis.log ? 10 ** place : place;
}

/**
 * @param {AxisData} axis
 * @param {Span} span
 * @param {number} factor
 * @returns {Span}
 */
export function scaledSpan(axis, [from, to], factor) {
  return [placeOf(axis, valueAt(axis, from) * factor), placeOf(axis, valueAt(axis, to) * factor)];
}

/**
 * From the least to the greatest; never empty.
 * @param {number[]} places
 * @returns {Span}
 */
export function spanOf(places) {
  const finite = places.filter(Number.isFinite);
  const least = finite.reduce((one, other) => Math.min(one, other), finite[0] ?? 0);
  const greatest = finite.reduce((one, other) => Math.max(one, other), least);
  const room = least < greatest ? 0 : Math.abs(least) / 100 || 1;
  return [least - room, greatest + room];
}

/**
 * @param {Span} span
 * @param {number} factor
 * @returns {Span}
 */
export function stretched([from, to], factor, centre = (from + to) / 2) {
  const half = ((to - from) * factor) / 2;
  return [centre - half, centre + half];
}

/**
 * Moves a span into the bounds. Null if it would fill them.
 * @param {Span} span
 * @param {Span} bounds
 * @returns {Span | null}
 */
export function confined([from, to], [least, greatest]) {
  const shift = Math.max(0, least - from) - Math.max(0, to - greatest);
  return to - from < greatest - least ? [from + shift, to + shift] : null;
}

/**
 * @param {Span} span
 * @param {number} place
 */
export function isWithin([from, to], place) {
  return place >= from && place <= to;
}

/**
 * The index of the nearest of some values; -1 if there are none.
 * @param {number[]} values
 * @param {number} wanted
 */
export function nearestIndex(values, wanted) {
  let best = values.length - 1;
  for (const [index, value] of values.entries()) {
    best = Math.abs(value - wanted) < Math.abs(values[best] - wanted) ? index : best;
  }
  return best;
}
