/** Why an alarm was raised: the waves around it, the figures that tripped it, and who answered. */

import { MARKS } from "../lib/alarm-view.js";
import { call } from "../lib/api.js";
import { alarmKind, alarmLabel, metricNamed } from "../lib/catalog.js";
import { el } from "../lib/dom.js";
import { formatDuration, formatMoment, formatName, formatValue } from "../lib/format.js";
import { facts } from "../lib/table.js";
import { addressOf } from "../lib/tabs.js";
import { eventTable } from "./log.js";
import { probePlane } from "./probe-plane.js";
import { strips, trendStrip } from "./strips.js";

/** @import {Priority, Trends} from "../lib/types.js" */
/** @import {LogEvent} from "./log.js" */
/** @import {Figures, StoredWaves} from "./strips.js" */
/** @import {Stay} from "./tabs.js" */

/**
 * @typedef {object} PastAlarm
 * @property {number} id
 * @property {string} alarm
 * @property {Priority} priority
 * @property {number} started_ms
 * @property {number | null} ended_ms
 * @property {string | null} acknowledged_by
 * @property {{started_ms: number, ended_ms: number | null}[]} runs each time that its cause held
 * @property {{at_ms: number, by: string | null}[]} answers
 * @property {boolean} past found in data that came late, so it never sounded
 * @property {{value?: number, limit?: number, words?: string,
 *   figures?: Figures["values"]} | null} evidence
 */

/**
 * @typedef {object} Evidence
 * @property {PastAlarm} alarm
 * @property {StoredWaves} stored
 * @property {Trends} trends
 * @property {LogEvent[]} events
 */

const BEFORE_MS = 20_000;
const AFTER_MS = 10_000;
/** A value's fall takes longer than the waves that are shown. */
const TREND_BEFORE_MS = 180_000;
const TREND_AFTER_MS = 60_000;
/** A figure's name ends in its unit. */
const UNITS = { _percent: "%", _per_min: "/min", _mmhg: "mmHg", _ms: "ms", _s: "s" };

/**
 * @param {Stay} stay
 * @param {number} id
 * @returns {Promise<Evidence>}
 */
export async function fetchEvidence({ path }, id) {
  /** @type {{alarms: PastAlarm[]}} */
  const { alarms } = await call("GET", `${path}/alarms`);
  const alarm = alarms.find((each) => each.id === id);
  if (!alarm) {
    throw new Error("This alarm is not in the patient's record yet.");
  }
  const around = (/** @type {number} */ beforeMs, /** @type {number} */ afterMs) =>
    `from_ms=${alarm.started_ms - beforeMs}&to_ms=${alarm.started_ms + afterMs}`;
  const [stored, trends, { events }] = await Promise.all([
    call("GET", `${path}/waves?${around(BEFORE_MS, AFTER_MS)}`),
    call("GET", `${path}/trends?${around(TREND_BEFORE_MS, TREND_AFTER_MS)}`),
    call("GET", `${path}/events?alarm=${id}`)]);
  return { alarm, stored, trends, events };
}

/**
 * "82 % (limit 90)" for an alarm that watches a limit, and otherwise empty.
 * @param {PastAlarm} alarm
 */
export function limitCrossed({ alarm, evidence, ended_ms: endedMs }) {
  const metric = metricNamed(alarmKind(alarm)?.metric);
  // The record of an alarm that is still on may be behind the patient.
  const doubt = endedMs === null ? " or worse" : "";
  return metric && typeof evidence?.value === "number"
    ? `${formatValue(metric, evidence.value)} ${metric.unit}${doubt} (limit ${evidence.limit})`
    : "";
}

/**
 * "4 runs, 30 s in all": the time for which the cause held, without the pauses between.
 * @param {PastAlarm} alarm
 */
export function lasted({ runs, ended_ms: endedMs }) {
  if (endedMs === null) {
    return runs.length > 1 ? `${runs.length} runs, still on` : "Still on";
  }
  const total = formatDuration(runs.reduce((sumMs, run) =>
    sumMs + (run.ended_ms ?? endedMs) - run.started_ms, 0));
  return runs.length > 1 ? `${runs.length} runs, ${total} in all` : total;
}

/**
 * @param {[string, number | null]} figure
 * @returns {[string, string]}
 */
function figureFact([name, value]) {
  const [suffix, unit] = Object.entries(UNITS).find(([end]) => name.endsWith(end)) ?? ["", ""];
  const text = value === null ? "" : `${Number(value.toPrecision(3))} ${unit}`;
  return [formatName(name.slice(0, name.length - suffix.length)).replace(" ir ", "/IR "), text];
}

/** @param {Evidence} evidence */
export function evidenceOf({ alarm, stored, trends, events }) {
  const { priority, started_ms: startedMs } = alarm;
  const before = stored.figures.filter((each) => each.at_ms <= startedMs).map((e) => e.values);
  const figures = alarm.evidence?.figures ?? before.at(-1) ?? {};
  const metric = metricNamed(alarmKind(alarm.alarm)?.metric);
  const marks = [{ x: startedMs, label: "Alarm" }];
  return [
    el("div", { class: "toolbar" },
      el("h3", { "data-priority": priority },
        `${MARKS[priority]} ${alarm.evidence?.words ?? alarmLabel(alarm.alarm)}`),
      facts([
        ["Began", formatMoment(startedMs)],
        ["Lasted", lasted(alarm)],
        ["Worst value", limitCrossed(alarm)],
      ]),
      el("div", { class: "actions" },
        el("a", { href: addressOf("waves", startedMs) }, "Scroll the waves"),
        el("a", { href: addressOf("alarms") }, "All alarms"))),
    ...(metric && trends.metrics[metric.name] && typeof alarm.evidence?.limit === "number"
      ? [trendStrip(trends, metric, alarm.evidence.limit, marks)]
      : []),
    ...strips(stored, marks),
    el("div", { class: "cards" },
      alarm.alarm === "probe_off" ? probePlane(figures, before) : null,
      el("section", { class: "card" }, el("h3", {}, "Figures when it began"),
        facts(Object.entries(figures).map(figureFact)))),
    eventTable(events),
  ];
}
