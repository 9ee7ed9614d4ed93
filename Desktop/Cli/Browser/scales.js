import { element } from "./dom.js";

const SHARE = 0;

/**
 * For each plain unit, what the reader may choose, with its factor. A share is of each curve's own whole.
 * @type {Record<string, Record<string, number>>}
 */
const CHOICES = {
  s: { s: 1, ms: 1e3, µs: 1e6 },
  V: { V: 1, mV: 1e3, "% of nominal": SHARE },
  A: { A: 1, mA: 1e3, "% of limit": SHARE },
  J: { J: 1, mJ: 1e3 },
  S: { S: 1, mS: 1e3 },
  Hz: { Hz: 1, kHz: 1e-3, "rad/s": 2 * Math.PI },
  degrees: { degrees: 1, rad: Math.PI / 180 },
};

/** @type {Map<string, string>} */
const chosen = new Map();

/** Fires "change" when any unit is chosen anew. A choice holds for the whole page. */
export const unitChoices = new EventTarget();

/** @param {string} plain */
export function unitOf(plain) {
  return chosen.get(plain) ?? plain;
}

/** @param {AxisData} axis */
export function titleOf(axis) {
  return axis.unit ? `${axis.name} (${unitOf(axis.unit)})` : axis.name;
}

/**
 * @param {string} plain
 * @param {number} whole
 */
export function factorOf(plain, whole = 100) {
  const factor = CHOICES[plain]?.[unitOf(plain)] ?? 1;
  return factor === SHARE ? 100 / whole : factor;
}

/**
 * A value that is already in the chosen unit, as text that does not break.
 * @param {number} value
 * @param {string} plain
 */
export function withUnit(value, plain, digits = 5) {
  return `${Number(value.toPrecision(digits))}\u00a0${unitOf(plain).split(" ")[0]}`.trim().replace(/^-/, "\u2212");
}

/**
 * Empty for a unit without alternatives.
 * @param {string} plain
 */
export function unitSelects(plain) {
  if (!(plain in CHOICES)) {
    return [];
  }
  const options = Object.keys(CHOICES[plain]).map((name) => new Option(name));
  const select = element("select", { ariaLabel: `Unit in place of ${plain}` }, ...options);
  select.value = unitOf(plain);
  select.onchange = () => {
    chosen.set(plain, select.value);
    unitChoices.dispatchEvent(new Event("change"));
  };
  unitChoices.addEventListener("change", () => {
    select.value = unitOf(plain);
  });
  return [select];
}
