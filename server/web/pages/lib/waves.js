/** The traces of every bed on the screen. A new patient, or a lost link, starts them afresh. */

import { Traces } from "./traces.js";

/** @import {Bed} from "./types.js" */
/** @import {Ward} from "./ward.js" */

export class Waves {
  /** @type {Map<string, {admission: number | undefined, traces: Traces}>} */
  #beds = new Map();

  /** @param {Ward} ward */
  constructor(ward) {
    ward.watchUpdates((update) => {
      const bed = ward.bed(update.bed);
      if (bed) {
        this.of(bed).add({ device: bed.devices.at(0)?.id, ...update }, performance.now());
      }
    });
    ward.watch(() => {
      if (ward.linkState !== "live") {
        this.#beds.clear();
      }
    });
  }

  /** @param {Bed} bed */
  of(bed) {
    const admission = bed.patient?.admission;
    let entry = this.#beds.get(bed.id);
    if (!entry || entry.admission !== admission) {
      entry = { admission, traces: new Traces() };
      this.#beds.set(bed.id, entry);
    }
    entry.traces.keepOnly(({ device }) => bed.devices.some(({ id }) => id === device));
    return entry.traces;
  }
}
