/** An alarm in words and colour, the same on every screen. */

import { call } from "./api.js";
import { alarmKind, alarmLabel, metricNamed } from "./catalog.js";
import { el, listButton, setData, setText } from "./dom.js";
import { withEchoes } from "./echoes.js";
import { formatDuration, formatValue } from "./format.js";
import { may } from "./session.js";
import { attempt } from "./toast.js";
import { isAnswered } from "./ward.js";

/** @import {Alarm, Bed, Metric} from "./types.js" */
/** @import {Ward} from "./ward.js" */

/** Priority is never told by colour alone. */
export const MARKS = { high: "!!!", medium: "!!", low: "!" };
/** Words any longer are set smaller, so that two lines hold them. */
const SHORT_WORDS_LETTERS = 24;

/**
 * Which limit the value is beyond, if either.
 * @param {Bed} bed
 * @param {Metric} metric
 */
export function sideCrossed({ vitals, limits }, { name }) {
  const value = vitals[name] ?? NaN;
  if (value < (limits[name]?.low ?? NaN)) {
    return "low";
  }
  return value > (limits[name]?.high ?? NaN) ? "high" : null;
}

/**
 * "SpO₂ 84 < 90" while a value is beyond its limit, and the alarm's label otherwise. A bedside
 * monitor's alarm keeps that monitor's words.
 * @param {Ward} ward
 * @param {Alarm} alarm
 */
export function alarmWords(ward, alarm) {
  const label = alarm.words ?? alarmLabel(alarm.alarm);
  if (!alarm.active) {
    return `${label} (ended)`;
  }
  if (alarm.words) {
    return alarm.unconfirmed ? `${label} (not confirmed by the pulse)` : label;
  }
  const metric = metricNamed(alarmKind(alarm.alarm)?.metric);
  const bed = ward.bed(alarm.bed);
  const side = bed && metric && sideCrossed(bed, metric);
  if (!side || !alarm.alarm.endsWith(side)) {
    return label;
  }
  const value = formatValue(metric, bed.vitals[metric.name]);
  const limit = bed.limits[metric.name]?.[side];
  return `${metric.label} ${value} ${side === "low" ? "<" : ">"} ${limit}`;
}

/**
 * @param {HTMLElement} element
 * @param {string} words
 */
export function showWords(element, words) {
  setText(element, words);
  element.classList.toggle("long", words.length > SHORT_WORDS_LETTERS);
}

/**
 * Gives an element the colour of an alarm, and its flash until somebody has answered it.
 * @param {HTMLElement} element
 * @param {Alarm | undefined} alarm
 */
export function showSignal(element, alarm) {
  setData(element, "priority", alarm?.priority);
  setData(element, "state", alarm && (isAnswered(alarm) ? "answered" : "new"));
}

/** @param {Alarm} alarm */
export function acknowledge(alarm) {
  return attempt("acknowledge the alarm", call("POST", `/alarms/${alarm.id}/acknowledge`, {}));
}

/**
 * @param {string} label
 * @param {Ward} ward
 * @param {() => Alarm | undefined} shown
 */
export function acknowledgeButton(label, ward, shown) {
  return listButton(label, () => {
    const alarm = shown();
    if (alarm) {
      withEchoes(alarm, ward.alarms).forEach(acknowledge);
    }
  }, { "class": "acknowledge", "title": "Acknowledge", "aria-label": "Acknowledge" });
}

/** One alarm in a list. Each list's style sheet chooses which of its parts to show. */
export class AlarmRow {
  #ward;
  #mark = el("span", { class: "mark" });
  #bed = el("bdi", { class: "alarm-bed" });
  #words = el("span", { class: "alarm-words" });
  #age = el("span", { class: "alarm-age" });
  #advice = el("span", { class: "alarm-advice" });
  #answered = el("span", { class: "alarm-answered" });
  #acknowledge;
  #alarm;

  /**
   * @param {Ward} ward
   * @param {Alarm} alarm
   */
  constructor(ward, alarm) {
    this.#ward = ward;
    this.#alarm = alarm;
    this.#acknowledge = acknowledgeButton("Acknowledge", ward, () => this.#alarm);
    this.element = el("li", { "class": "alarm signal", "data-alarm": alarm.alarm },
      el("a", alarm.bed ? { href: `#${alarm.bed}/alarms/${alarm.id}` } : {},
        this.#mark, this.#bed, this.#words, this.#age),
      this.#advice, this.#answered, this.#acknowledge);
  }

  /** @param {Alarm} alarm */
  show(alarm) {
    this.#alarm = alarm;
    showSignal(this.element, alarm);
    setText(this.#mark, MARKS[alarm.priority]);
    setText(this.#bed, this.#ward.bed(alarm.bed)?.label ?? "Ward");
    showWords(this.#words, alarmWords(this.#ward, alarm));
    setText(this.#age, formatDuration(this.#ward.nowMs - alarm.started_ms));
    setText(this.#advice, alarmKind(alarm.alarm)?.advice ?? "");
    setText(this.#answered, isAnswered(alarm) ? `✓ ${alarm.acknowledged_by}` : "");
    this.#acknowledge.hidden = isAnswered(alarm) || !may("nurse");
  }
}
