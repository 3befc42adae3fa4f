/** The tabs of a bed's page, in order. A new one is a file in this folder and a row here. */

import { cuffPanel } from "./cuff.js";
import { detailsPanel } from "./details.js";
import { devicesPanel } from "./devices.js";
import { limitsPanel } from "./limits.js";
import { manoeuvresPanel } from "./manoeuvres.js";
import { observationsPanel } from "./observations.js";
import { patientPanels } from "./patient.js";
import { reviewPanels } from "./review.js";
import { simulatorPanel } from "./simulator.js";

/** @import {Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */

/**
 * A panel lasts as long as its tab is chosen and the admission stays the same.
 * @typedef {object} Panel
 * @property {HTMLElement} element
 * @property {(bed: Bed) => void} show called four times a second
 * @property {() => void} [dispose]
 */

/**
 * @typedef {object} PanelKind
 * @property {string} name in the address
 * @property {string} label
 * @property {(bed: Bed) => boolean} offered
 * @property {(ward: Ward, bed: Bed) => Panel} create
 */

/** @type {PanelKind[]} */
export const PANELS = [
  ...reviewPanels,
  detailsPanel,
  cuffPanel,
  observationsPanel,
  limitsPanel,
  ...patientPanels,
  devicesPanel,
  manoeuvresPanel,
  simulatorPanel,
];
