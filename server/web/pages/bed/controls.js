/** The ways to quieten a bed: acknowledging all, a timed audio pause, and standby. */

import { changePatient } from "../lib/actions.js";
import { acknowledge } from "../lib/alarm-view.js";
import { call } from "../lib/api.js";
import { button, el, setText } from "../lib/dom.js";
import { withoutEchoes } from "../lib/echoes.js";
import { may } from "../lib/session.js";
import { attempt } from "../lib/toast.js";
import { isAnswered } from "../lib/ward.js";

/** @import {Alarm, Bed} from "../lib/types.js" */

export class Controls {
  #bed;
  /** @type {Alarm[]} */
  #unanswered = [];
  #all = button("Acknowledge all", () => this.#unanswered.forEach(acknowledge));
  #pause = button("", () => attempt("change the audio pause", this.#togglePause()),
    { id: "audio-pause" });
  #standby = button("", () => attempt("change standby",
    changePatient(this.#bed, { standby: !this.#bed.patient?.standby })), { id: "standby" });
  element = el("div", { class: "choices" }, this.#all, this.#pause, this.#standby);

  /** @param {Bed} bed */
  constructor(bed) {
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

  #togglePause() {
    const path = `/beds/${this.#bed.id}/audio-pause`;
    return this.#bed.audio_paused_until_ms ? call("DELETE", path) : call("POST", path, {});
  }
}
