import { element } from "./dom.js";
import { nearestIndex } from "./ranges.js";
import { factorOf, withUnit } from "./scales.js";

export const CURSOR_NAMES = ["A", "B"];

/**
 * Table rows with each shown curve's nearest point to each cursor, and the difference between two.
 * @param {ChartData} chart
 * @param {PlotOwner} owner
 * @param {number[]} cursors
 */
export function readoutRows(chart, owner, cursors) {
  if (cursors.length === 0) {
    return [];
  }
  const heads = ["", ...(cursors.length > 1 ? [...CURSOR_NAMES, "B − A"] : [CURSOR_NAMES[0]])];
  const curves = chart.traces
    .filter((trace) => owner.shows(trace.key))
    .map((trace) => {
      const values = cursors.map((at) => trace.y[nearestIndex(trace.x, at)] ?? Number.NaN);
      return rowOf(owner.nameOf(trace.key) || chart.y.name, values, chart.y.unit, trace.whole);
    });
  return [element("tr", {}, ...heads.map((head) => element("th", {}, head))), rowOf(chart.x.name, cursors, chart.x.unit), ...curves];
}

/**
 * @param {string} name
 * @param {number[]} values
 * @param {string} unit
 * @param {number} [whole]
 */
function rowOf(name, values, unit, whole) {
  const cells = (values.length > 1 ? [...values, values[1] - values[0]] : values).map((value) =>
    element("td", { className: "n" }, Number.isNaN(value) ? "–" : withUnit(value * factorOf(unit, whole), unit)),
  );
  return element("tr", {}, element("td", {}, name), ...cells);
}
