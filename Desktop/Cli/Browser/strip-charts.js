import { element, find } from "./dom.js";
import { PlotSet } from "./plot-set.js";

/** Voltage and current of every unit, rolling from right to left. */
export class StripCharts {
  #section = find(document, "#strips", HTMLElement);
  #window = find(document, "#window", HTMLSelectElement);
  #feed;
  #plots;

  /** @type {Moment | null} */
  #paused = null;

  /** @param {import("./feed.js").Feed} feed */
  constructor(feed) {
    this.#feed = feed;
    const figures = [...this.#section.querySelectorAll("figure")];
    this.#plots = new PlotSet(
      this.#section,
      this.#charts().map((chart, index) => ({ figure: figures[index], chart })),
    );
    const pause = find(document, "#pause", HTMLButtonElement);
    pause.onclick = () => {
      this.#paused = this.#paused ? null : this.#moment();
      pause.textContent = this.#paused ? "Resume" : "Pause";
      const heading = this.#paused ? `Paused at ${new Date(this.#paused.dateMs).toLocaleTimeString()}` : "Live";
      find(this.#section, "h2", HTMLElement).textContent = heading;
      this.#draw();
    };
    this.#window.onchange = () => {
      this.#plots.reset();
      this.#draw();
    };
    find(document, "#save", HTMLButtonElement).onclick = () => save(this.#moment());
  }

  roll() {
    if (!this.#paused) {
      this.#draw();
    }
  }

  #draw() {
    this.#showLegend();
    for (const [index, chart] of this.#charts().entries()) {
      this.#plots.plots[index].update(chart);
    }
  }

  /** @returns {Moment} */
  #moment() {
    const feed = this.#feed;
    return this.#paused ?? { seconds: feed.seconds, dateMs: Date.now(), samples: feed.samples, units: feed.state?.units ?? [] };
  }

  #showLegend() {
    const legend = find(this.#section, ".legend", HTMLElement);
    const { units } = this.#moment();
    if (legend.children.length !== units.length) {
      legend.replaceChildren(
        ...units.map((unit) => {
          const line = element("i");
          line.style.background = unit.colour;
          return element("label", { className: "key" }, element("input", { type: "checkbox", checked: true }), line, unit.name);
        }),
      );
    }
  }

  /** @returns {ChartData[]} */
  #charts() {
    const { seconds, samples, units } = this.#moment();
    const shownSeconds = Number(this.#window.value);
    const shown = samples.filter(([at]) => at >= seconds - shownSeconds - 2);
    const name = this.#paused ? "Time from the pause" : "Time from now";

    /** @type {(y: AxisData, column: 2 | 3, whole: "nominal_V" | "stored_limit_A", levels: LevelsKey) => ChartData} */
    const chartOf = (y, column, whole, levels) => ({
      x: { name, unit: "s", link: "strips", range: [-shownSeconds, 0] },
      y,
      traces: units.map((unit, key) => {
        const own = shown.filter(([, address]) => address === unit.address);
        const x = own.map(([at]) => at - seconds);
        return { key, colour: unit.colour, whole: unit.details?.[whole], x, y: own.map((sample) => sample[column]) };
      }),
      levels: units.flatMap((unit) => unit.details?.[levels] ?? []),
      marks: [],
    });
    return [
      chartOf({ name: "Voltage", unit: "V" }, 2, "nominal_V", "voltage_levels"),
      chartOf({ name: "Filter current", unit: "A" }, 3, "stored_limit_A", "current_levels"),
    ];
  }
}

/**
 * Units go by address, so that no name can become a formula in a spreadsheet.
 * @param {Moment} moment
 */
function save({ seconds, dateMs, samples }) {
  const rows = samples.map((sample) => [new Date(dateMs + 1000 * (sample[0] - seconds)).toISOString(), ...sample].join());
  const csv = ["time_utc,time_s,unit,voltage_V,current_A,input_V", ...rows, ""].join("\n");
  const href = URL.createObjectURL(new Blob([csv], { type: "text/csv" }));
  element("a", { href, download: "panel.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
