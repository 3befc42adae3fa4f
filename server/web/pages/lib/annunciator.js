/**
 * Keeps a screen from failing quietly. It sounds the ward's alarms, and says in a banner when the
 * server is out of reach, the page itself has failed or the browser blocks sound.
 */

import { reload } from "./api.js";
import { button, el, setData, setText } from "./dom.js";
import { formatTime } from "./format.js";
import { Sounder } from "./sounder.js";

/** @import {Alarm, Priority} from "./types.js" */
/** @import {Ward} from "./ward.js" */

const SILENCE_MS = 120_000;
/** Sound that is allowed still takes a moment to start. */
const SOUND_START_MS = 1000;
/** @type {Priority[]} */
const PRIORITIES = ["high", "medium", "low"];
/** @typedef {{title: string, remedy: string}} Failure the remedy is the label of a reload button */

/** @type {Record<string, Failure | undefined>} */
const FAILURES = {
  lost: { title: "No connection to the server", remedy: "" },
  signed_out: { title: "Signed out", remedy: "Sign in" },
  faulty: { title: "This screen has a fault", remedy: "Reload" },
};

/** @param {string[]} wards */
function missingFailure(wards) {
  return wards.length > 0
    ? { title: `Not on this screen: ward ${wards.join(", ")}`, remedy: "Reload" }
    : undefined;
}

export class Annunciator {
  #ward;
  #sounder = new Sounder();
  /** @type {number | null} */
  #lostAtMs = null;
  #silentUntilMs = 0;
  #title = el("b");
  #detail = el("span");
  #reload = button("", reload);
  #silence = button("Silence for 2 min", () => {
    this.#silentUntilMs = performance.now() + SILENCE_MS;
  });
  #linkBanner = el("div", { id: "link-banner", class: "banner signal", role: "alert", hidden: "" },
    this.#title, this.#detail, this.#reload, this.#silence);
  #soundBanner = el("div", { id: "sound-banner", class: "banner", role: "alert", hidden: "" },
    el("b", {}, "Alarm sound is off"),
    el("span", {}, "The browser blocks it until this page is touched."),
    el("button", { type: "button" }, "Turn sound on"));

  /**
   * @param {Ward} ward
   * @param {HTMLElement} parent takes the banners
   */
  constructor(ward, parent) {
    this.#ward = ward;
    parent.append(this.#linkBanner, this.#soundBanner);
    // A browser neither freezes nor discards a hidden tab that holds a lock.
    void navigator.locks?.request("annunciator", { mode: "shared" }, () => new Promise(() => {}));
    // Alarms that flash in step are calmer, and make their rates easy to tell apart.
    addEventListener("animationstart", () => document.getAnimations().forEach((animation) => {
      animation.startTime = 0;
    }));
  }

  get canSound() {
    return !this.#sounder.blocked;
  }

  /**
   * @param {Alarm[]} alarms those that this screen answers for
   * @returns {Priority | null} what it is sounding
   */
  show(alarms) {
    const state = this.#ward.faulty ? "faulty" : this.#ward.linkState;
    const failure = FAILURES[state] ?? missingFailure(this.#ward.missingWards);
    const isSilenced = performance.now() < this.#silentUntilMs;
    setData(document.body, "link", state);
    this.#soundBanner.hidden = this.canSound || performance.now() < SOUND_START_MS;
    this.#showFailure(failure, isSilenced);
    const sounding = alarms.filter((alarm) => alarm.sounding);
    const top = failure && !isSilenced
      ? "high"
      : PRIORITIES.find((priority) => sounding.some((a) => a.priority === priority)) ?? null;
    this.#sounder.sound(top, sounding.filter((a) => a.priority === top).map((a) => a.id));
    return top;
  }

  /**
   * @param {Failure | undefined} failure
   * @param {boolean} isSilenced
   */
  #showFailure(failure, isSilenced) {
    this.#linkBanner.hidden = !failure;
    if (!failure) {
      this.#lostAtMs = null;
      this.#silentUntilMs = 0;
      return;
    }
    this.#lostAtMs ??= this.#ward.nowMs;
    setText(this.#title, failure.title);
    setText(this.#detail, `Not monitored here since ${formatTime(this.#lostAtMs)}.`
      + (failure.remedy ? "" : " Reconnecting…"));
    setText(this.#reload, failure.remedy);
    setData(this.#linkBanner, "priority", "high");
    setData(this.#linkBanner, "state", isSilenced ? "answered" : "new");
    this.#reload.hidden = !failure.remedy;
    this.#silence.disabled = isSilenced;
  }
}
