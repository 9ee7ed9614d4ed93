import { element, find } from "./dom.js";
import { levelLines, Overlays } from "./overlays.js";
import { confined, isWithin, nearestIndex, placeOf, scaledSpan, spanOf, stretched, valueAt } from "./ranges.js";
import { CURSOR_NAMES, readoutRows } from "./readout.js";
import { factorOf, titleOf, unitChoices, withUnit } from "./scales.js";

const MARGINS = { l: 58, r: 14, t: 6, b: 40 };
const AXIS_LOOK = { gridcolor: "#e6e9ee", linecolor: "#969ca6", mirror: true, zeroline: false };

// A level joins the picture if it lies within the curves' own span, stretched by this.
const NEAR_STRETCH = 2;
const CLICK_PIXELS = 8;

/** One chart in a figure, with its note of unseen levels and its cursors' readout. */
export class Plot {
  #area = element("div", { className: "plot" });
  #note = element("p", { className: "note" });
  #readout = element("table", { className: "readout" });
  #caption;
  #owner;
  #pressed = false;

  /** @type {PointerEvent | null} The press that the next click ends. */
  #press = null;

  /** @type {Span | null} In the chosen unit; null fits what is in view. */
  #height = null;

  /**
   * @param {HTMLElement} figure
   * @param {ChartData} chart
   * @param {View} view
   * @param {PlotOwner} owner
   */
  constructor(figure, chart, view, owner) {
    this.chart = chart;
    this.view = view;
    this.#owner = owner;
    this.#caption = find(figure, "figcaption", HTMLElement);
    figure.append(this.#area, this.#note, element("div", { className: "table" }, this.#readout));
    view.redraws.push(() => this.draw());
    unitChoices.addEventListener("change", () => this.refit());
    this.#area.onclick = ({ clientX, clientY }) => {
      // The end of a drag is a click too.
      if (this.#press && Math.hypot(clientX - this.#press.clientX, clientY - this.#press.clientY) < CLICK_PIXELS) {
        this.#placeCursor(clientX);
      }
      this.#press = null;
    };
    this.#area.onpointerdown = (event) => {
      this.#press = event;
      this.#pressed = true;
    };
    for (const release of ["pointerup", "pointercancel"]) {
      addEventListener(release, () => {
        this.#pressed = false;
      });
    }
    this.draw().then((drawn) => drawn.on("plotly_relayout", (change) => this.#followDrag(change)));
  }

  /** @param {ChartData} chart Newer data. They wait while the user drags. */
  update(chart) {
    this.chart = chart;
    if (!this.#pressed) {
      this.draw();
    }
  }

  refit() {
    this.#height = null;
    this.draw();
  }

  /** @param {number} factor Below 1 zooms in: on the cursors, if they are in view. */
  zoom(factor) {
    const cursors = this.view.cursors.map((at) => placeOf(this.chart.x, at)).filter((place) => isWithin(this.#width(), place));
    const centre = cursors.length > 0 ? (cursors[0] + cursors[cursors.length - 1]) / 2 : undefined;
    const range = confined(stretched(this.#width(), factor, centre), this.#wholeWidth());
    const height = this.#height ?? this.chart.y.range;
    this.#height = range && height && !this.chart.x.link ? stretched(height, factor) : null;
    this.show(range);
  }

  /** @param {number} share Of the width in view. */
  pan(share) {
    const [from, to] = this.#width();
    this.show(confined([from + share * (to - from), to + share * (to - from)], this.#wholeWidth()));
  }

  /** @param {Span | null} range For this plot and those linked to it. */
  show(range) {
    this.view.range = range;
    for (const redraw of this.view.redraws) {
      redraw();
    }
  }

  draw() {
    const { x, y } = this.chart;
    const xFactor = factorOf(x.unit);
    const width = scaledSpan(x, this.#width(), xFactor);
    const traces = this.#shownTraces().map((trace) => scaledTrace(this.chart, trace));
    const levels = levelLines(this.chart, this.#owner);
    const height = this.#height ?? this.#fittedHeight(traces, levels, width);
    const beyond = levels.filter((level) => !isWithin(height, level.value));
    const overlays = new Overlays();
    overlays.addLevels(
      levels.filter((level) => !beyond.includes(level)),
      height,
    );
    const marks = this.chart.marks.filter((mark) => this.#owner.shows(mark.key)).map((mark) => ({ ...mark, at: mark.at * xFactor }));
    overlays.addMarks(x, marks, width);
    for (const [index, at] of this.view.cursors.entries()) {
      overlays.addCursor(x, at * xFactor, CURSOR_NAMES[index]);
    }

    this.#caption.textContent = titleOf(y);
    this.#note.textContent = noteOf(beyond, y.unit);
    this.#readout.replaceChildren(...readoutRows(this.chart, this.#owner, this.view.cursors));
    /** @type {Partial<Plotly.Layout>} */
    const layout = {
      margin: MARGINS,
      font: { family: "system-ui, sans-serif", size: 12, color: "#1d2430" },
      showlegend: false,
      hovermode: x.link ? "x" : "closest",
      // A finger must still scroll the page.
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      xaxis: { ...axisOf(x, width), title: { text: titleOf(x), standoff: 4 } },
      yaxis: { ...axisOf(y, height), scaleanchor: x.link ? undefined : "x" },
      shapes: overlays.shapes,
      annotations: overlays.annotations,
    };
    return Plotly.react(this.#area, traces, layout, { displayModeBar: false, doubleClick: false, showTips: false, responsive: true });
  }

  #shownTraces() {
    return this.chart.traces.filter((trace) => this.#owner.shows(trace.key));
  }

  #wholeWidth() {
    const { x, traces } = this.chart;
    return spanOf((x.range ?? traces.flatMap((trace) => trace.x)).map((value) => placeOf(x, value)));
  }

  #width() {
    return this.view.range ?? this.#wholeWidth();
  }

  /**
   * @param {{ x: number[], y: (number | null)[] }[]} traces
   * @param {LevelLine[]} levels
   * @param {Span} width
   */
  #fittedHeight(traces, levels, width) {
    const { x, y } = this.chart;
    if (y.range) {
      return scaledSpan(y, y.range, factorOf(y.unit));
    }
    const seen = traces.flatMap((trace) => trace.y.filter((_, index) => isWithin(width, placeOf(x, trace.x[index]))));
    const curves = spanOf(seen.map((value) => placeOf(y, value ?? Number.NaN)));
    const near = levels.filter((level) => this.#owner.showsAllLevels() || isWithin(stretched(curves, NEAR_STRETCH), level.value));
    return stretched(spanOf([...curves, ...near.map((level) => level.value)]), 1.12);
  }

  /** @param {Plotly.PlotRelayoutEvent} change */
  #followDrag(change) {
    const [left, right] = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
    const [bottom, top] = [change["yaxis.range[0]"], change["yaxis.range[1]"]];
    if (bottom !== undefined && top !== undefined) {
      this.#height = [bottom, top];
    }
    const dragged = left !== undefined && right !== undefined;
    this.show(dragged ? scaledSpan(this.chart.x, [left, right], 1 / factorOf(this.chart.x.unit)) : this.view.range);
  }

  /** @param {number} clientX The first two clicks set the cursors, and later ones move the nearer. */
  #placeCursor(clientX) {
    const box = this.#area.getBoundingClientRect();
    const share = (clientX - box.left - MARGINS.l) / (box.width - MARGINS.l - MARGINS.r);
    const points = this.#shownTraces().flatMap((trace) => trace.x);
    if (this.chart.x.link && isWithin([0, 1], share) && points.length > 0) {
      const [from, to] = this.#width();
      const at = points[nearestIndex(points, valueAt(this.chart.x, from + share * (to - from)))];
      const { cursors } = this.view;
      cursors[cursors.length < CURSOR_NAMES.length ? cursors.length : nearestIndex(cursors, at)] = at;
      this.show(this.view.range);
    }
  }
}

/**
 * @param {ChartData} chart
 * @param {TraceData} trace
 */
function scaledTrace(chart, trace) {
  const [xFactor, yFactor] = [factorOf(chart.x.unit), factorOf(chart.y.unit, trace.whole)];
  return /** @satisfies {Plotly.Data} */ ({
    x: trace.x.map((value) => value * xFactor),
    y: trace.y.map((value) => (value === null ? null : value * yFactor)),
    mode: trace.dots ? "markers" : "lines",
    line: { color: trace.colour, width: 1.4 },
    marker: { color: trace.colour, size: 6 },
    hoverinfo: "x+y",
  });
}

/**
 * @param {AxisData} axis
 * @param {Span} range
 * @returns {Partial<Plotly.LayoutAxis>}
 */
function axisOf(axis, range) {
  if (!axis.log) {
    return { ...AXIS_LOOK, type: "linear", range: [...range], exponentformat: "e" };
  }
  // By itself plotly.js labels the ticks within a decade with their first digit alone, and too many to spell out. D2 is 1, 2, 5.
  const decades = range[1] - range[0];
  const dtick = decades < 0.7 ? undefined : decades < 2.5 ? "D2" : Math.ceil(decades / 6);
  return { ...AXIS_LOOK, type: "log", range: [...range], tickformat: ".5~g", dtick };
}

/**
 * @param {LevelLine[]} beyond
 * @param {string} unit
 */
function noteOf(beyond, unit) {
  const parts = [...new Set(beyond.map((level) => level.label))].map((label) => {
    const values = beyond.filter((level) => level.label === label).map((level) => level.value);
    const ends = new Set([Math.min(...values), Math.max(...values)].map((value) => withUnit(value, unit, 4)));
    return `${label} ${[...ends].join(" to ")}`;
  });
  return parts.length > 0 ? `Beyond the plot: ${parts.join(", ")}` : "";
}
