import { PlotSet } from "./plot-set.js";

for (const section of document.querySelectorAll(".plots")) {
  const charts = [...section.querySelectorAll("figure")].flatMap((figure) => {
    const json = figure.querySelector("script")?.textContent;
    return json ? [{ figure, chart: /** @type {ChartData} */ (JSON.parse(json)) }] : [];
  });
  new PlotSet(section, charts);

  // The fixed pictures go last, so that they stay if anything above fails.
  for (const { figure } of charts) {
    figure.querySelector(":scope > svg")?.remove();
  }
  for (const tick of section.querySelectorAll("input")) {
    tick.disabled = false;
  }
}
