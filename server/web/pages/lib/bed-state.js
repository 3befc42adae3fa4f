/** What a bed says in place of its numbers: why nobody is watched, and that alarms are off. */

import { formatTime } from "./format.js";

/** @import {Bed} from "./types.js" */
/** @import {Ward} from "./ward.js" */

/**
 * Empty while a patient is watched.
 * @param {Ward} ward
 * @param {Bed} bed
 */
export function idleWords(ward, { patient, lent_to: lentTo, monitored, alarms_off: off }) {
  const live = ward.linkState === "live";
  if (live && off?.death_confirmed) {
    return "Arrest known to staff";
  }
  if (patient) {
    return live && patient.standby ? "Standby" : "";
  }
  if (lentTo) {
    return `Device is at ${ward.bed(lentTo)?.label ?? lentTo}`;
  }
  return live && monitored ? "No patient, but sensors on" : "No patient";
}

/**
 * Empty while alarms are on, and for an empty bed whose sensors are on nobody.
 * @param {Ward} ward
 * @param {Bed} bed
 */
export function alarmsOffWords(ward, { patient, monitored, alarms_off: off }) {
  if (ward.linkState !== "live" || !off
    || !(patient || monitored || off.until_ms || off.death_confirmed)) {
    return "";
  }
  const end = off.until_ms ? formatTime(off.until_ms, { seconds: true }) : "a pulse returns";
  return `Alarms off until ${end}`;
}
