/** The vital signs as rows of figures, for copying to a chart or reading out at a handover. */

import { el } from "../lib/dom.js";
import { formatDay, formatTime, formatValue } from "../lib/format.js";
import { table } from "../lib/table.js";
import { headlineOf, isVital, labelOf, storedMetrics } from "./trend-metrics.js";

/** @import {Metric, Series, Trends} from "../lib/types.js" */

const STEPS_MS = [1, 5, 15, 30, 60, 720].map((minutes) => minutes * 60_000);
const MOST_ROWS = 24;

/**
 * The query for rows that begin at round times and cover the span.
 * @param {number} spanMs
 * @param {number} endMs
 */
export function tableQuery(spanMs, endMs) {
  const stepMs = STEPS_MS.find((each) => each * MOST_ROWS >= spanMs) ?? Math.max(...STEPS_MS);
  const first = Math.floor((endMs - spanMs) / stepMs);
  const last = Math.ceil(endMs / stepMs);
  return `from_ms=${first * stepMs}&to_ms=${last * stepMs}&points=${last - first}`;
}

/**
 * The mean, and the range beside it so that a short dip is not averaged away.
 * @param {Metric} metric
 * @param {Series} series
 * @param {number} row
 */
function cell(metric, { min, mean, max }, row) {
  const [low, middle, high] = [min, mean, max].map((values) => formatValue(metric, values[row]));
  return el("span", { "data-signal": headlineOf(metric).name }, el("b", {}, middle),
    low === high ? null : el("small", { class: "quiet" }, `${low}–${high}`));
}

/**
 * Newest first. Rows before the first reading are left out, and later gaps stay as dashes.
 * @param {Trends} trends
 */
export function trendTable(trends) {
  const shown = storedMetrics(trends).filter(isVital);
  const series = shown.map(({ name }) => trends.metrics[name]);
  const first = Math.min(...series.map(({ mean }) => mean.findIndex((value) => value !== null)));
  const rows = series.at(0)?.mean.map((_, row) => {
    const timeMs = trends.from_ms + row * trends.step_ms;
    return [`${formatDay(timeMs)}, ${formatTime(timeMs)}`,
      ...shown.map((metric, column) => cell(metric, series[column], row))];
  }) ?? [];
  return table(["From", ...shown.map(labelOf)], rows.slice(first).reverse(), "");
}
