// Chromium, and what it can tell about a page's layout.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const executablePath =
  process.env.FEWCAST_CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
    .find(existsSync);

export const withoutBrowser = !executablePath && !process.env.CI;

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export const launch = () => chromium.launch({ executablePath, args: QUIET });

/** Runs in the page. Lists the labels that are clipped, overlap, or are too small or too long to read. */
export function layoutFaults() {
  for (const details of document.querySelectorAll("details")) details.open = true;
  const faults = [];
  const { scrollWidth, clientWidth } = document.documentElement;
  if (scrollWidth > clientWidth) faults.push(`the page is ${scrollWidth} wide`);
  for (const figure of document.querySelectorAll("figure")) {
    const labels = [...figure.querySelectorAll("text")]
      .filter((text) => text.getAttribute("opacity") !== "0" && text.getBoundingClientRect().width > 0)
      .map((text) => ({ text, box: text.getBoundingClientRect() }));
    for (const [n, { text, box }] of labels.entries()) {
      const fault = (what) => faults.push(`${figure.dataset.name}: "${text.textContent}" ${what}`);
      const frame = (text.closest("svg.marks") ?? figure).getBoundingClientRect();
      const outside = [frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom];
      if (Math.max(...outside) > 1) fault("is clipped");
      const { a, b } = text.getScreenCTM();
      if (Math.hypot(a, b) * parseFloat(getComputedStyle(text).fontSize) < 7) fault("is too small");
      if (text.closest(".role-axis-label") && /^[\d,.−]{10,}$/.test(text.textContent)) fault("is too long");
      for (const other of labels.slice(n + 1)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        // A line's box is a little taller than its letters.
        if (Math.min(across, down) > 2.5) fault(`overlaps "${other.text.textContent}"`);
      }
    }
  }
  return faults;
}
