const POLL_MS = 200;
const CONTACT_MS = 2000;
const KEPT_SECONDS = 600;

/** The newest state from the server, the samples so far, and how old both are. */
export class Feed {
  /** @type {PanelState | null} */
  state = null;

  /** @type {Sample[]} */
  samples = [];

  #askedMs = 0;
  #failed = false;

  /** False once the server is overdue, whether or not a request has failed yet. */
  get inContact() {
    return !this.#failed && Math.abs(Date.now() - this.#askedMs) < CONTACT_MS;
  }

  /** The server's clock. It runs on while nothing is heard. */
  get seconds() {
    return (this.state?.time_s ?? 0) + (Date.now() - this.#askedMs) / 1000;
  }

  /** @param {UnitState} unit */
  isLive(unit) {
    return this.inContact && this.seconds < (unit.live_until_s ?? 0);
  }

  /** @param {() => void} changed */
  async run(changed) {
    while (true) {
      await this.#poll();
      changed();
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }

  async #poll() {
    const askedMs = Date.now();
    try {
      const response = await fetch(`state.json?after=${this.state?.sample_count ?? 0}`, { signal: AbortSignal.timeout(10_000) });
      const state = /** @type {PanelState} */ (await response.json());
      this.samples = this.samples.concat(state.samples).filter(([seconds]) => seconds >= state.time_s - KEPT_SECONDS);
      [this.state, this.#askedMs, this.#failed] = [state, askedMs, false];
    } catch {
      this.#failed = true;
    }
  }
}
