/** A bed's numbers, each with its limits, or dashes and the reason why it is withheld. */

import { showSignal, sideCrossed } from "./alarm-view.js";
import { alarmKind, isHeadline, reasonLabel, sourceLabel } from "./catalog.js";
import { ViewList, el, setData, setText } from "./dom.js";
import { DASHES, formatDuration, formatLimits, formatValue } from "./format.js";

/** @import {Alarm, Bed, Metric} from "./types.js" */

/**
 * What is shown as one number: a metric, or the systolic, diastolic and mean of a pressure.
 * @typedef {{metrics: Metric[], bed: Bed, alarms: Alarm[]}} Reading
 */

/** A number that is older than this says so. An arm cuff's always does. */
const LIVE_MS = 10_000;
const PRESSURE_PARTS = ["_sys", "_dia", "_mean"];
/**
 * What fits beside a number. Any other source has the catalog's label.
 * @type {Record<string, string | undefined>}
 */
const SHORT_SOURCES = {
  arterial_line: "Art",
  finger_cuff: "Finger",
  arm_cuff: "Arm",
  capnograph: "CO₂",
  estimate: "Est.",
  impedance: "Chest",
  probe: "Pleth",
};

/**
 * @param {Metric[]} metrics
 * @returns {Metric[][]}
 */
export function groupPressures(metrics) {
  const groups = metrics.map((metric) => {
    const stem = metric.name.slice(0, metric.name.lastIndexOf("_"));
    const parts = PRESSURE_PARTS.flatMap((part) => metrics.filter((m) => m.name === stem + part));
    return parts.length === PRESSURE_PARTS.length && parts.includes(metric) ? parts : [metric];
  });
  return groups.filter((group, index) => group[0] === metrics[index]);
}

/**
 * The heart's rate is large only once: from the ECG, or from the pulse if there is no ECG to read.
 * So is the pressure: an arm cuff's gives way to a continuous one.
 * @param {Reading} reading
 */
function isLarge({ metrics, bed: { vitals, reasons } }) {
  const has = (/** @type {string} */ name) => name in vitals && reasons[name] !== "no_sensor";
  const pulseStandsIn = reasons.heart_rate === "leads_off" && has("pulse_rate");
  const rate = has("heart_rate") && !pulseStandsIn ? "heart_rate" : "pulse_rate";
  if (metrics[0].name === "nibp_sys") {
    return !has("bp_mean") || reasons.bp_mean === "uncalibrated";
  }
  return metrics.length > 1 || ["spo2", rate].includes(metrics[0].name);
}

/**
 * The parts that are written out. An arm raise gives a mean pressure alone.
 * @param {Reading} reading
 */
function partsOf({ metrics, bed }) {
  const known = metrics.filter(({ name }) => typeof bed.vitals[name] === "number");
  return known.length === 1 && known[0] === metrics.at(-1) ? known : metrics;
}

/**
 * Where a number came from, unless its label says so, and any reason to doubt it. A bedside
 * monitor is named only where the patient has another device too.
 * @param {Metric[]} parts
 * @param {Bed} bed
 */
function qualifierOf([{ name, headline, investigational }, second], bed) {
  const source = bed.sources[name];
  const ageMs = (bed.time_ms ?? NaN) - (bed.measured_ms[name] ?? NaN);
  const isAged = source === "arm_cuff" ? !Number.isNaN(ageMs) : ageMs > LIVE_MS;
  if (isAged && typeof bed.vitals[name] === "number") {
    return `${formatDuration(ageMs)} ago`;
  }
  if (source === "monitor" || source === "arm_cuff") {
    return source === "monitor" && bed.devices.length > 1 ? "Mon." : "";
  }
  if (!source || !(second || isHeadline(name))) {
    return investigational ? "unvalidated" : "";
  }
  const uncorrected = bed.bp_uncorrected && source === "finger_cuff" && !headline;
  return `${SHORT_SOURCES[source] ?? sourceLabel(source)}${uncorrected ? ", uncorrected" : ""}`;
}

export class NumberView {
  #heading = el("span");
  #qualifier = el("span", { class: "qualifier" });
  #value = el("span", { class: "value signal" });
  #mean = el("span", { class: "mean" });
  #limits = el("span", { class: "limits", title: "Alarm limits" });
  #reason = el("span", { class: "reason" });

  /** @param {Reading} reading */
  constructor({ metrics }) {
    const [{ name, unit }] = metrics;
    const isPressure = metrics.length > 1;
    this.element = el("div", { "class": "number", "data-signal": name },
      el("span", { class: "label" }, this.#heading, this.#qualifier, el("small", {}, unit)),
      el("span", { class: "figure" }, this.#value, this.#mean), this.#limits, this.#reason);
    this.element.classList.toggle("pressure", isPressure);
  }

  /** @param {Reading} reading */
  show(reading) {
    const { bed, alarms } = reading;
    const metrics = partsOf(reading);
    const reason = bed.reasons[metrics[metrics.length - 1].name];
    const [first, second, mean] = metrics.map((each) => formatValue(each, bed.vitals[each.name]));
    const [limits, , meanLimits] = metrics.map(({ name }) => formatLimits(bed.limits[name]));
    const pressure = metrics[0].name === "nibp_sys" ? "NIBP" : "BP";
    setText(this.#heading, metrics.length > 1 ? pressure : metrics[0].label);
    setText(this.#qualifier, qualifierOf(metrics, bed));
    setText(this.#value, reason ? DASHES : [first, second].filter(Boolean).join("/"));
    setText(this.#mean, mean && !reason ? `(${mean})` : "");
    setText(this.#reason, reason ? reasonLabel(reason) : "");
    setText(this.#limits, (meanLimits ? `${limits} (${meanLimits})` : limits)
      || (metrics[0].alarms ? "No limits" : ""));
    setData(this.element, "withheld", reason);
    setData(this.#value, "beyond", metrics.map((each) => sideCrossed(bed, each)).find(Boolean));
    showSignal(this.#value, alarms.find(({ alarm, active }) =>
      active && metrics.some(({ name }) => name === alarmKind(alarm)?.metric)));
  }
}

/** Saturation, the heart's rate and pressure are large. The others go in a line below them. */
export class Numbers {
  #majorBox = el("div", { class: "major" });
  #minorBox = el("div", { class: "minor" });
  element = el("div", { class: "numbers" }, this.#majorBox, this.#minorBox);
  #lists = [this.#majorBox, this.#minorBox].map((box) => new ViewList(box,
    (/** @type {Reading} */ { metrics }) => metrics.map(({ name }) => name).join(),
    (reading) => new NumberView(reading)));

  /**
   * @param {Bed} bed
   * @param {Metric[]} shown
   * @param {Alarm[]} alarms the bed's, the most urgent first
   */
  show(bed, shown, alarms) {
    const readings = groupPressures(shown).map((metrics) => ({ metrics, bed, alarms }));
    const major = readings.filter(isLarge);
    const minor = readings.filter((reading) => !major.includes(reading))
      .sort((a, b) => Number(b.metrics[0].alarms) - Number(a.metrics[0].alarms));
    const hasTwoRows = major.length > 1 && major.some(({ metrics }) => metrics.length > 1);
    this.#lists[0].show(major);
    this.#lists[1].show(minor);
    setData(this.#majorBox, "size", hasTwoRows ? "two-rows" : "one-row");
  }
}
