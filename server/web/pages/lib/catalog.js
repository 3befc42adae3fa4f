/** The server's tables of metrics, alarms, reasons and sources. They are empty until loaded. */

import { call } from "./api.js";
import { formatName } from "./format.js";

/** @type {import("./types.js").Catalog} */
export const catalog = { metrics: [], alarms: [], reasons: [], sources: [], extreme_rates: {} };

export async function loadCatalog() {
  Object.assign(catalog, await call("GET", "/catalog"));
}

/** @param {string | null | undefined} name */
export function metricNamed(name) {
  return catalog.metrics.find((metric) => metric.name === name);
}

/** @param {string} name */
export function alarmKind(name) {
  return catalog.alarms.find((kind) => kind.name === name);
}

/**
 * How grave a kind of alarm is among those of its priority.
 * @param {string} name
 */
export function alarmRank(name) {
  return alarmKind(name)?.rank ?? 0;
}

/** @param {string} name */
export function alarmLabel(name) {
  return alarmKind(name)?.label ?? formatName(name);
}

/** @param {string} name */
export function reasonLabel(name) {
  return catalog.reasons.find((reason) => reason.name === name)?.label ?? formatName(name);
}

/** @param {string} name */
export function sourceLabel(name) {
  return catalog.sources.find((source) => source.name === name)?.label ?? formatName(name);
}

/**
 * Whether the metric shows the best of several sources.
 * @param {string} name
 */
export function isHeadline(name) {
  return catalog.metrics.some(({ headline }) => headline === name);
}

/**
 * The metrics that the bed has a sensor for, in the catalog's order.
 * @param {import("./types.js").Bed} bed
 */
export function metricsOf(bed) {
  return catalog.metrics.filter(({ name }) =>
    name in bed.vitals && bed.reasons[name] !== "no_sensor");
}

/**
 * Those of them that a nurse watches: what can alarm, the pulse's strength, and the state of a
 * cuffed finger.
 * @param {import("./types.js").Bed} bed
 */
export function glanceMetricsOf(bed) {
  const others = bed.cuff ? ["perfusion_index", "venous_so2"] : ["perfusion_index"];
  return metricsOf(bed).filter(({ name, alarms }) => alarms || others.includes(name));
}
