/** A lost probe's signal on the plane of strength and pulse density (docs/oximetry.md). */

import { el } from "../lib/dom.js";
import { Plot } from "../lib/plot.js";

/** @import {Point} from "../lib/plot.js" */
/** @import {Figures} from "./strips.js" */

/** A weak signal is poor if its density is below INTERCEPT - SLOPE × strength. */
const INTERCEPT = 0.5261;
const SLOPE = 1.3043;
/** Strength runs over decades, so its axis is logarithmic. */
const LEAST_PERCENT = 0.001;
const MOST_PERCENT = 30;
const CURVE_STEPS = 24;

/**
 * @param {number} strength
 * @param {number} density
 * @returns {Point}
 */
function place(strength, density) {
  return [Math.log10(Math.min(Math.max(strength, LEAST_PERCENT), MOST_PERCENT)), density];
}

/** @param {Figures["values"]} figures */
function pointOf({ strength_percent: strength, pulse_density: density }) {
  return typeof strength === "number" && typeof density === "number"
    ? place(strength, density)
    : null;
}

/** @param {number} limit of strength, in percent */
function poorRegion(limit) {
  const edge = Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const strength = LEAST_PERCENT * (limit / LEAST_PERCENT) ** (step / CURVE_STEPS);
    return place(strength, INTERCEPT - SLOPE * strength);
  });
  return [place(0, 0), ...edge, place(limit, 0), place(0, 0)];
}

/**
 * @param {Figures["values"]} atAlarm
 * @param {Figures["values"][]} before
 */
export function probePlane(atAlarm, before) {
  const point = pointOf(atAlarm);
  const limit = atAlarm.strength_limit_percent;
  const trail = [...before.map(pointOf), point];
  const plot = new Plot("pleth", {
    x: {
      from: Math.log10(LEAST_PERCENT) - 0.1,
      to: Math.log10(MOST_PERCENT) + 0.1,
      label: "Signal strength, %",
      ticks: [-3, -2, -1, 0, 1],
      format: (power) => String(Number(`1e${power}`)),
    },
    y: { from: -0.05, to: 1.05, label: "Pulse density", ticks: [0, 0.5, 1] },
    shapes: [
      { kind: "area", points: limit ? poorRegion(limit) : [] },
      { kind: "line", points: trail, style: "faint" },
      { kind: "dots", points: trail },
      { kind: "dots", points: [point], style: "strong" },
    ],
  });
  return el("section", { class: "card probe-plane" }, plot.element,
    el("p", { class: "quiet" }, point
      ? "The large dot is the alarm, and the small ones the seconds before it. Shaded: too weak "
        + "for so few pulses. Outside it, the light's level, colour or rhythm decided."
      : "The detector was dark or flooded with light, so the alarm has no point here."));
}
