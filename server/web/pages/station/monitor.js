/** A bed's live waves beside its numbers. */

import { alarmsOffWords, idleWords } from "../lib/bed-state.js";
import { reasonLabel } from "../lib/catalog.js";
import { ViewList, el, setData, setText } from "../lib/dom.js";
import { Numbers } from "../lib/numbers.js";
import { Sweep } from "../lib/sweep.js";

/** @import {Bed, Metric} from "../lib/types.js" */
/** @import {Trace} from "../lib/traces.js" */
/** @import {Ward} from "../lib/ward.js" */

export class Monitor {
  #ward;
  #state = el("span");
  #alarmsOff = el("b", { class: "alarms-off" });
  #notice = el("p", { class: "notice" }, this.#state, this.#alarmsOff);
  #sweeps;
  #numbers = new Numbers();

  /** @param {Ward} ward */
  constructor(ward) {
    const waves = el("div", { class: "waves" });
    this.#ward = ward;
    this.#sweeps = new ViewList(waves, (/** @type {Trace} */ { name }) => name,
      (trace) => new Sweep(trace));
    this.element = el("div", { class: "monitor" }, waves, this.#notice, this.#numbers.element);
  }

  /**
   * @param {Bed} bed
   * @param {Trace[]} traces
   * @param {Metric[]} metrics
   */
  show(bed, traces, metrics) {
    const notice = idleWords(this.#ward, bed) || this.#sharedReason(bed, metrics);
    this.#sweeps.show(traces);
    this.#numbers.show(bed, bed.patient ? metrics : [], this.#ward.alarmsOf(bed.id));
    setData(this.element, "waves", String(Math.min(traces.length, 3)));
    setText(this.#state, notice);
    setText(this.#alarmsOff, alarmsOffWords(this.#ward, bed));
    this.#notice.hidden = !notice;
    setData(this.element, "notice", notice && "shown");
  }

  dispose() {
    this.#sweeps.show([]);
  }

  /**
   * A reason that all the numbers share is said once, in large letters.
   * @param {Bed} bed
   * @param {Metric[]} metrics
   */
  #sharedReason(bed, metrics) {
    const [reason, ...others] = metrics.length > 0
      ? metrics.map(({ name }) => bed.reasons[name])
      : ["no_sensor"];
    return reason && others.every((other) => other === reason) ? reasonLabel(reason) : "";
  }
}
