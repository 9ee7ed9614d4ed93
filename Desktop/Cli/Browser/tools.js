import { act, onSubmit, showJobs, valuesOf } from "./actions.js";
import { find, setOptions, setText } from "./dom.js";

const scope = find(document, "#capture", HTMLFormElement);
const stepTest = find(document, "#step-test", HTMLFormElement);
const bus = find(document, "#bus", HTMLElement);
const load = find(document, "#load", HTMLFormElement);
const trigger = find(scope, "[name=trigger]", HTMLSelectElement);
const node = find(load, "select", HTMLSelectElement);

for (const form of [scope, load]) {
  onSubmit(form, () => act(form, form.id, valuesOf(form)));
}
onSubmit(stepTest, async () => {
  if (await act(stepTest, "step-test", valuesOf(stepTest))) {
    // What was true of this unit's wiring need not be of the next.
    find(stepTest, "[name=alone]", HTMLInputElement).checked = false;
  }
});

/**
 * The scope, the step test, sharing, the search and the emulator's loads.
 * @param {PanelState} state
 */
export function showTools(state) {
  const nameOf = (/** @type {Job} */ job) => `${job.title} of ${state.units.find((unit) => unit.address === job.unit)?.name}`;
  for (const form of [scope, stepTest]) {
    setOptions(
      find(form, "[name=unit]", HTMLSelectElement),
      state.units.map((unit) => [unit.address, unit.name]),
    );
    showJobs(
      form,
      state.jobs.filter((job) => job.kind === form.id),
      nameOf,
    );
  }
  find(scope, "[name=level]", HTMLInputElement).disabled = !/above|below/.test(trigger.value);

  const searching = state.searched_address !== null;
  setText(bus, "#sharing", state.sharing ? "Turn sharing off" : "Turn sharing on").onclick = () =>
    act(bus, "sharing", { on: !state.sharing });
  setText(bus, "#search", searching ? "End the search" : "Search for units").onclick = () => act(bus, "search", { on: !searching });
  showJobs(
    bus,
    state.jobs.filter((job) => job.kind === "sharing"),
  );
  showPlant(state);
}

/** @param {PanelState} state */
function showPlant({ plant, jobs }) {
  load.hidden = plant.length === 0;
  setOptions(
    node,
    plant.map(({ name }, index) => [index, name]),
  );
  const chosen = plant[node.selectedIndex];
  if (chosen) {
    const resistor = chosen.R_ohm === null ? "no resistor" : `${Number(chosen.R_ohm.toPrecision(4))} Ω`;
    setText(load, "#present-load", `Its load is ${resistor}, ${chosen.I_A} A and ${chosen.P_W} W. A step replaces all three.`);
    setText(load, "#plug", chosen.connected ? "Unplug" : "Plug in").onclick = () =>
      act(load, "plug", { node: node.selectedIndex, on: !plant[node.selectedIndex].connected });
  }
  showJobs(
    load,
    jobs.filter((job) => job.kind === "command" && job.unit === null),
  );
}
