/** An admission's stored trends, from ten minutes to a week. Dragging zooms in. */

import { call, messageOf } from "../lib/api.js";
import { ViewList, button, el, setText } from "../lib/dom.js";
import { formatMoment } from "../lib/format.js";
import { asMetric, asSeries } from "../lib/parameters.js";
import { addressOf } from "../lib/tabs.js";
import { TrendChart } from "./trend-chart.js";
import { bySource, headlineOf, storedMetrics } from "./trend-metrics.js";
import { tableQuery, trendTable } from "./trend-table.js";

/** @import {StoredParameter} from "../lib/parameters.js" */
/** @import {Trends} from "../lib/types.js" */
/** @import {Stay} from "./tabs.js" */
/** @import {Trend} from "./trend-chart.js" */

const MINUTE_MS = 60_000;
const SPANS_MINUTES = {
  "10 min": 10, "1 h": 60, "4 h": 240, "12 h": 720, "24 h": 1440, "7 d": 10_080,
};
const POINTS = 600;
const LEAST_REFRESH_MS = 3000;

export class TrendsView {
  #stay;
  #spanMs = 10 * MINUTE_MS;
  /** @type {number | null} null follows the present */
  #endMs = null;
  /** @type {Trends | null} */
  #trends = null;
  #refreshAtMs = 0;
  #latestRequest = 0;
  #status = el("p", { class: "quiet", role: "status" }, "Loading…");
  #spans = Object.entries(SPANS_MINUTES).map(([label, minutes]) => ({
    spanMs: minutes * MINUTE_MS,
    element: button(label, () => this.#choose(minutes * MINUTE_MS, null)),
  }));
  #isTable = false;
  #tableButton = button("Table", () => {
    this.#isTable = !this.#isTable;
    this.#choose(this.#spanMs, this.#endMs);
  });
  #table = el("div", { class: "trend-table" });
  #charts;

  /** @param {Stay} stay */
  constructor(stay) {
    const charts = el("div", { class: "trends" });
    this.#stay = stay;
    this.#charts = new ViewList(charts, (/** @type {Trend} */ { metric }) => metric.name,
      (trend) => new TrendChart(trend, this));
    this.element = el("div", { class: "stack fill" },
      el("div", { class: "toolbar" },
        el("div", { class: "segments" }, ...this.#spans.map(({ element }) => element),
          this.#tableButton),
        this.#status),
      charts, this.#table);
  }

  show() {
    for (const { element, spanMs } of this.#spans) {
      element.ariaPressed = String(spanMs === this.#spanMs && this.#endMs === null);
    }
    this.#tableButton.ariaPressed = String(this.#isTable);
    // The chart holds still under the pointer.
    const isBeingRead = this.#refreshAtMs > 0 && this.element.querySelector(".plot:hover");
    if (performance.now() >= this.#refreshAtMs && !isBeingRead) {
      void this.#load();
    }
  }

  dispose() {
    this.#latestRequest++;
    this.#charts.show([]);
  }

  /** @param {number | null} row */
  onPoint(row) {
    this.#charts.views.forEach((chart) => chart.point(row));
    if (row !== null && this.#trends) {
      setText(this.#status, formatMoment(this.#trends.from_ms + row * this.#trends.step_ms));
    } else {
      setText(this.#status, "Drag to zoom in. Click to see the waves.");
    }
  }

  /** @param {number} timeMs */
  onPick(timeMs) {
    location.hash = addressOf("waves", Math.round(timeMs));
  }

  /**
   * @param {number} fromMs
   * @param {number} toMs
   */
  onZoom(fromMs, toMs) {
    this.#choose(Math.max(toMs - fromMs, MINUTE_MS), toMs);
  }

  /**
   * @param {number} spanMs
   * @param {number | null} endMs
   */
  #choose(spanMs, endMs) {
    this.#spanMs = spanMs;
    this.#endMs = endMs;
    this.#refreshAtMs = 0;
    this.show();
  }

  async #load() {
    const request = ++this.#latestRequest;
    const toMs = Math.round(this.#endMs ?? this.#stay.toMs());
    const query = this.#isTable
      ? tableQuery(this.#spanMs, toMs)
      : `from_ms=${toMs - Math.round(this.#spanMs)}&to_ms=${toMs}&points=${POINTS}`;
    this.#refreshAtMs = Infinity;
    /** @type {[Trends, {parameters: StoredParameter[]}] | string} */
    const answer = await Promise.all([call("GET", `${this.#stay.path}/trends?${query}`),
      call("GET", `/admissions/${this.#stay.id}/parameters?${query}`)]).catch(messageOf);
    if (request !== this.#latestRequest) {
      return;
    }
    if (typeof answer === "string") {
      this.#refreshAtMs = performance.now() + LEAST_REFRESH_MS;
      this.#charts.show([]);
      this.#table.replaceChildren();
      setText(this.#status, `Could not load the trend. ${answer}`);
    } else {
      this.#refreshAtMs = performance.now() + Math.max(LEAST_REFRESH_MS, this.#spanMs / POINTS);
      this.#draw(bySource(answer[0]), answer[1].parameters, toMs);
    }
  }

  /**
   * @param {Trends} trends
   * @param {StoredParameter[]} parameters
   * @param {number} toMs
   */
  #draw(trends, parameters, toMs) {
    const stored = storedMetrics(trends);
    for (const parameter of parameters) {
      const metric = asMetric(parameter, parameter.values);
      trends.metrics[metric.name] = asSeries(parameter, trends, toMs);
      stored.push(metric);
    }
    this.#trends = trends;
    if (this.#isTable) {
      this.#charts.show([]);
      this.#table.replaceChildren(trendTable(trends));
      setText(this.#status, "The mean, then the least and the greatest.");
    } else {
      this.#table.replaceChildren();
      this.#charts.show(stored.map((metric) =>
        ({ metric, trends, limits: this.#stay.limits()[headlineOf(metric).name] })));
      this.onPoint(null);
    }
    if (stored.length === 0) {
      setText(this.#status, "Nothing is stored for this time.");
    }
  }
}
