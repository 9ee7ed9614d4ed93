import { find, setOptions } from "./dom.js";

const section = find(document, "#recordings", HTMLElement);
const choice = find(section, "select", HTMLSelectElement);
const frame = find(section, "iframe", HTMLIFrameElement);

/** @type {number | undefined} Undefined until the first state has come. */
let newestId;

// The frame is as high as its report, so that only the page scrolls.
const sizer = new ResizeObserver(([{ target }]) => {
  frame.style.height = `${Math.ceil(target.getBoundingClientRect().height) + 2}px`;
});
frame.onload = () => {
  sizer.disconnect();
  if (frame.contentDocument) {
    sizer.observe(frame.contentDocument.documentElement);
  }
};

/**
 * Shows the chosen capture or step test. A new one is chosen as it arrives.
 * @param {Recording[]} recordings
 */
export function showRecordings(recordings) {
  section.hidden = recordings.length === 0;
  setOptions(
    choice,
    recordings.map(({ id, title }) => [id, title]),
  );
  if (newestId !== undefined && newestId < recordings[0]?.id) {
    choice.selectedIndex = 0;
    section.scrollIntoView({ block: "nearest" });
  }
  newestId = recordings[0]?.id ?? 0;

  const chosen = recordings[choice.selectedIndex];
  if (chosen && frame.getAttribute("src") !== `recordings/${chosen.id}.html`) {
    frame.src = `recordings/${chosen.id}.html`;
    Object.assign(find(section, "#report-file", HTMLAnchorElement), { href: frame.src, download: `recording-${chosen.id}.html` });
    Object.assign(find(section, "#csv-file", HTMLAnchorElement), {
      href: `recordings/${chosen.id}.csv`,
      download: `recording-${chosen.id}.csv`,
      hidden: !chosen.has_csv,
    });
  }
}
