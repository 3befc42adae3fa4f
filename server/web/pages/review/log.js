/** The log of an admission: every change of state, limit or assignment, with who and when. */

import { call } from "../lib/api.js";
import { alarmLabel, metricNamed } from "../lib/catalog.js";
import { el } from "../lib/dom.js";
import { formatLimits, formatMoment, formatName } from "../lib/format.js";
import { Loader } from "../lib/loader.js";
import { table } from "../lib/table.js";

/**
 * @typedef {{at_ms: number, kind: string, actor: string | null, alarm_id: number | null,
 *   detail: unknown}} LogEvent
 */

const REFRESH_MS = 3000;

/** Kept in the log for whoever traces a fault, and of no use at the bedside. */
const HIDDEN_DETAILS = ["server"];

/**
 * The events whose fields would not explain themselves.
 * @type {Record<string, ((detail: any) => string) | undefined>}
 */
const SENTENCES = {
  device_attached: ({ device }) => `The portable device ${device} was put on the patient.`,
  device_detached: ({ device }) => `The portable device ${device} was taken off the patient.`,
  adt_refused: ({ why }) => `A message from the hospital system was refused. ${why}`,
  alarm_returned: ({ alarm }) => `${alarmLabel(alarm)} came back soon after it had ended.`,
  alarm_restored: ({ alarm }) =>
    `${alarmLabel(alarm)} was carried over from another bed or server, or across a restart.`,
};

/**
 * Any detail in plain words, so that a new kind of event needs no change here.
 * @param {any} detail
 * @returns {string}
 */
function describe(detail) {
  if (typeof detail === "boolean") {
    return detail ? "yes" : "no";
  }
  if (typeof detail !== "object" || detail === null) {
    return String(detail ?? "none");
  }
  if ("from" in detail && "to" in detail) {
    return `${describe(detail.from)} → ${describe(detail.to)}`;
  }
  if ("low" in detail && "high" in detail) {
    return formatLimits(detail) || "off";
  }
  return Object.entries(detail)
    .filter(([name, value]) => !HIDDEN_DETAILS.includes(name) && (name !== "failure" || value))
    .sort(([a], [b]) => Number(b === "alarm") - Number(a === "alarm"))
    .map(describeField).join(" · ");
}

/** @param {[string, any]} field */
function describeField([name, value]) {
  if (name === "label") {
    return describe(value);
  }
  return name === "alarm"
    ? alarmLabel(value)
    : `${metricNamed(name)?.label ?? formatName(name)}: ${describe(value)}`;
}

/** @param {LogEvent[]} events */
export function eventTable(events) {
  return table(["When", "What", "Who", "Detail"], events.map((event) => [
    el("time", {}, formatMoment(event.at_ms)), formatName(event.kind), event.actor,
    (SENTENCES[event.kind] ?? describe)(event.detail ?? "")]), "Nothing is logged yet.");
}

/** @param {import("./tabs.js").Stay} stay */
export function logView({ path }) {
  const loader = new Loader(() => call("GET", `${path}/events`),
    ({ events }) => [eventTable(events)]);
  return { element: loader.element, show: () => loader.loadIfOlderThan(REFRESH_MS) };
}
