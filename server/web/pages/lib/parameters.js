/** Lets a bedside monitor's own parameters be shown and trended as if they were metrics. */

/** @import {Metric, Series, Trends} from "./types.js" */

/** @typedef {{code: string, label: string, unit: string}} Naming */
/** @typedef {Naming & {times_ms: number[], values: number[]}} StoredParameter */

const MOST_DECIMALS = 2;

/**
 * @param {Naming} parameter
 * @param {number[]} values some of its values, which show how it is rounded
 * @returns {Metric}
 */
export function asMetric({ code, label, unit }, values) {
  const decimals = values.map((value) =>
    String(Number(value.toFixed(MOST_DECIMALS))).split(".").at(1)?.length ?? 0);
  const margin = Math.max(1, ...values.map(Math.abs));
  return {
    name: `parameter ${code} ${label} ${unit}`,
    label,
    unit,
    decimals: Math.max(0, ...decimals),
    min: Math.min(0, ...values) - margin,
    max: Math.max(0, ...values) + margin,
    alarms: false,
    investigational: false,
    headline: null,
    limits: null,
  };
}

/**
 * Its values in the steps of the trends.
 * @param {StoredParameter} parameter
 * @param {Trends} trends
 * @param {number} toMs
 * @returns {Series}
 */
export function asSeries({ times_ms: timesMs, values }, trends, toMs) {
  const { from_ms: fromMs, step_ms: stepMs } = trends;
  /** @type {number[][]} */
  const steps = Array.from({ length: Math.ceil((toMs - fromMs) / stepMs) }, () => []);
  timesMs.forEach((timeMs, index) =>
    steps[Math.floor((timeMs - fromMs) / stepMs)]?.push(values[index]));
  const summed = (/** @type {(step: number[]) => number} */ sum) =>
    steps.map((step) => (step.length > 0 ? sum(step) : null));
  return {
    min: summed((step) => Math.min(...step)),
    mean: summed((step) => step.reduce((a, b) => a + b) / step.length),
    max: summed((step) => Math.max(...step)),
  };
}
