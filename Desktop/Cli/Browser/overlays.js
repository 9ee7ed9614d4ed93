import { placeOf } from "./ranges.js";
import { factorOf } from "./scales.js";

const TRIP_COLOUR = "#c5362c";
const LIMIT_COLOUR = "#9a6a00";

// Labels nearer to each other than these shares of the plot would overlap.
const LABEL_HEIGHT = 0.07;
const LABEL_WIDTH = 0.04;

/**
 * One line for each level of the shown curves. Where curves differ in a level, each line takes its curve's colour and name.
 * @param {ChartData} chart
 * @param {PlotOwner} owner
 * @returns {LevelLine[]}
 */
export function levelLines(chart, owner) {
  const lines = chart.levels
    .filter((level) => owner.shows(level.key))
    .map((level) => {
      const trace = chart.traces.find((each) => (each.key ?? null) === level.key) ?? chart.traces[0];
      return { ...level, value: Number((level.value * factorOf(chart.y.unit, trace?.whole)).toPrecision(6)), colour: trace?.colour };
    });
  return lines
    .filter((line, index) => lines.findIndex((other) => other.label === line.label && other.value === line.value) === index)
    .map((line) => {
      const differs = line.key !== null && lines.some((other) => other.label === line.label && other.value !== line.value);
      const others = lines.filter((other) => other.label === line.label && other.value === line.value).length - 1;
      return differs
        ? { ...line, caption: `${line.label} of ${owner.nameOf(line.key ?? undefined)}${others > 0 ? ` and ${others} more` : ""}` }
        : { ...line, caption: line.label, colour: line.trip ? TRIP_COLOUR : LIMIT_COLOUR };
    });
}

/** The lines and labels that lie over a plot's curves, all in the chosen units. */
export class Overlays {
  /** @type {Partial<Plotly.Shape>[]} */
  shapes = [];

  /** @type {Partial<Plotly.Annotations>[]} */
  annotations = [];

  /**
   * @param {LevelLine[]} lines
   * @param {Span} span
   */
  addLevels(lines, [from, to]) {
    let labelled = -Infinity;
    for (const { value, caption, colour } of lines.toSorted((one, other) => one.value - other.value)) {
      const line = { color: colour, width: 1, dash: /** @type {const} */ ("dash") };
      this.shapes.push({ type: "line", xref: "paper", x0: 0, x1: 1, y0: value, y1: value, line });
      if (value - labelled > LABEL_HEIGHT * (to - from)) {
        const yanchor = to - value < LABEL_HEIGHT * (to - from) ? "top" : "bottom";
        this.#label(caption, colour, { xref: "paper", x: 0, xanchor: "left", y: value, yanchor, bgcolor: "#ffffffb0" });
        labelled = value;
      }
    }
  }

  /**
   * @param {AxisData} axis
   * @param {{ at: number, label: string }[]} marks
   * @param {Span} span
   */
  addMarks(axis, marks, [from, to]) {
    let labelled = -Infinity;
    for (const { at, label } of marks.toSorted((one, other) => one.at - other.at)) {
      const x = placeOf(axis, at);
      this.#upright(at, { color: "#8a93a0", width: 1, dash: "dot" });
      if (x - labelled > LABEL_WIDTH * (to - from)) {
        this.#label(label, "#4a5361", { x, xanchor: "right", yref: "paper", y: 0, yanchor: "bottom", textangle: "-90" });
        labelled = x;
      }
    }
  }

  /**
   * @param {AxisData} axis
   * @param {number} at
   * @param {string} name
   */
  addCursor(axis, at, name) {
    this.#upright(at, { color: "#1d2430", width: 1 });
    this.#label(name, "#fff", { x: placeOf(axis, at), yref: "paper", y: 1, yanchor: "top", bgcolor: "#1d2430" });
  }

  /**
   * @param {number} at
   * @param {Partial<Plotly.ShapeLine>} line
   */
  #upright(at, line) {
    this.shapes.push({ type: "line", x0: at, x1: at, yref: "paper", y0: 0, y1: 1, line });
  }

  /**
   * @param {string} text
   * @param {string} color
   * @param {Partial<Plotly.Annotations>} place
   */
  #label(text, color, place) {
    // plotly.js reads markup in a label, and a name must stay text.
    const plain = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    this.annotations.push({ text: plain, showarrow: false, font: { size: 11, color }, ...place });
  }
}
