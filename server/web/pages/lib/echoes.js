/**
 * One falling pressure may raise three alarms. Whoever has read the most urgent of them has had the
 * news, so the rest are its echoes: shown and answered as one with it.
 */

import { RANK, isAnswered } from "./ward.js";

/** @import {Alarm} from "./types.js" */

/** No rates: the server raises two of those together only when they disagree, which is news. */
const SAME_NEWS = [
  ["bp_sys_low", "bp_mean_low", "bp_dia_low"],
  ["bp_sys_high", "bp_mean_high", "bp_dia_high"],
];

/**
 * An alarm that is less urgent, has ended or is answered cannot speak for one that is not.
 * @param {Alarm} alarm
 * @param {Alarm} other
 */
function speaksFor(alarm, other) {
  return other.id !== alarm.id && other.bed === alarm.bed
    && SAME_NEWS.some((names) => names.includes(alarm.alarm) && names.includes(other.alarm))
    && RANK[alarm.priority] >= RANK[other.priority]
    && (alarm.active || !other.active)
    && isAnswered(alarm) === isAnswered(other);
}

/**
 * @param {Alarm} alarm
 * @param {Alarm[]} alarms
 */
export function withEchoes(alarm, alarms) {
  return [alarm, ...alarms.filter((other) => speaksFor(alarm, other))];
}

/** @param {Alarm[]} alarms the most urgent first */
export function withoutEchoes(alarms) {
  return alarms.filter((alarm, index) =>
    !alarms.slice(0, index).some((earlier) => speaksFor(earlier, alarm)));
}
