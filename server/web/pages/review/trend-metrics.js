/**
 * Which stored metrics are shown, and under what name. The headline pressure repeats the best
 * source of each moment, so a review shows each source apart and never joins two in one line.
 */

import { catalog, metricNamed } from "../lib/catalog.js";

/** @import {Metric, Series, Trends} from "../lib/types.js" */

/**
 * bp_sys for art_sys, and any metric that is no measured, continuous pressure for itself.
 * @param {Metric} metric
 */
export function headlineOf(metric) {
  const name = metric.name.replace(/^(?!nibp_|estimated_|parameter ).*_(sys|dia|mean)$/, "bp_$1");
  return metricNamed(name) ?? metric;
}

/**
 * The sources' own metrics behind a headline pressure.
 * @param {Metric} headline
 */
export function sourcesOf(headline) {
  return catalog.metrics.filter((each) => each !== headline && headlineOf(each) === headline);
}

/**
 * Whether a limit alarm can come from the metric.
 * @param {Metric} metric
 */
export function isVital(metric) {
  return headlineOf(metric).alarms;
}

/** @param {Metric} metric */
export function labelOf(metric) {
  return sourcesOf(metric).length > 0 ? `${metric.label}, source unknown` : metric.label;
}

/**
 * The catalog's metrics, the vital signs first, with each pressure where its headline stands.
 * @returns {Metric[]}
 */
export function metricsInOrder() {
  const place = (/** @type {Metric} */ metric) => catalog.metrics.findIndex(({ name }) =>
    name === (headlineOf(metric) === metric ? metric.name : "bp_mean"));
  return catalog.metrics.toSorted((a, b) =>
    Number(isVital(b)) - Number(isVital(a)) || place(a) - place(b));
}

/**
 * The trends, with a headline pressure only in the steps for which no source was stored.
 * @param {Trends} trends
 * @returns {Trends}
 */
export function bySource(trends) {
  const metrics = { ...trends.metrics };
  for (const metric of catalog.metrics.filter(({ name }) => metrics[name])) {
    const own = sourcesOf(metric).map(({ name }) => metrics[name]).filter(Boolean);
    const rest = (/** @type {Series["mean"]} */ values) =>
      values.map((value, row) => (own.some(({ mean }) => mean[row] !== null) ? null : value));
    const { min, mean, max } = metrics[metric.name];
    metrics[metric.name] = { min: rest(min), mean: rest(mean), max: rest(max) };
  }
  return { ...trends, metrics };
}

/**
 * The metrics that have any value in the trends.
 * @param {Trends} trends
 */
export function storedMetrics({ metrics }) {
  return metricsInOrder().filter(({ name }) => metrics[name]?.mean.some((value) => value !== null));
}
