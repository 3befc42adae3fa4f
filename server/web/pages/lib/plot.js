/** A still plot of lines, dots and marks. It is SVG, which style sheets colour and print. */

import { el } from "./dom.js";

/** @typedef {[number, number]} Point */

/**
 * @typedef {object} Axis
 * @property {number} from
 * @property {number} to
 * @property {string} [label]
 * @property {number[]} [ticks] by default a few round numbers
 * @property {(value: number) => string} [format]
 */

/**
 * @typedef {object} Shape
 * @property {"line" | "dots" | "area"} kind
 * @property {(Point | null)[]} points null breaks a line
 * @property {string} [style] a class in plot.css
 */

/**
 * @typedef {object} Drawing
 * @property {Axis} x
 * @property {Axis} y
 * @property {Shape[]} shapes
 * @property {{x: number, label: string}[]} [marks] upright lines
 * @property {{x: number, label: string, strong: boolean}[]} [labels] along the top, with no line
 */

const MARGIN = { left: 52, right: 28, top: 20, bottom: 22 };
const LABEL_PIXELS = 20;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
  element.append(...children);
  return element;
}

/**
 * The multiples of `step` from `from` to `to`.
 * @param {number} from
 * @param {number} to
 * @param {number} step
 */
export function multiples(from, to, step) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, n) => (first + n) * step);
}

/**
 * An axis that holds the values with a little room to spare.
 * @param {(number | null)[]} values
 */
export function axisAround(values) {
  const known = values.filter((value) => value !== null);
  const low = known.reduce((least, value) => Math.min(least, value), known[0] ?? 0);
  const high = known.reduce((most, value) => Math.max(most, value), low);
  const margin = 0.08 * (high - low) || 1;
  return { from: low - margin, to: high + margin };
}

/**
 * @param {Axis} axis
 * @param {number} most
 * @returns {[number, string][]}
 */
function ticksOf({ from, to, ticks, format }, most) {
  const least = (to - from) / Math.max(most, 2);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const values = ticks ?? multiples(from, to, step);
  const stride = Math.ceil(values.length / (Math.max(most, 2) + 1));
  return values.filter((_, index) => index % stride === 0)
    .map((value) => [value, format?.(value) ?? String(Number(value.toPrecision(6)))]);
}

/**
 * @param {Shape} shape
 * @param {(point: Point) => string} place
 */
function pathOf({ kind, points, style = "" }, place) {
  const steps = points.map((point, index) => {
    if (!point) {
      return "";
    }
    if (kind === "dots") {
      return `M${place(point)}h0`;
    }
    return `${points[index - 1] ? "L" : "M"}${place(point)}`;
  });
  return svg("path", { class: `${kind} ${style}`, d: steps.join("") });
}

/**
 * @param {Drawing} drawing
 * @param {number} width
 * @param {number} height
 */
function render({ x, y, shapes, marks = [], labels = [] }, width, height) {
  const { left, top } = MARGIN;
  const across = Math.max(width - left - MARGIN.right, 1);
  const down = Math.max(height - top - MARGIN.bottom - (x.label ? LABEL_PIXELS : 0), 1);
  const toX = (/** @type {number} */ value) => across * (value - x.from) / (x.to - x.from);
  const toY = (/** @type {number} */ value) => down * (y.to - value) / (y.to - y.from);
  const place = (/** @type {Point} */ [a, b]) => `${toX(a).toFixed(1)} ${toY(b).toFixed(1)}`;
  return svg("svg", { viewBox: `${-left} ${-top} ${width} ${height}` },
    ...ticksOf(x, across / 70).flatMap(([value, text]) => [
      svg("path", { class: "rule", d: `M${toX(value)} 0v${down}` }),
      svg("text", { class: "middle", x: toX(value), y: down + 16 }, text)]),
    ...ticksOf(y, down / 28).flatMap(([value, text]) => [
      svg("path", { class: "rule", d: `M0 ${toY(value)}h${across}` }),
      svg("text", { class: "end", x: -8, y: toY(value) + 4 }, text)]),
    svg("text", { class: "middle", x: across / 2, y: down + 36 }, x.label ?? ""),
    svg("text", { class: "title", x: -left, y: -8 }, y.label ?? ""),
    svg("svg", { width: across, height: down }, ...shapes.map((shape) => pathOf(shape, place))),
    ...labels.map(({ x: at, label, strong }) =>
      svg("text", { class: strong ? "middle strong" : "middle", x: toX(at), y: 10 }, label)),
    ...marks.filter((mark) => mark.x >= x.from && mark.x <= x.to).flatMap((mark) => [
      svg("path", { class: "mark", d: `M${toX(mark.x)} 0v${down}` }),
      svg("text", { class: "middle strong", x: toX(mark.x), y: -6 }, mark.label)]));
}

/** Fills its element, whose height the page sets, and redraws when that changes size. */
export class Plot {
  /** @type {Drawing | null} */
  #drawing = null;

  /**
   * @param {string} signal gives the colour
   * @param {Drawing} [drawing]
   */
  constructor(signal, drawing) {
    this.element = el("div", { "class": "xy", "data-signal": signal });
    this.#drawing = drawing ?? null;
    new ResizeObserver(() => this.#redraw()).observe(this.element);
  }

  /** @param {Drawing} drawing */
  show(drawing) {
    this.#drawing = drawing;
    this.#redraw();
  }

  #redraw() {
    const { clientWidth, clientHeight } = this.element;
    if (this.#drawing && clientWidth > 0) {
      this.element.replaceChildren(render(this.#drawing, clientWidth, clientHeight));
    }
  }
}
