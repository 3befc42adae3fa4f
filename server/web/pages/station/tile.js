/** One bed in the grid: who is in it, its most urgent alarm, its first waves and its numbers. */

import { MARKS, acknowledgeButton, alarmWords, showSignal, showWords } from "../lib/alarm-view.js";
import { Badges } from "../lib/badges.js";
import { glanceMetricsOf } from "../lib/catalog.js";
import { el, setData, setText } from "../lib/dom.js";
import { withoutEchoes } from "../lib/echoes.js";
import { formatPatient } from "../lib/format.js";
import { may } from "../lib/session.js";
import { addressed } from "../lib/tabs.js";
import { isAnswered, leadingAlarm } from "../lib/ward.js";
import { isVitalWave } from "../lib/wave-rules.js";
import { Monitor } from "./monitor.js";

/** @import {Alarm, Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */
/** @import {Waves} from "../lib/waves.js" */

const MOST_WAVES = 2;

export class Tile {
  #ward;
  #waves;
  #monitor;
  #badges;
  /** @type {Alarm | undefined} */
  #alarm;
  #label = el("a", { class: "bed-label" });
  #patient = el("bdi", { class: "patient" });
  #words = el("span", { class: "alarm-words" });
  #more = el("span", { class: "more" });
  #acknowledge;
  #header;

  /**
   * @param {Ward} ward
   * @param {Waves} waves
   * @param {Bed} bed
   */
  constructor(ward, waves, bed) {
    this.#ward = ward;
    this.#waves = waves;
    this.#monitor = new Monitor(ward);
    this.#badges = new Badges(ward);
    this.#acknowledge = acknowledgeButton("Ack", ward, () => this.#alarm);
    this.#header = el("header", { class: "signal" }, this.#label, this.#patient,
      this.#badges.element, this.#words, this.#more, this.#acknowledge);
    this.#label.href = `#${bed.id}`;
    this.element = el("article", { "class": "tile", "data-bed": bed.id },
      this.#header, this.#monitor.element);
  }

  /** @param {Bed} bed */
  show(bed) {
    const alarms = withoutEchoes(this.#ward.alarmsOf(bed.id));
    const alarm = leadingAlarm(alarms);
    const traces = this.#waves.of(bed).all.filter(isVitalWave).slice(0, MOST_WAVES);
    this.#alarm = alarm;
    setText(this.#label, bed.label);
    setText(this.#patient, formatPatient(bed));
    showWords(this.#words,
      alarm ? `${MARKS[alarm.priority]} ${alarmWords(this.#ward, alarm)}` : "");
    setText(this.#more, (alarm && isAnswered(alarm) ? "✓ " : "")
      + (alarms.length > 1 ? `+${alarms.length - 1}` : ""));
    this.#acknowledge.hidden = !alarm || isAnswered(alarm) || !may("nurse");
    this.#badges.show(bed);
    showSignal(this.#header, alarm);
    setData(this.element, "priority", alarms.at(0)?.priority);
    setData(this.element, "open", addressed().subject === bed.id ? "yes" : null);
    this.#monitor.show(bed, traces, glanceMetricsOf(bed));
  }

  dispose() {
    this.#monitor.dispose();
  }
}
