/** Small standing facts about a bed: paused audio, the cuff, an estimated pressure, NEWS2. */

import { el, setData, setText } from "./dom.js";
import { formatCuff } from "./format.js";
import { news2Total, news2Verdict } from "./news2.js";

/** @import {Bed} from "./types.js" */
/** @import {Ward} from "./ward.js" */

export class Badges {
  #ward;
  #simulatedWord;
  #paused = el("span", { class: "badge paused", title: "Audio paused" });
  #cuff = el("span", { class: "badge cuff" });
  #estimate = el("span", { class: "badge estimate" });
  #news2 = el("span", { class: "badge news2" });
  #simulated = el("span", { class: "badge simulated", title: "Not a live patient" });
  #phone = el("span", { class: "badge phone" });
  element = el("span", { class: "badges" },
    this.#simulated, this.#cuff, this.#estimate, this.#news2, this.#phone, this.#paused);

  /**
   * @param {Ward} ward
   * @param {string} simulatedWord as long as there is room for
   */
  constructor(ward, simulatedWord = "Sim") {
    this.#simulatedWord = simulatedWord;
    this.#ward = ward;
  }

  /** @param {Bed} bed */
  show(bed) {
    const { audio_paused_until_ms: untilMs, bp_estimated_from: source } = bed;
    const { cuff, news2, online, vitals } = bed;
    const leftS = Math.max(0, Math.ceil(((untilMs ?? 0) - this.#ward.nowMs) / 1000));
    // Before anything is entered a low total says nothing, and would only be clutter.
    const score = news2?.risk ? news2 : null;
    this.element.hidden = this.#ward.linkState !== "live";
    setText(this.#simulated, bed.simulated ? this.#simulatedWord : "");
    const unheard = bed.patient && !bed.phones.nurse && (bed.nurse || !bed.phones.anyone);
    setText(this.#phone, unheard ? "No phone" : "");
    setData(this.#phone, "assigned", bed.nurse && "yes");
    this.#phone.title = bed.phones.anyone
      ? `The phone of ${bed.nurse} is not listening, so alarms go straight to others`
      : "No phone is listening, so alarms sound only at stations";
    setText(this.#paused,
      untilMs ? `${Math.floor(leftS / 60)}:${String(leftS % 60).padStart(2, "0")}` : "");
    setText(this.#cuff, cuff && online ? formatCuff({ ...cuff, cause_label: null }) : "");
    setText(this.#estimate, source && typeof vitals.bp_calibration_age === "number"
      ? `Last BP: ${source.label}, ${vitals.bp_calibration_age} min ago` : "");
    setText(this.#news2, score ? news2Total(score) : "");
    setData(this.#news2, "risk", score?.risk);
    this.#news2.title = score ? news2Verdict(score) : "";
  }
}
