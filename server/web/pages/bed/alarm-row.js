/**
 * An alarm on its bed's page. An alarm outlasts its sensor, since nothing can show a recovery, so
 * here a nurse can end one that is acknowledged and whose sensor has gone.
 */

import { AlarmRow } from "../lib/alarm-view.js";
import { call } from "../lib/api.js";
import { alarmKind } from "../lib/catalog.js";
import { button } from "../lib/dom.js";
import { withEchoes } from "../lib/echoes.js";
import { may } from "../lib/session.js";
import { attempt } from "../lib/toast.js";
import { isAnswered } from "../lib/ward.js";

/** @import {Alarm} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */

/** The alarm engine's PW_ALARM_SENSOR_GONE_MS. */
const SENSOR_GONE_MS = 30_000;

/** @param {Alarm} alarm */
function isTechnical({ alarm }) {
  return Boolean(alarmKind(alarm)?.technical);
}

/**
 * The screen knows only that some sensor of the bed has a fault. The server has the last word.
 * @param {Ward} ward
 * @param {Alarm} alarm
 */
function mayHaveLostSensor(ward, alarm) {
  return alarm.active && isAnswered(alarm) && !isTechnical(alarm)
    && ward.alarmsOf(alarm.bed ?? "").some((other) =>
      isTechnical(other) && ward.nowMs - other.started_ms >= SENSOR_GONE_MS);
}

/** @param {Alarm[]} alarms */
async function end(alarms) {
  await Promise.all(alarms.map(({ id }) => call("POST", `/alarms/${id}/acknowledge`, {})));
  /** @type {{alarms: Alarm[]}} */
  const left = await call("GET", "/alarms");
  if (left.alarms.some(({ id }) => id === alarms[0].id)) {
    throw new Error("Its own sensor still works, or has only just gone. Check the patient.");
  }
}

/**
 * @param {Ward} ward
 * @param {Alarm} first
 */
export function bedAlarmRow(ward, first) {
  let latest = first;
  const row = new AlarmRow(ward, first);
  const ender = button("End alarm", ({ detail: clicks }) =>
    clicks < 2 && attempt("end the alarm", end(withEchoes(latest, ward.alarms))),
  { class: "end", title: "For an alarm whose sensor is no longer on the patient" });
  row.element.append(ender);
  return {
    element: row.element,
    show(/** @type {Alarm} */ alarm) {
      latest = alarm;
      row.show(alarm);
      ender.hidden = !may("nurse") || !mayHaveLostSensor(ward, alarm);
    },
  };
}
