/** Changes to a bed that more than one screen makes. */

import { call } from "./api.js";

/** @import {Bed} from "./types.js" */

/**
 * @param {Bed} bed as the user saw it
 * @param {object} changes
 * @returns {Promise<Bed>}
 */
export function changePatient({ id, revision }, changes) {
  return call("PATCH", `/beds/${id}/patient`, { revision, ...changes });
}

/**
 * @param {Bed} bed as the user saw it
 * @param {string | null} nurse
 * @returns {Promise<Bed>}
 */
export function assignNurse({ id, revision }, nurse) {
  return call("PUT", `/beds/${id}/nurse`, { revision, nurse });
}
