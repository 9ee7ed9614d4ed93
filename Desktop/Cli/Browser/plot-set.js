import { button, element, find } from "./dom.js";
import { Plot } from "./plot.js";
import { unitSelects } from "./scales.js";

/** @type {Map<string, View>} */
const linkedViews = new Map();

/** @param {string | null | undefined} link */
function viewOf(link) {
  const view = linkedViews.get(link ?? "") ?? { range: null, cursors: [], redraws: [] };
  if (link) {
    linkedViews.set(link, view);
  }
  return view;
}

/**
 * The plots of one section, under its legend and a toolbar.
 * @implements {PlotOwner}
 */
export class PlotSet {
  #legend;
  #allLevels = element("input", { type: "checkbox" });

  /**
   * @param {Element} section
   * @param {{ figure: HTMLElement, chart: ChartData }[]} charts
   */
  constructor(section, charts) {
    this.#legend = find(section, ".legend", HTMLElement);
    this.plots = charts.map(({ figure, chart }) => new Plot(figure, chart, viewOf(chart.x.link), this));
    this.#legend.after(this.#toolbar());
    this.#legend.onchange = this.#allLevels.onchange = () => this.#refit();
  }

  /** @param {number | null | undefined} key */
  shows(key) {
    return this.#legend.children[key ?? -1]?.querySelector("input")?.checked ?? true;
  }

  /** @param {number | undefined} key */
  nameOf(key) {
    return this.#legend.children[key ?? -1]?.textContent ?? "";
  }

  showsAllLevels() {
    return this.#allLevels.checked;
  }

  reset() {
    this.#onEachView((plot) => {
      plot.view.cursors.length = 0;
      plot.show(null);
    });
    this.#refit();
  }

  #refit() {
    for (const plot of this.plots) {
      plot.refit();
    }
  }

  /** @param {(plot: Plot) => void} act Linked plots follow by themselves. */
  #onEachView(act) {
    for (const plot of new Map(this.plots.map((each) => [each.view, each])).values()) {
      act(plot);
    }
  }

  #toolbar() {
    const charts = this.plots.map((plot) => plot.chart);
    const units = new Set(charts.flatMap((chart) => [chart.x.unit, chart.y.unit]));
    const hasLevels = charts.some((chart) => chart.y.unit === "V" || chart.levels.length > 0);
    const hint = charts[0].x.link ? "Drag to zoom; click or tap to set cursors." : "Drag to zoom.";
    return element(
      "div",
      { className: "toolbar" },
      button("+", () => this.#onEachView((plot) => plot.zoom(0.5)), "Zoom in"),
      button("−", () => this.#onEachView((plot) => plot.zoom(2)), "Zoom out"),
      button("←", () => this.#onEachView((plot) => plot.pan(-0.4)), "Move left"),
      button("→", () => this.#onEachView((plot) => plot.pan(0.4)), "Move right"),
      button("Reset", () => this.reset()),
      ...[...units].flatMap(unitSelects),
      element("label", { hidden: !hasLevels }, this.#allLevels, " All trips and limits"),
      element("span", { className: "note" }, hint),
    );
  }
}
