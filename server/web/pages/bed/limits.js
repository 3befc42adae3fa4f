/** The patient's alarm limits, and how readily the probe is believed. */

import { changePatient } from "../lib/actions.js";
import { metricsOf } from "../lib/catalog.js";
import { el } from "../lib/dom.js";
import { tickField } from "../lib/form.js";
import { formatLimits } from "../lib/format.js";
import { may } from "../lib/session.js";
import { table } from "../lib/table.js";
import { BedForm, cardPanel } from "./bed-form.js";

/** @import {Bed, Metric} from "../lib/types.js" */
/** @import {Edit} from "./bed-form.js" */

/**
 * @param {Bed} bed
 * @param {Metric} metric
 */
function limitRow({ limits, patient }, { name, label, unit, limits: usual }) {
  const box = (/** @type {"low" | "high"} */ side) => el("input", {
    "type": "number",
    "step": "any",
    "name": `${name}.${side}`,
    "value": String(limits[name]?.[side] ?? ""),
    "placeholder": "Off",
    "aria-label": `${label}, ${side} limit`,
  });
  return [el("span", { class: "label" }, label, el("small", {}, unit)), box("low"), box("high"),
    formatLimits(usual?.[patient?.profile ?? ""])];
}

/** @type {Edit} */
const LIMITS = {
  id: "limits",
  title: "Alarm limits",
  submit: "Save",
  fields: (bed) => [
    table(["", "Low", "High", "Usual"],
      metricsOf(bed).filter(({ alarms }) => alarms).map((metric) => limitRow(bed, metric))),
    tickField("High sensitivity: reads a very weak pulse, but is slower to notice a lost probe",
      "high_sensitivity", bed.patient?.high_sensitivity ? { checked: "" } : {}),
  ],
  send({ high_sensitivity: ticked, ...values }, bed) {
    /** @type {Record<string, Record<string, number | null>>} */
    const limits = {};
    for (const [field, text] of Object.entries(values)) {
      const [name, side] = field.split(".");
      limits[name] = { ...limits[name], [side]: text === "" ? null : Number(text) };
    }
    return changePatient(bed, { limits, high_sensitivity: Boolean(ticked) });
  },
};

/** @type {import("./panels.js").PanelKind} */
export const limitsPanel = {
  name: "limits",
  label: "Limits",
  offered: (bed) => bed.patient !== null && may("nurse"),
  create: () => cardPanel(new BedForm(LIMITS)),
};
