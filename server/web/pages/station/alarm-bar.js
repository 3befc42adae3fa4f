/** The most urgent alarms along the top of the station, and the whole list on request. */

import { AlarmRow } from "../lib/alarm-view.js";
import { ViewList, byId, setText } from "../lib/dom.js";
import { isAnswered } from "../lib/ward.js";

/** @import {Alarm} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */

const ROW_PIXELS = 430;

export class AlarmBar {
  #ward;
  #fitting = 1;
  #top;
  #all;

  /** @param {Ward} ward */
  constructor(ward) {
    const list = (/** @type {string} */ id) => new ViewList(byId(id),
      (/** @type {Alarm} */ alarm) => alarm.id, (alarm) => new AlarmRow(ward, alarm));
    this.#ward = ward;
    this.#top = list("top-alarms");
    this.#all = list("all-alarms");
    new ResizeObserver(([{ contentRect }]) => {
      this.#fitting = Math.max(1, Math.floor(contentRect.width / ROW_PIXELS));
    }).observe(byId("top-alarms"));
    addEventListener("hashchange", () => byId("alarm-list").hidePopover());
  }

  /** @param {Alarm[]} alarms */
  show(alarms) {
    const count = byId("alarm-count");
    const words = alarms.length === 1 ? "1 alarm" : `${alarms.length || "No"} alarms`;
    // An alarm that wants an answer is not crowded out by answered ones, nor one bed by another.
    const kept = alarms.toSorted((a, b) => Number(isAnswered(a)) - Number(isAnswered(b)))
      .filter((alarm, index, all) => all.findIndex(({ bed }) => bed === alarm.bed) === index)
      .slice(0, this.#fitting);
    this.#top.show(alarms.filter((alarm) => kept.includes(alarm)));
    this.#all.show(alarms);
    setText(count, this.#ward.linkState === "live" ? words : "Alarms unknown");
    count.toggleAttribute("disabled", alarms.length === 0);
    if (alarms.length === 0) {
      byId("alarm-list").hidePopover();
    }
  }
}
