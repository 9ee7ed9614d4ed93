import { act, onSubmit, showJobs, valuesOf } from "./actions.js";
import { find, setText } from "./dom.js";

/** @type {Record<string, string>} */
const ACTIONS = { reference: "reference", forward: "limits", reverse: "limits", sun: "sun" };

/** One unit's readings and controls. */
export class UnitCard {
  /** @param {number} unit Its address. */
  constructor(unit) {
    const template = find(document, "#unit", HTMLTemplateElement);
    const card = find(document.importNode(template.content, true), "article", HTMLElement);
    this.element = card;
    card.id = `unit-${unit}`;
    for (const action of ["start", "stop", "clear"]) {
      this.#button(action).onclick = () => act(card, action, { unit });
    }
    this.#button("fetch").onclick = () => act(card, "capture", { unit, trigger: "held" });
    for (const form of card.querySelectorAll("form")) {
      onSubmit(form, async () => {
        if (await act(card, ACTIONS[form.className], { unit, ...valuesOf(form) })) {
          form.reset();
        }
      });
    }
  }

  /**
   * @param {UnitState} unit
   * @param {PanelState} state
   * @param {import("./feed.js").Feed} feed
   */
  show(unit, state, feed) {
    const card = this.element;
    const live = feed.isLive(unit) ? unit.reading : null;
    card.classList.toggle("stale", !live);
    card.style.borderTopColor = unit.colour;
    setText(card, ".name", unit.name);
    const [words, look] = badgeOf(unit, live);
    setText(card, ".state", words).dataset.state = look;
    const measures = live && live.state !== "unconfigured";
    setText(card, ".volts", `${measures ? fixed(live.voltage_V, 2) : "—"} V`);
    setText(card, ".amperes", `${measures ? fixed(live.current_A, 2) : "—"} A`);
    const emulated = state.plant.find((node) => node.unit === unit.address);
    setText(card, ".facts", factsOf(unit, live?.input_V, emulated?.connected === false));
    setText(card, ".source", live?.source ? `The source ${live.source}.` : "").hidden = !live?.source;
    const sunPercent = emulated?.sun_percent ?? null;
    setText(card, ".sun span", `Sun ${sunPercent} %`);
    find(card, ".sun", HTMLFormElement).hidden = sunPercent === null;
    setText(card, ".silence", live ? "" : silenceOf(unit, feed.seconds)).hidden = Boolean(live);
    setText(card, ".trip", (unit.trip ?? []).join("\n"));
    find(card, ".tripped", HTMLElement).hidden = !unit.trip;

    // Stop is never disabled: it is worth trying whatever the page believes.
    this.#button("start").disabled = live?.state !== "off";
    for (const name of ["fetch", "clear"]) {
      this.#button(name).disabled = !live;
    }
    this.#showSettings(unit.details, Boolean(live));
    showJobs(
      card,
      state.jobs.filter((job) => job.unit === unit.address),
    );
  }

  /**
   * @param {UnitDetails | null} details
   * @param {boolean} isLive
   */
  #showSettings(details, isLive) {
    const fields = [
      ["reference", `Reference ${details?.reference_V ?? "—"} V`],
      ["forward", `Limit ${details?.current_limit_A ?? "—"} A`],
      ["reverse", `Reverse ${details?.reverse_limit_A ?? "—"} A`],
    ];
    for (const [name, label] of fields) {
      const form = find(this.element, `.${name}`, HTMLFormElement);
      setText(form, "span", label);
      find(form, "button", HTMLButtonElement).disabled = !isLive || !details;
    }
  }

  /** @param {string} name */
  #button(name) {
    return find(this.element, `.${name}`, HTMLButtonElement);
  }
}

/**
 * The words of the state, and their look.
 * @param {UnitState} unit
 * @param {UnitReading | null} live
 */
function badgeOf(unit, live) {
  if (!live) {
    return ["no answer", "stale"];
  }
  if (live.source) {
    return [live.tracking ? "tracking" : "source-limited", "near-limit"];
  }
  return unit.near_limit ? ["near limit", "near-limit"] : [live.state, live.state];
}

/**
 * @param {number} value
 * @param {number} decimals
 */
function fixed(value, decimals) {
  return Number(value.toFixed(decimals)).toFixed(decimals).replace("-", "\u2212");
}

/**
 * @param {UnitState} unit
 * @param {number | undefined} inputVolts
 * @param {boolean} unplugged
 */
function factsOf({ address, details, reading }, inputVolts, unplugged) {
  const first = [`Address\u00a0${address}`, `input\u00a0${inputVolts === undefined ? "—" : fixed(inputVolts, 1)} V`];
  const where = [...first, ...(unplugged ? ["UNPLUGGED"] : [])].join(" · ");
  if (!details) {
    return reading?.state === "unconfigured" ? `Address ${address}. It has no settings; run 'plugbuck configure BOARD'.` : where;
  }
  const heat = details.temperature_C === null ? "" : ` · ${fixed(details.temperature_C, 0)} °C`;
  const calibrated = details.calibrated.length > 0 ? `calibrated (${details.calibrated.join(", ")})` : "not calibrated";
  const engine = `${details.engine} engine, ${fixed(details.rate_Hz, 0)} Hz`;
  return `${where}${heat}\n${engine}\n${reading?.certified ? "certified" : "NOT CERTIFIED"} · ${calibrated}`;
}

/**
 * @param {UnitState} unit
 * @param {number} nowSeconds
 */
function silenceOf({ reading, problem }, nowSeconds) {
  if (!reading) {
    return problem ?? "Waiting for its first answer.";
  }
  const age = `${fixed(nowSeconds - reading.time_s, 0)} s`;
  return `Last heard ${age} ago: ${reading.state}, at ${fixed(reading.voltage_V, 2)} V. Its output may be on.`;
}
