/** The patient's alarm limits, and how readily the probe is believed. */

import { changePatient } from "../lib/actions.js";
import { catalog, metricsOf } from "../lib/catalog.js";
import { el } from "../lib/dom.js";
import { tickField } from "../lib/form.js";
import { formatLimits } from "../lib/format.js";
import { may } from "../lib/session.js";
import { table } from "../lib/table.js";
import { BedForm, cardPanel } from "./bed-form.js";

/** @import {Bed, Limits, Metric} from "../lib/types.js" */
/** @import {Edit} from "./bed-form.js" */

const EXTREME_RATES = { name: "extreme_rates", label: "Extreme rate", unit: "/min" };

/**
 * @param {Pick<Metric, "name" | "label" | "unit">} what
 * @param {Limits | undefined} set
 * @param {Limits | undefined} usual
 * @param {Record<string, string>} attributes of both boxes
 */
function limitRow({ name, label, unit }, set, usual, attributes) {
  const box = (/** @type {"low" | "high"} */ side) => el("input", {
    "type": "number",
    "step": "any",
    "name": `${name}.${side}`,
    "value": String(set?.[side] ?? ""),
    "aria-label": `${label}, ${side} limit`,
    ...attributes,
  });
  return [el("span", { class: "label" }, label, el("small", {}, unit)), box("low"), box("high"),
    formatLimits(usual)];
}

/**
 * The extreme rates follow the last of the bed's rates.
 * @param {Bed} bed
 */
function limitRows(bed) {
  const profile = bed.patient?.profile ?? "";
  const metrics = metricsOf(bed).filter(({ alarms }) => alarms);
  const lastRate = metrics.findLast(({ name }) => name === "pulse_rate" || name === "heart_rate");
  return metrics.flatMap((metric) => [
    limitRow(metric, bed.limits[metric.name], metric.limits?.[profile], { placeholder: "Off" }),
    ...(metric === lastRate
      ? [limitRow(EXTREME_RATES, bed.patient?.extreme_rates, catalog.extreme_rates[profile],
        { required: "" })]
      : []),
  ]);
}

/** @type {Edit} */
const LIMITS = {
  id: "limits",
  title: "Alarm limits",
  submit: "Save",
  fields: (bed) => [
    table(["", "Low", "High", "Usual"], limitRows(bed)),
    el("p", { class: "quiet" },
      "An extreme rate is a red alarm. It moves to stay outside the pulse and HR limits."),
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
    const { extreme_rates, ...ordinary } = limits;
    return changePatient(bed,
      { limits: ordinary, extreme_rates, high_sensitivity: Boolean(ticked) });
  },
};

/** @type {import("./panels.js").PanelKind} */
export const limitsPanel = {
  name: "limits",
  label: "Limits",
  offered: (bed) => bed.patient !== null && may("nurse"),
  create: () => cardPanel(new BedForm(LIMITS)),
};
