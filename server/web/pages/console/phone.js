/** What a phone adds to sound: it vibrates, and it keeps its screen on. */

/** @import {Priority} from "../lib/types.js" */

/** In milliseconds: on, off, on, and so on. The last is the rest before it repeats. */
const VIBRATIONS = {
  high: [200, 80, 200, 80, 200, 300, 200, 80, 200, 2500],
  medium: [300, 170, 300, 170, 300, 8000],
  low: [300, 20_000],
};
const WAKE_RETRY_MS = 5000;

export class Vibrator {
  /** @type {Priority | null} */
  #priority = null;
  #repeatAtMs = 0;

  /** @param {Priority | null} priority call often; null stops it */
  show(priority) {
    const isDue = priority !== this.#priority || performance.now() >= this.#repeatAtMs;
    if (!isDue || !navigator.userActivation?.hasBeenActive) {
      return;
    }
    const pattern = priority ? VIBRATIONS[priority] : [];
    navigator.vibrate?.(pattern);
    this.#priority = priority;
    this.#repeatAtMs = performance.now() + (pattern.reduce((sum, ms) => sum + ms, 0) || Infinity);
  }
}

export class WakeLock {
  refused = false;
  /** @type {WakeLockSentinel | null} */
  #lock = null;
  #retryAtMs = 0;

  /** Call often: the browser lets go whenever the page is hidden. */
  async keep() {
    if (this.#lock?.released === false || document.hidden || performance.now() < this.#retryAtMs) {
      return;
    }
    this.#retryAtMs = performance.now() + WAKE_RETRY_MS;
    this.#lock = await navigator.wakeLock?.request("screen").catch(() => null) ?? null;
    this.refused = this.#lock === null;
  }
}
