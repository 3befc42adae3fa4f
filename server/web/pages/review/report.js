/** Taking an admission off the screen: the shift report, and exports. */

import { download, server } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { choiceField, form, tickField } from "../lib/form.js";
import { may } from "../lib/session.js";

/** @import {Stay} from "./tabs.js" */

const HOUR_MS = 3_600_000;
/** @type {[string, string][]} */
const SPANS = [
  ["1", "Last hour"], ["8", "Last 8 hours"], ["12", "Last 12 hours"], ["24", "Last 24 hours"],
  ["Infinity", "Whole stay"],
];
/** @type {[string, string][]} */
const FORMATS = [
  ["vitals", "Vital signs, CSV"], ["alarms", "Alarms, CSV"],
  ["parameters", "A monitor's other parameters, CSV"], ["csv", "Waves, CSV"],
  ["edf", "Waves, EDF+ (16 bits)"], ["bdf", "Waves, BDF+ (exact)"],
  ["wfdb", "Waves, WFDB (exact)"], ["vital", "Waves, VitalDB (exact)"],
];

/**
 * @param {Stay} stay
 * @param {string} hours
 */
function spanQuery(stay, hours) {
  const toMs = Math.round(stay.toMs());
  return `from_ms=${Math.max(stay.fromMs, toMs - Number(hours) * HOUR_MS)}&to_ms=${toMs}`;
}

/** @param {Stay} stay */
function reportCard(stay) {
  // Printing stops a page's scripts, so the report must not share a process with a station.
  const open = async (/** @type {Record<string, string>} */ { hours }) =>
    window.open(`${server.origin}/report?admission=${stay.id}&${spanQuery(stay, hours)}`,
      "_blank", "noopener");
  return el("section", { class: "card" }, el("h3", {}, "Shift report"),
    form("shift-report", "Open the report", open,
      el("p", { class: "quiet" }, "Trends, alarms and observations, ready to print."),
      choiceField("Covering", "hours", SPANS, "12")));
}

/** @param {Stay} stay */
function exportCard(stay) {
  const save = (/** @type {Record<string, string>} */ { hours, ...options }) =>
    download(`${stay.path}/export?${new URLSearchParams(options)}&${spanQuery(stay, hours)}`);
  const format = choiceField("What", "format", FORMATS);
  format.classList.add("wide");
  return el("section", { class: "card" }, el("h3", {}, "Export"),
    form("export", "Download", save, format, choiceField("Covering", "hours", SPANS, "Infinity"),
      tickField("Leave out who the patient is", "anonymous", { value: "1" })));
}

/** @param {Stay} stay */
export function reportView(stay) {
  const cards = [reportCard(stay), may("nurse") ? exportCard(stay) : null];
  return { element: el("div", { class: "cards" }, ...cards), show() {} };
}
