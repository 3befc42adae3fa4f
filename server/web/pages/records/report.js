/** The printable shift report of one admission: /report?admission=ID&from_ms=…&to_ms=… */

import { MARKS } from "../lib/alarm-view.js";
import { call } from "../lib/api.js";
import { alarmLabel, loadCatalog } from "../lib/catalog.js";
import { button, byId, el } from "../lib/dom.js";
import { formatDuration, formatMoment, formatValue } from "../lib/format.js";
import { Loader } from "../lib/loader.js";
import { facts, table } from "../lib/table.js";
import { eventTable } from "../review/log.js";
import { TrendChart } from "../review/trend-chart.js";
import {
  bySource, isVital, labelOf, metricsInOrder, sourcesOf, storedMetrics,
} from "../review/trend-metrics.js";
import { admissionFacts, nameOf } from "./admission.js";

/** @import {Metric, Priority, Trends} from "../lib/types.js" */
/** @import {LogEvent} from "../review/log.js" */

/**
 * @typedef {object} Report
 * @property {import("./admission.js").Admission} admission
 * @property {number} from_ms
 * @property {number} to_ms
 * @property {Record<string, Record<"min" | "mean" | "max" | "seconds", number>>} metrics
 * @property {Record<string, number>} spo2_below
 * @property {{alarm: string, priority: Priority, count: number, seconds: number,
 *   acknowledged: number, median_response_s: number | null}[]} alarms
 */

const NO_POINTER = { onPoint() {}, onPick() {}, onZoom() {} };

/** @param {number | null} seconds */
function duration(seconds) {
  return seconds === null ? "" : formatDuration(1000 * seconds);
}

/**
 * A headline pressure has a row only if some of its seconds have no source stored.
 * @param {Report} report
 */
function vitalsTable({ metrics }) {
  const secondsOf = (/** @type {Metric} */ { name }) => metrics[name]?.seconds ?? 0;
  const sourcedS = (/** @type {Metric} */ metric) =>
    sourcesOf(metric).reduce((sum, own) => sum + secondsOf(own), 0);
  const rows = metricsInOrder().filter((each) => secondsOf(each) > sourcedS(each)).map((metric) => {
    const { min, mean, max, seconds } = metrics[metric.name];
    const label = sourcedS(metric) > 0 ? `${metric.label}, all sources` : labelOf(metric);
    const note = metric.investigational ? " (investigational)" : "";
    return [[label, metric.unit].filter(Boolean).join(", ") + note,
      ...[min, mean, max].map((value) => formatValue(metric, value)), duration(seconds)];
  });
  return table(["", "Least", "Mean", "Greatest", "Measured for"], rows, "Nothing was measured.");
}

/** @param {Report} report */
function alarmTable({ alarms }) {
  return table(["", "Times", "In all", "Acknowledged", "Median response"], alarms.map((each) => [
    `${MARKS[each.priority]} ${alarmLabel(each.alarm)}`, String(each.count), duration(each.seconds),
    String(each.acknowledged), duration(each.median_response_s)]));
}

/** @param {Trends} trends */
function charts(trends) {
  const box = el("div", { class: "trends", inert: "" });
  // A chart takes its size from the page, so it is drawn once the box is on it.
  queueMicrotask(() => storedMetrics(trends).filter(isVital).forEach((metric) => {
    const chart = new TrendChart({ metric, trends, limits: undefined }, NO_POINTER);
    box.append(chart.element);
    chart.draw();
  }));
  return box;
}

/** @param {[Report, Trends, {events: LogEvent[]}, void]} answers */
function draw([report, trends, { events }]) {
  const { admission, from_ms: fromMs, to_ms: toMs } = report;
  const care = events.filter((event) => event.actor && event.alarm_id === null
    && event.kind !== "record_read");
  return [
    el("div", { class: "toolbar" },
      el("h1", {}, "Shift report: ", el("bdi", {}, nameOf(admission))),
      button("Print", () => print(), { class: "primary" })),
    el("p", {}, `${formatMoment(fromMs)} to ${formatMoment(toMs)}`),
    admissionFacts(admission),
    el("h2", {}, "Vital signs"),
    vitalsTable(report),
    facts(Object.entries(report.metrics.spo2 ? report.spo2_below : {}).reverse()
      .map(([limit, seconds]) => [`SpO₂ below ${limit} %`, duration(seconds)])),
    charts(bySource(trends)),
    el("h2", {}, "Alarms"),
    alarmTable(report),
    el("h2", {}, "Observations and changes"),
    eventTable(care.reverse()),
  ];
}

const query = new URLSearchParams(location.search);
const path = `/admissions/${Number(query.get("admission"))}`;
query.delete("admission");
const get = (/** @type {string} */ part) => call("GET", `${path}/${part}?${query}`);
const loader = new Loader(
  () => Promise.all([get("report"), get("trends"), get("events"), loadCatalog()]), draw);
byId("content").append(loader.element);
void loader.load();
