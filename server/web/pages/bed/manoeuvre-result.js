/** One result of a manoeuvre: its values with their uncertainty, and the data with its fit. */

import { el } from "../lib/dom.js";
import { DASHES, formatDay, formatTime } from "../lib/format.js";
import { Plot, axisAround } from "../lib/plot.js";

/**
 * @typedef {{name: string, label: string, unit: string, decimals: number, investigational: boolean,
 *   value: number | null, margin: number | null, reason: string | null}} Value
 * @typedef {{id: number, label: string, started_ms: number, started_by: string,
 *   failure: string | null, entered: {label: string, unit: string, value: number}[],
 *   values: Value[], chart: {x_label: string, y_label: string, data: [number, number][],
 *   fit: [number, number][]} | null}} Result
 */

/** @param {Value} measured */
function valueRow({ name, label, unit, decimals, value, margin, reason }) {
  // Rounded up, so that no value looks surer than it is.
  const step = 10 ** -decimals;
  const detail = margin === null ? reason
    : `± ${(Math.ceil(margin / step) * step).toFixed(decimals)} ${unit}`;
  return el("tr", { "data-quantity": name },
    el("th", { scope: "row" }, label),
    el("td", { class: "amount" }, value?.toFixed(decimals) ?? DASHES),
    el("td", { class: "quiet" }, detail));
}

/**
 * @param {string} caption
 * @param {Value[]} values
 */
function valueTable(caption, values) {
  return values.length === 0 ? null
    : el("table", {}, el("caption", { class: "quiet" }, caption), ...values.map(valueRow));
}

/** @param {NonNullable<Result["chart"]>} chart */
function chartView({ x_label: xLabel, y_label: yLabel, data, fit }) {
  const points = [...data, ...fit];
  return points.length === 0 ? null : new Plot("manoeuvre", {
    x: { ...axisAround(points.map(([x]) => x)), label: xLabel },
    y: { ...axisAround(points.map(([, y]) => y)), label: yLabel },
    shapes: [{ kind: "dots", points: data }, { kind: "line", points: fit, style: "fit" }],
  }).element;
}

/**
 * @param {Result} result
 * @param {boolean} open
 */
export function resultView(result, open) {
  const { values, chart, failure, started_ms: startedMs } = result;
  const entered = result.entered
    .map(({ label, value, unit }) => `${label} ${value} ${unit}`.trim());
  const element = el("details", { class: "result" },
    el("summary", {}, el("b", {}, result.label),
      el("span", { class: "quiet" }, `${formatDay(startedMs)} ${formatTime(startedMs)}, `,
        el("bdi", {}, result.started_by), failure ? ": no result" : "")),
    el("div", { class: "findings" },
      el("div", { class: "stack" },
        failure ? el("p", { class: "failure" }, failure) : null,
        valueTable("With the 95 % interval", values.filter((each) => !each.investigational)),
        valueTable("Investigational: not for decisions on care",
          values.filter((each) => each.investigational)),
        entered.length ? el("p", { class: "quiet" }, `Entered: ${entered.join(", ")}`) : null),
      chart && chartView(chart)));
  element.open = open;
  return { element, show() {} };
}
