/** Stored waves over a span of time, one strip for each, and a trend drawn in the same way. */

import { el } from "../lib/dom.js";
import { formatTime } from "../lib/format.js";
import { Plot, axisAround, multiples } from "../lib/plot.js";
import { inScreenOrder, widenToLeastSpan } from "../lib/wave-rules.js";

/** @import {Drawing, Point} from "../lib/plot.js" */
/** @import {Metric, Trends} from "../lib/types.js" */

/**
 * @typedef {{from_ms: number, step_ms: number, points: (number | null)[]}} Segment
 * @typedef {{device: number, name: string, label: string, unit: string,
 *   segments: Segment[]}} StoredWave
 * @typedef {{device: number, at_ms: number, kind: string}} Beat
 * @typedef {{at_ms: number, values: Record<string, number | null>}} Figures
 * @typedef {{from_ms: number, to_ms: number, waves: StoredWave[], beats?: Beat[],
 *   figures: Figures[]}} StoredWaves
 */

const TICKS = 6;
const MOST_LABELS = 60;
const SECOND_MS = 1000;
/** The most that a wave with no unit may swing, over its swing in an ordinary second. */
const MOST_SWING = 3;

/** @param {number[]} values */
function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/**
 * A probe that is knocked swings a hundred times further than a pulse. Scaled to that, the beats
 * before it would be a flat line, and read as an arrest. So the largest swings run off the strip.
 * An ordinary second is the upper quartile, since most of a strip may have no pulse in it.
 * @param {Segment[]} segments
 */
function axisOfBeats(segments) {
  const seconds = segments.flatMap(({ step_ms: stepMs, points }) => {
    const count = Math.ceil(SECOND_MS / stepMs);
    return Array.from({ length: Math.ceil(points.length / count) },
      (_, n) => points.slice(n * count, (n + 1) * count).filter((value) => value !== null));
  }).filter((second) => second.length > 0);
  const swings = seconds.map((second) => Math.max(...second) - Math.min(...second));
  const middle = median(swings);
  const ordinary = median(swings.filter((swing) => swing >= middle));
  return axisAround(seconds.filter((_, n) => swings[n] <= MOST_SWING * ordinary).flat());
}

/**
 * @param {Segment} segment
 * @returns {(Point | null)[]} ending in a break
 */
function pointsOf({ from_ms: fromMs, step_ms: stepMs, points }) {
  return [...points, null]
    .map((value, n) => (value === null ? null : [fromMs + n * stepMs, value]));
}

/**
 * @param {number} from
 * @param {number} to
 */
function timeAxis(from, to) {
  return {
    from,
    to,
    ticks: multiples(from, to, SECOND_MS * Math.ceil((to - from) / SECOND_MS / TICKS)),
    format: (/** @type {number} */ timeMs) => formatTime(timeMs, { seconds: true }),
  };
}

/**
 * Each beat's letter. Where they would crowd, the normal ones give way.
 * @param {Beat[]} beats
 */
function labelsOf(beats) {
  return beats.filter(({ kind }) => kind !== "N" || beats.length <= MOST_LABELS)
    .map(({ at_ms: x, kind }) => ({ x, label: kind, strong: kind === "V" }));
}

/**
 * @param {string} signal
 * @param {Drawing} drawing
 */
function strip(signal, drawing) {
  const { element } = new Plot(signal, drawing);
  element.classList.add("strip");
  return element;
}

/**
 * @param {StoredWaves} stored
 * @param {Drawing["marks"]} marks
 * @returns {HTMLElement[]}
 */
export function strips({ from_ms: from, to_ms: to, waves, beats = [] }, marks = []) {
  if (waves.length === 0) {
    return [el("p", { class: "quiet" }, "No waves are stored for this time.")];
  }
  return inScreenOrder(waves).map(({ device, name, label, unit, segments }) => {
    const snug = unit ? axisAround(segments.flatMap((s) => s.points)) : axisOfBeats(segments);
    const range = axisAround(widenToLeastSpan(snug.from, snug.to, unit));
    return strip(name, {
      x: timeAxis(from, to),
      y: unit ? { ...range, label: `${label}, ${unit}` } : { ...range, label, ticks: [] },
      shapes: [{ kind: "line", points: segments.flatMap(pointsOf) }],
      labels: name === "ecg" ? labelsOf(beats.filter((beat) => beat.device === device)) : [],
      marks,
    });
  });
}

/**
 * One metric against its limit.
 * @param {Trends} trends
 * @param {Metric} metric
 * @param {number} limit
 * @param {Drawing["marks"]} marks
 */
export function trendStrip(trends, { name, label, unit }, limit, marks) {
  const points = trends.metrics[name].mean;
  const x = timeAxis(trends.from_ms, trends.from_ms + points.length * trends.step_ms);
  return strip(name, {
    x,
    y: { ...axisAround([limit, ...points]), label: `${label}, ${unit}` },
    shapes: [
      { kind: "line", points: [[x.from, limit], [x.to, limit]], style: "mark" },
      { kind: "line", points: pointsOf({ ...trends, points }) },
    ],
    marks,
  });
}
