/** The ways to quieten a bed: acknowledging all, a timed audio pause, and standby. */

import { changePatient } from "../lib/actions.js";
import { acknowledge } from "../lib/alarm-view.js";
import { call } from "../lib/api.js";
import { button, el, setText } from "../lib/dom.js";
import { withoutEchoes } from "../lib/echoes.js";
import { may } from "../lib/session.js";
import { attempt } from "../lib/toast.js";
import { isAnswered } from "../lib/ward.js";
import { mayEndAlarms } from "./question.js";

/** @import {Alarm, Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */

/** @type {import("./question.js").Act} */
const STANDBY = {
  title: "switch alarms off?",
  consequence: "Alarms come back on if the pulse goes on or returns, or if something new is "
    + "found. A fault of the cuff or the gateway still alarms.",
  submit: "Standby",
  alwaysAsks: true,
};

export class Controls {
  #ward;
  #bed;
  /** @type {Alarm[]} */
  #unanswered = [];
  #all = button("Acknowledge all", () => this.#unanswered.forEach(acknowledge));
  #pause = button("", () => attempt("change the audio pause", this.#togglePause()),
    { id: "audio-pause" });
  #standby = button("", () => attempt("change standby", this.#toggleStandby()),
    { id: "standby" });
  element = el("div", { class: "choices" }, this.#all, this.#pause, this.#standby);

  /**
   * @param {Ward} ward
   * @param {Bed} bed
   */
  constructor(ward, bed) {
    this.#ward = ward;
    this.#bed = bed;
  }

  /**
   * @param {Bed} bed
   * @param {Alarm[]} alarms
   */
  show(bed, alarms) {
    this.#bed = bed;
    this.#unanswered = alarms.filter((alarm) => !isAnswered(alarm));
    this.#all.hidden = withoutEchoes(this.#unanswered).length < 2;
    this.element.hidden = !bed.patient || !may("nurse");
    setText(this.#pause, bed.audio_paused_until_ms ? "Resume audio" : "Pause audio");
    setText(this.#standby, bed.patient?.standby ? "End standby" : "Standby");
  }

  async #toggleStandby() {
    const standby = !this.#bed.patient?.standby;
    if (!standby || await mayEndAlarms(this.#ward, this.#bed, STANDBY)) {
      await changePatient(this.#bed, { standby });
    }
  }

  #togglePause() {
    const path = `/beds/${this.#bed.id}/audio-pause`;
    return this.#bed.audio_paused_until_ms ? call("DELETE", path) : call("POST", path, {});
  }
}
