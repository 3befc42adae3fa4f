/**
 * Draws a trace as a monitor does: a bar sweeps from left to right, writing the new over the old.
 * Each frame paints only the few columns that the bar has passed.
 */

import { el, setText } from "./dom.js";
import { LONGEST_SWEEP_MS, PIECE_MS } from "./traces.js";
import { widenToLeastSpan } from "./wave-rules.js";

/** @import {Trace} from "./traces.js" */

/** About 25 mm a second, on a narrow trace as far as that leaves a few beats in view. */
const PIXELS_PER_MS = 0.095;
const SHORTEST_SWEEP_MS = 4000;
const BAR_PIXELS = 12;
/** The scale changes only when the wave leaves it or fills less than this much of it. */
const LEAST_FILL = 0.55;
const HEADROOM = 0.14;

/** @type {Map<Element, Sweep>} */
const sweeps = new Map();
const resizes = new ResizeObserver((entries) => {
  entries.forEach(({ target, contentRect }) => sweeps.get(target)?.resize(contentRect));
});

let nextFrame = 0;

/** Frames are asked for only while there is a wave, which spares a phone's battery. */
function keepPainting() {
  cancelAnimationFrame(nextFrame);
  if (sweeps.size > 0) {
    nextFrame = requestAnimationFrame((nowMs) => {
      keepPainting();
      sweeps.forEach((sweep) => sweep.paint(nowMs));
    });
  }
}

export class Sweep {
  #canvas = el("canvas");
  #context = /** @type {CanvasRenderingContext2D} */ (this.#canvas.getContext("2d"));
  #range = el("small");
  #trace;
  #low = 0;
  #high = 0;
  #msPerColumn = 0;
  /** Columns count on from the page's start, and wrap around the canvas. */
  #paintedTo = -Infinity;

  /** @param {Trace} trace */
  constructor(trace) {
    this.#trace = trace;
    this.element = el("div", { "class": "wave", "data-signal": trace.name },
      this.#canvas, el("span", { class: "label" }, trace.label, this.#range));
    sweeps.set(this.#canvas, this);
    resizes.observe(this.#canvas);
    keepPainting();
  }

  dispose() {
    resizes.unobserve(this.#canvas);
    sweeps.delete(this.#canvas);
  }

  /** @param {Trace} trace */
  show(trace) {
    if (trace !== this.#trace) {
      this.#trace = trace;
      this.#paintedTo = -Infinity;
    }
    this.#rescale();
  }

  /** @param {DOMRectReadOnly} size */
  resize({ width, height }) {
    const sweepMs = Math.min(Math.max(width / PIXELS_PER_MS, SHORTEST_SWEEP_MS), LONGEST_SWEEP_MS);
    this.#canvas.width = Math.round(width * devicePixelRatio);
    this.#canvas.height = Math.round(height * devicePixelRatio);
    this.#msPerColumn = width > 0 ? sweepMs / this.#canvas.width : 0;
    this.#context.strokeStyle = getComputedStyle(this.#canvas).color;
    this.#context.lineWidth = (height > 80 ? 2.25 : 1.5) * devicePixelRatio;
    this.#context.lineJoin = "round";
    this.#paintedTo = -Infinity;
    this.#rescale();
  }

  /** @param {number} nowMs */
  paint(nowMs) {
    const { width, height } = this.#canvas;
    const to = Math.floor(nowMs / this.#msPerColumn);
    if (this.#msPerColumn === 0 || to <= this.#paintedTo) {
      return;
    }
    const bar = Math.round(BAR_PIXELS * devicePixelRatio);
    const from = Math.max(this.#paintedTo, to - width + bar);
    for (let left = Math.floor(from / width) * width; left < to + bar; left += width) {
      this.#context.clearRect(from - left, 0, to + bar - from, height);
      this.#stroke(Math.max(from, left), Math.min(to, left + width), left);
    }
    this.#paintedTo = to;
  }

  /**
   * @param {number} from
   * @param {number} to
   * @param {number} left the column at the canvas's left edge
   */
  #stroke(from, to, left) {
    const context = this.#context;
    const { height } = this.#canvas;
    const reach = context.lineWidth;
    if (to <= from) {
      return;
    }
    context.save();
    context.beginPath();
    context.rect(from - left, 0, to - from, height);
    context.clip();
    context.beginPath();
    let penDown = false;
    const [fromMs, toMs] = [(from - reach) * this.#msPerColumn, (to + reach) * this.#msPerColumn];
    this.#trace.forEachPoint(fromMs, toMs, (timeMs, value) => {
      if (value !== null) {
        const y = height * (this.#high - value) / (this.#high - this.#low);
        context[penDown ? "lineTo" : "moveTo"](timeMs / this.#msPerColumn - left, y);
      }
      penDown = value !== null;
    });
    context.stroke();
    context.restore();
  }

  /** One scale serves the whole width, so that beats can be compared. */
  #rescale() {
    const fromMs = performance.now() - this.#msPerColumn * this.#canvas.width + 2 * PIECE_MS;
    let [low, high] = [Infinity, -Infinity];
    this.#trace.forEachPoint(fromMs, Infinity, (_, value) => {
      low = Math.min(low, value ?? low);
      high = Math.max(high, value ?? high);
    });
    this.#range.hidden = low > high;
    if (this.#msPerColumn === 0 || low > high) {
      return;
    }
    const fits = low > this.#low && high < this.#high;
    [low, high] = widenToLeastSpan(low, high, this.#trace.unit);
    const fills = high === low || high - low >= LEAST_FILL * (this.#high - this.#low);
    if (fits && fills) {
      return;
    }
    const margin = HEADROOM * (high - low) || 1;
    this.#low = low - margin;
    this.#high = high + margin;
    this.#paintedTo = -Infinity;
    const decimals = high - low < 10 ? 1 : 0;
    setText(this.#range, this.#trace.unit
      && `${this.#low.toFixed(decimals)} to ${this.#high.toFixed(decimals)} ${this.#trace.unit}`);
  }
}
