/** One metric's stored trend: a line for the mean, in a band from the least to the greatest. */

import { el, setText } from "../lib/dom.js";
import { formatDay, formatTime, formatValue } from "../lib/format.js";
import { headlineOf, labelOf } from "./trend-metrics.js";

/** @import Graph, {dygraphs} from "dygraphs" */
/** @import {Limits, Metric, Trends} from "../lib/types.js" */
/** @typedef {{metric: Metric, trends: Trends, limits: Limits | undefined}} Trend */

/**
 * @typedef {object} Pointer
 * @property {(row: number | null) => void} onPoint
 * @property {(timeMs: number) => void} onPick
 * @property {(fromMs: number, toMs: number) => void} onZoom
 */

const DAY_MS = 86_400_000;
/** A steady value is drawn as steady: the axis covers at least this much of the metric's range. */
const LEAST_AXIS_SHARE = 0.1;

// The legend writes style attributes, which the content policy forbids. Our caption replaces it.
const library = /** @type {any} */ (Dygraph);
library.PLUGINS.splice(library.PLUGINS.indexOf(library.Plugins.Legend), 1);

/**
 * @param {Element} element
 * @param {string} name
 */
function paletteColour(element, name) {
  return getComputedStyle(element).getPropertyValue(name);
}

/** @param {Trend} trend */
function extremes({ metric, trends }) {
  const { min, max } = trends.metrics[metric.name];
  return [...min, ...max].filter((value) => value !== null);
}

/**
 * @param {Trend} trend
 * @returns {[number, number]}
 */
function axisRange(trend) {
  const { metric, limits } = trend;
  const values = [...extremes(trend), limits?.low, limits?.high]
    .filter((value) => typeof value === "number");
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const leastSpan = LEAST_AXIS_SHARE * (metric.max - metric.min);
  const margin = Math.max(0.12 * (high - low), (leastSpan - (high - low)) / 2);
  return [Math.max(metric.min, low - margin), Math.min(metric.max, high + margin)];
}

export class TrendChart {
  #value = el("b");
  #plot = el("div", { class: "plot" });
  /** @type {Graph | null} */
  #graph = null;
  #trend;
  #pointer;
  #isInView = false;
  #isDrawn = false;
  #sightings = new IntersectionObserver((entries) => {
    this.#isInView = entries[entries.length - 1].isIntersecting;
    if (this.#isInView && !this.#isDrawn) {
      this.draw();
    }
  });
  #resizes = new ResizeObserver(() => this.#graph?.resize());

  /**
   * @param {Trend} trend
   * @param {Pointer} pointer
   */
  constructor(trend, pointer) {
    const { unit, investigational } = trend.metric;
    const label = labelOf(trend.metric);
    this.#trend = trend;
    this.#pointer = pointer;
    const frame = el("div", { class: "frame" }, this.#plot);
    this.element = el("figure", { "class": "trend", "data-signal": headlineOf(trend.metric).name },
      el("figcaption", {}, el("span", { class: "label" }, label, el("small", {}, unit)),
        investigational ? el("small", { class: "quiet" }, "Investigational") : null,
        this.#value), frame);
    this.#resizes.observe(frame);
    this.#sightings.observe(frame);
  }

  /**
   * A chart that is scrolled out of view waits, since drawing it would hold up the live waves.
   * @param {Trend} trend
   */
  show(trend) {
    this.#trend = trend;
    this.#isDrawn = false;
    if (this.#isInView) {
      this.draw();
    }
  }

  draw() {
    const trend = this.#trend;
    const { from_ms: fromMs, step_ms: stepMs, metrics } = trend.trends;
    const { min, mean, max } = metrics[trend.metric.name];
    const rows = /** @type {any} */ (mean.map((value, row) =>
      [new Date(fromMs + row * stepMs), value === null ? null : [min[row], value, max[row]]]));
    const ranges = {
      valueRange: axisRange(trend),
      dateWindow: /** @type {[number, number]} */ ([fromMs, fromMs + mean.length * stepMs]),
    };
    this.#isDrawn = true;
    if (this.#graph) {
      this.#graph.updateOptions({ file: rows, ...ranges });
    } else {
      this.#graph = new Dygraph(this.#plot, rows, { ...this.#options(), ...ranges });
    }
    this.point(null);
  }

  /**
   * Reads out one step, or with null the whole chart's range.
   * @param {number | null} row
   */
  point(row) {
    const { metric, trends } = this.#trend;
    const { min, max } = trends.metrics[metric.name];
    const values = row === null ? extremes(this.#trend) : [min[row] ?? NaN, max[row] ?? NaN];
    const [low, high] = [Math.min(...values), Math.max(...values)]
      .map((value) => formatValue(metric, Number.isFinite(value) ? value : null));
    setText(this.#value, low === high ? low : `${low} to ${high}`);
    this.#graph?.setSelection(row ?? false);
  }

  dispose() {
    this.#resizes.disconnect();
    this.#sightings.disconnect();
    this.#graph?.destroy();
  }

  /** @returns {dygraphs.Options} */
  #options() {
    const line = paletteColour(this.element, "--line");
    return {
      labels: ["time", "value"],
      customBars: true,
      color: getComputedStyle(this.element).color,
      fillAlpha: 0.4,
      strokeWidth: 1.75,
      pointSize: 2.5, // of a value with no neighbour, such as an arm cuff's
      yRangePad: 4,
      axisLabelFontSize: 12,
      axisLineColor: line,
      gridLineColor: line,
      axes: {
        x: { pixelsPerLabel: 90, axisLabelWidth: 90, axisLabelFormatter: timeLabel },
        y: { pixelsPerLabel: 24, axisLabelWidth: 34 },
      },
      underlayCallback: (context, area, graph) => this.#drawLimits(context, area, graph),
      highlightCallback: (_event, _x, _points, row) => this.#pointer.onPoint(row),
      unhighlightCallback: () => this.#pointer.onPoint(null),
      clickCallback: (_event, timeMs) => this.#pointer.onPick(timeMs),
      zoomCallback: (fromMs, toMs) => this.#pointer.onZoom(fromMs, toMs),
    };
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {dygraphs.Area} area
   * @param {Readonly<Graph>} graph
   */
  #drawLimits(context, area, graph) {
    context.save();
    context.strokeStyle = paletteColour(this.element, "--quiet");
    context.setLineDash([5, 5]);
    context.beginPath();
    for (const limit of [this.#trend.limits?.low, this.#trend.limits?.high]) {
      if (typeof limit === "number") {
        const y = Math.round(graph.toDomYCoord(limit) ?? 0) + 0.5;
        context.moveTo(area.x, y);
        context.lineTo(area.x + area.w, y);
      }
    }
    context.stroke();
    context.restore();
  }
}

/** @param {number | Date} time */
function timeLabel(time) {
  const date = new Date(time);
  const isMidnight = (date.getTime() - date.getTimezoneOffset() * 60_000) % DAY_MS === 0;
  return isMidnight
    ? formatDay(date.getTime())
    : formatTime(date.getTime(), { seconds: date.getSeconds() !== 0 });
}
