import { button, element, find, setText } from "./dom.js";

/**
 * Returns why the server did not take the request, or "" if it did.
 * @param {string} action
 * @param {object} values
 */
export async function send(action, values) {
  try {
    const response = await fetch(`do/${action}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(values),
      signal: AbortSignal.timeout(5000),
    });
    return response.ok ? "" : (await response.text()).trim() || `the panel answered ${response.status}`;
  } catch {
    return "'plugbuck panel' did not answer";
  }
}

/**
 * Shows a refusal in the card that asked. Returns true if there was none.
 * @param {Element} card
 * @param {string} action
 * @param {object} values
 */
export async function act(card, action, values) {
  const refusal = await send(action, values);
  const titleOf = (/** @type {string} */ key) => card.querySelector(`[name="${key}"]`)?.getAttribute("data-title") ?? key;
  setText(card, ".refusal", refusal && `Refused at ${new Date().toLocaleTimeString()}: ${refusal.replace(/^\w+/, titleOf)}`);
  return !refusal;
}

/**
 * The fields that are filled in, as they were typed.
 * @param {HTMLFormElement} form
 */
export function valuesOf(form) {
  return Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== ""));
}

/**
 * @param {HTMLFormElement} form
 * @param {() => void} submit
 */
export function onSubmit(form, submit) {
  form.onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
}

/**
 * Lists those of a card's jobs that still run, and the newest if it failed.
 * @param {Element} card
 * @param {Job[]} jobs
 * @param {(job: Job) => string} titleOf
 */
export function showJobs(card, jobs, titleOf = (job) => job.title) {
  const shown = jobs.filter((job) => job.state === "running" || (job.state === "failed" && job === jobs.at(-1)));
  const list = find(card, ".jobs", HTMLElement);

  // Rows stay as long as their jobs do, so that a button is not replaced under the pointer.
  const rows = shown.map((job) => `${job.id} ${job.state}`).join();
  if (list.dataset.rows !== rows) {
    list.dataset.rows = rows;
    list.replaceChildren(...shown.map((job) => jobRow(card, job)));
  }
  for (const [index, job] of shown.entries()) {
    setText(list.children[index], "span", `${titleOf(job)}${job.state === "failed" ? " failed" : ""}: ${job.message || "waiting"} `);
  }
}

/**
 * @param {Element} card
 * @param {Job} job
 */
function jobRow(card, job) {
  const isRecording = job.state === "running" && (job.kind === "capture" || job.kind === "step-test");
  const cancel = isRecording ? [button("Cancel", () => act(card, "cancel", { job: job.id }))] : [];
  return element("p", { className: job.state }, element("span"), ...cancel);
}
