/** Whose record this is. */

import { formatMoment, formatName } from "../lib/format.js";
import { facts } from "../lib/table.js";

/**
 * @typedef {object} Admission
 * @property {number} id
 * @property {string} bed
 * @property {string} bed_label
 * @property {string} ward
 * @property {string} patient_name
 * @property {string | null} record_number
 * @property {string} profile
 * @property {number} admitted_ms
 * @property {number | null} discharged_ms
 * @property {boolean} simulated
 */

/** @param {Admission} admission */
export function nameOf({ patient_name: name }) {
  return name || "Unnamed patient";
}

/** @param {Admission} admission */
export function admissionFacts(admission) {
  return facts([
    ["Data", admission.simulated ? "Simulated or replayed" : null],
    ["Record number", admission.record_number],
    ["Bed", admission.bed_label],
    ["Profile", formatName(admission.profile)],
    ["Admitted", formatMoment(admission.admitted_ms)],
    ["Discharged", admission.discharged_ms === null ? null : formatMoment(admission.discharged_ms)],
  ]);
}
