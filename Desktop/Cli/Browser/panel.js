import { send } from "./actions.js";
import { find, setText } from "./dom.js";
import { Feed } from "./feed.js";
import { showRecordings } from "./recordings.js";
import { StripCharts } from "./strip-charts.js";
import { showTools } from "./tools.js";
import { UnitCard } from "./unit-card.js";

const feed = new Feed();

/** @type {Map<number, UnitCard>} */
const cards = new Map();

/** Stays up until a "Stop all" has been taken. */
let stopRefusal = "";

find(document, "#stop-all", HTMLButtonElement).onclick = async () => {
  stopRefusal = await send("stop-all", {});
  showStatus();
};

const strips = new StripCharts(feed);
feed.run(() => {
  showStatus();
  if (feed.state) {
    showTools(feed.state);
    showRecordings(feed.state.recordings);
  }
  if (!document.hidden) {
    strips.roll();
  }
});

// Values must age even while a request hangs, and before a tab that was asleep is seen again.
setInterval(showStatus, 250);
document.addEventListener("visibilitychange", showStatus);

function showStatus() {
  const { state } = feed;
  const alarms = [stopRefusal && `STOP ALL MAY NOT HAVE BEEN SENT: ${stopRefusal}.`, ...(state ? alarmsOf(state) : [])].filter(Boolean);
  setText(document, "#alarm", alarms.join("\n")).hidden = alarms.length === 0;
  if (!state) {
    return;
  }

  const live = state.units.filter((unit) => feed.isLive(unit)).length;
  const search = state.searched_address !== null && feed.inContact ? ` · searching, at ${state.searched_address} of 247` : "";
  setText(document, "#title", state.title);
  setText(document, "#link", `${live} of ${state.units.length} live${search} · ${state.plant.length > 0 ? "emulated, " : ""}${state.port}`);
  for (const [index, unit] of state.units.entries()) {
    cardOf(unit.address, index).show(unit, state, feed);
  }
}

/**
 * @param {number} address
 * @param {number} place
 */
function cardOf(address, place) {
  const card = cards.get(address) ?? new UnitCard(address);
  if (!cards.has(address)) {
    const list = find(document, "#units", HTMLElement);
    list.insertBefore(card.element, list.children[place] ?? null);
    cards.set(address, card);
  }
  return card;
}

/** @param {PanelState} state */
function alarmsOf(state) {
  if (!feed.inContact) {
    return ["No contact with 'plugbuck panel', so nothing here is live. If you started it again, open its new address."];
  }
  const silent = state.units.filter((unit) => !feed.isLive(unit) && (unit.reading || unit.problem));
  const unstopped = silent.filter((unit) => unit.stop_owed);
  const names = (/** @type {UnitState[]} */ units) => units.map((unit) => unit.name).join(", ");
  return [
    unstopped.length > 0 ? `NOT STOPPED: ${names(unstopped)}. The stop goes out as soon as there is an answer.` : "",
    state.link_problem ? `Link lost, reconnecting: ${state.link_problem}.` : "",
    !state.link_problem && silent.length > 0 ? `No answer from ${names(silent)}.` : "",
    state.units.length === 0 && state.time_s > 3 ? "No unit has answered yet. Check its power and wiring, --baud and --parity." : "",
  ];
}
