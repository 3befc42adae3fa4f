/** The tabs that look back over an admission, whether or not the patient is still here. */

import { alarmsView } from "./alarms.js";
import { logView } from "./log.js";
import { reportView } from "./report.js";
import { TrendsView } from "./trends.js";
import { WavesView } from "./waves.js";

/** @import {Panel} from "../lib/tabs.js" */
/** @import {Bed} from "../lib/types.js" */

/**
 * @typedef {object} Stay
 * @property {string} path of the admission in the API
 * @property {number} id
 * @property {number} fromMs
 * @property {() => number} toMs the discharge, or else the present
 * @property {() => Bed["limits"]} limits those in force now, if any
 */

/** @type {{name: string, label: string, create: (stay: Stay) => Panel}[]} */
export const REVIEW_TABS = [
  { name: "trends", label: "Trends", create: (stay) => new TrendsView(stay) },
  { name: "waves", label: "Waves", create: (stay) => new WavesView(stay) },
  { name: "alarms", label: "Alarms", create: alarmsView },
  { name: "log", label: "Log", create: logView },
  { name: "report", label: "Report", create: reportView },
];
