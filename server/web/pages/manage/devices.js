/** How each device's link stands, and what is wrong with it. */

import { call } from "../lib/api.js";
import { formatMoment } from "../lib/format.js";
import { Loader } from "../lib/loader.js";
import { table } from "../lib/table.js";

/**
 * @typedef {object} Device
 * @property {string} id
 * @property {boolean} online
 * @property {number | null} last_data_ms
 * @property {string | null} refusal
 * @property {number | null} refused_ms
 * @property {{make: string, link: string, state: string | null, fault: string | null}
 *   | null} monitor
 */

const REFRESH_MS = 2000;
/** @type {Record<string, string | undefined>} */
const STATES = { starting: "Waiting for the monitor", silent: "Monitor silent" };

/** @param {Device} device */
function problemOf({ monitor, refusal, refused_ms: refusedMs }) {
  const refused = refusedMs && `A message was refused, ${formatMoment(refusedMs)}: ${refusal}`;
  return [monitor?.fault, refused].filter(Boolean).join(". ");
}

/**
 * @param {string} bed
 * @param {Device} device
 */
function row(bed, device) {
  const { id, online, monitor, last_data_ms: lastMs } = device;
  return [bed, id, monitor?.make ?? (lastMs ? "Own sensors" : ""), monitor?.link ?? "",
    online ? STATES[monitor?.state ?? ""] ?? "Live" : "Gateway offline",
    lastMs ? formatMoment(lastMs) : "None", problemOf(device)];
}

export function devicesView() {
  const loader = new Loader(() => call("GET", "/beds"),
    (/** @type {{beds: {label: string, devices: Device[]}[]}} */ { beds }) => [
      table(["Bed", "Gateway", "Make", "Link", "State", "Last data", "Problem"],
        beds.flatMap(({ label, devices }) => devices.map((device) => row(label, device))),
        "This server has no devices.")]);
  const timer = setInterval(() => loader.loadIfOlderThan(REFRESH_MS), REFRESH_MS / 2);
  void loader.load();
  return { element: loader.element, show() {}, dispose: () => clearInterval(timer) };
}
