/** Scrolling back through the stored waves. The address may name the moment to start from. */

import { call } from "../lib/api.js";
import { button, el, setText } from "../lib/dom.js";
import { formatMoment } from "../lib/format.js";
import { Loader } from "../lib/loader.js";
import { addressed } from "../lib/tabs.js";
import { strips } from "./strips.js";

/** @import {Stay} from "./tabs.js" */

const SPANS_S = [6, 12, 30, 60];
/** The last seconds of a live bed reach the database a little after they are asked for. */
const SETTLING_MS = 20_000;
const REFRESH_MS = 1500;

/**
 * Two devices on one patient may each have a wave of the same name.
 * @param {import("./strips.js").StoredWave & {device?: number}} wave
 */
function withDevice(wave) {
  return wave.device ? { ...wave, label: `${wave.label}, device ${wave.device + 1}` } : wave;
}

export class WavesView {
  #stay;
  #spanMs = 12_000;
  #middleMs = 0;
  #moment = el("b", { role: "status" });
  #slider = el("input", { "type": "range", "step": "1000", "aria-label": "Time" });
  #spans = SPANS_S.map((spanS) => button(`${spanS} s`, () => {
    this.#spanMs = 1000 * spanS;
    this.#goTo(this.#middleMs);
  }));
  #loader = new Loader(() => this.#fetch(), (stored) => strips(stored));

  /** @param {Stay} stay */
  constructor(stay) {
    this.#stay = stay;
    this.#slider.addEventListener("input", () =>
      setText(this.#moment, formatMoment(this.#slider.valueAsNumber)));
    this.#slider.addEventListener("change", () => this.#goTo(this.#slider.valueAsNumber));
    this.element = el("div", { class: "stack" },
      el("div", { class: "toolbar" },
        el("div", { class: "segments" }, ...this.#spans), this.#moment,
        el("div", { class: "segments" },
          button("‹ Earlier", () => this.#goTo(this.#middleMs - this.#spanMs)),
          button("Later ›", () => this.#goTo(this.#middleMs + this.#spanMs)),
          button("Latest", () => this.#goTo(Infinity)))),
      this.#slider, this.#loader.element);
    this.#goTo(Number(addressed().detail) || Infinity);
  }

  show() {
    if (this.#stay.toMs() - (this.#middleMs + this.#spanMs / 2) < SETTLING_MS) {
      this.#loader.loadIfOlderThan(REFRESH_MS);
    }
  }

  /** @param {number} timeMs */
  #goTo(timeMs) {
    const firstMs = this.#stay.fromMs + this.#spanMs / 2;
    const lastMs = Math.max(firstMs, this.#stay.toMs() - this.#spanMs / 2);
    this.#middleMs = Math.round(Math.min(Math.max(timeMs, firstMs), lastMs));
    Object.assign(this.#slider, { min: firstMs, max: lastMs, value: this.#middleMs });
    this.#spans.forEach((element, n) => {
      element.ariaPressed = String(1000 * SPANS_S[n] === this.#spanMs);
    });
    setText(this.#moment, formatMoment(this.#middleMs));
    void this.#loader.load();
  }

  async #fetch() {
    const fromMs = this.#middleMs - this.#spanMs / 2;
    /** @type {import("./strips.js").StoredWaves} */
    const stored = await call("GET",
      `${this.#stay.path}/waves?from_ms=${fromMs}&to_ms=${fromMs + this.#spanMs}`);
    return { ...stored, waves: stored.waves.map(withDevice) };
  }
}
