/** Numbers, times and names as a nurse reads them. */

/** @import {Bed, Cuff, Limits, Metric} from "./types.js" */

export const DASHES = "– –";

/**
 * @param {Metric} metric
 * @param {number | null | undefined} value
 */
export function formatValue(metric, value) {
  return typeof value === "number" ? value.toFixed(metric.decimals) : DASHES;
}

/**
 * The values that raise no alarm. Empty if there are no limits.
 * @param {Limits | undefined} limits
 */
export function formatLimits(limits) {
  const { low = null, high = null } = limits ?? {};
  if (low === null) {
    return high === null ? "" : `≤ ${high}`;
  }
  return high === null ? `≥ ${low}` : `${low}–${high}`;
}

/**
 * The local time of day on the 24-hour clock, which cannot be misread at night.
 * @param {number} timeMs
 */
export function formatTime(timeMs, { seconds = false } = {}) {
  return new Date(timeMs).toTimeString().slice(0, seconds ? 8 : 5);
}

/** @param {number} timeMs */
export function formatDay(timeMs) {
  return new Date(timeMs).toLocaleDateString("en-GB",
    { weekday: "short", day: "numeric", month: "short" });
}

/** @param {number} timeMs */
export function formatMoment(timeMs) {
  return `${formatDay(timeMs)}, ${formatTime(timeMs, { seconds: true })}`;
}

/** @param {Bed | undefined} bed */
export function formatPatient(bed) {
  return bed?.patient ? bed.patient.name || "Not yet admitted" : "";
}

/** @param {Cuff} cuff */
export function formatCuff({ state_label: state, cause_label: cause, finger }) {
  return `Finger ${finger + 1}: ${state.toLowerCase()}${cause ? ` (${cause.toLowerCase()})` : ""}`;
}

/** @param {number} durationMs */
export function formatDuration(durationMs) {
  const seconds = Math.max(0, Math.floor(durationMs / 1000));
  const minutes = Math.floor(seconds / 60);
  if (minutes === 0) {
    return `${seconds} s`;
  }
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/**
 * "probe_off" as "Probe off", for a name that comes with no label.
 * @param {string} name
 */
export function formatName(name) {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}
