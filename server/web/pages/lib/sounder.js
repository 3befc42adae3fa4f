/** The screen's loudspeaker. It sounds one priority at a time. */

import { playTone } from "./tones.js";

/** @import {Priority} from "./types.js" */

export class Sounder {
  #context = new AudioContext();
  /** @type {AudioScheduledSourceNode | null} */
  #source = null;
  /** @type {Priority | null} */
  #priority = null;
  /** @type {number[]} */
  #causes = [];

  constructor() {
    // Otherwise an iPhone's silent switch would mute every alarm.
    const { audioSession } = /** @type {{audioSession?: {type: string}}} */ (navigator);
    if (audioSession) {
      audioSession.type = "playback";
    }
    // A browser lets a page make sound only after the user has touched it.
    for (const gesture of ["click", "keydown"]) {
      addEventListener(gesture, () => void this.#context.resume(), { capture: true });
    }
  }

  get blocked() {
    return this.#context.state !== "running";
  }

  /**
   * A new cause starts the burst at once, instead of waiting out the silence after the last one.
   * @param {Priority | null} priority null for silence
   * @param {number[]} causes the ids of the alarms
   */
  sound(priority, causes) {
    const hasNewCause = causes.some((cause) => !this.#causes.includes(cause));
    if (priority !== this.#priority || hasNewCause) {
      this.#source?.stop();
      this.#source = priority && playTone(this.#context, priority);
    }
    this.#priority = priority;
    this.#causes = causes;
  }
}
