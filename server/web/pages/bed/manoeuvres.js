/** Measurements that a nurse starts: choosing one, following its steps, and the results. */

import { call, messageOf } from "../lib/api.js";
import { ViewList, button, el, setText } from "../lib/dom.js";
import { formatDuration } from "../lib/format.js";
import { may } from "../lib/session.js";
import { attempt } from "../lib/toast.js";
import { resultView } from "./manoeuvre-result.js";

/** @import {Result} from "./manoeuvre-result.js" */

/**
 * @typedef {{name: string, label: string, unit: string, min: number, max: number,
 *   optional: boolean}} Input
 * @typedef {{name: string, label: string, purpose: string, inputs: Input[],
 *   steps: {instruction: string, duration_s: number}[]}} Manoeuvre
 * @typedef {{id: number, name: string, step: number, step_elapsed_s: number}} Progress
 */

const POLL_MS = 500;

/** @param {Input} input */
function field({ name, label, unit, min, max, optional }) {
  const box = el("input", { name, type: "number", step: "any", min: `${min}`, max: `${max}` });
  box.required = !optional;
  return el("label", {}, `${label}${unit ? ` (${unit})` : ""}${optional ? ", optional" : ""}`, box);
}

/**
 * @param {Manoeuvre} manoeuvre
 * @param {(body: object) => void} start
 */
function offerView({ name, label, purpose, steps, inputs }, start) {
  const durationS = steps.reduce((sum, step) => sum + step.duration_s, 0);
  const duration = durationS < 60 ? `${durationS} s` : `about ${Math.round(durationS / 60)} min`;
  const form = el("form", { class: "stack" },
    steps.length ? el("ol", {}, ...steps.map((step) => el("li", {}, step.instruction))) : null,
    inputs.length ? el("div", { class: "entries" }, ...inputs.map(field)) : null,
    el("button", { class: "primary" }, steps.length ? `Start (${duration})` : "Calculate"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const entered = [...new FormData(form)].filter(([, value]) => value !== "");
    start({ name, inputs: Object.fromEntries(entered.map(([key, text]) => [key, Number(text)])) });
  });
  const summary = el("summary", {}, el("b", {}, label), el("span", { class: "quiet" }, purpose));
  const element = el("details", { "name": "offer", "data-offer": name }, summary, form);
  return { element, show() {} };
}

/**
 * @param {Manoeuvre} manoeuvre
 * @param {() => void} cancel
 */
function progressView({ label, steps }, cancel) {
  const place = el("p", { class: "quiet" });
  const instruction = el("p", { class: "instruction", role: "status" });
  const next = el("p", { class: "quiet" });
  const bar = el("progress");
  return {
    element: el("div", { class: "stack under-way" },
      place, instruction, bar, next, may("nurse") ? button("Cancel", cancel) : null),

    /** @param {{progress: Progress}} item */
    show({ progress }) {
      const step = steps[progress.step] ?? { instruction: "Working it out…", duration_s: 1 };
      const left = formatDuration((step.duration_s - progress.step_elapsed_s) * 1000);
      const following = steps[progress.step + 1];
      setText(place, steps.length
        ? `${label}: step ${progress.step + 1} of ${steps.length}, ${left} left` : label);
      setText(instruction, step.instruction);
      setText(next, following ? `Next step: “${following.instruction}”` : "");
      bar.value = progress.step_elapsed_s / step.duration_s;
    },
  };
}

class ManoeuvresPanel {
  #path;
  #offers = el("div", { class: "offers" });
  #problem = el("p", { role: "status" });
  #heading = el("h3");
  #offerViews;
  #progressViews;
  #resultViews;
  /** @type {Result[] | undefined} */
  #results;
  /** @type {number | undefined} the run whose result has not come yet */
  #awaited;
  #pollAtMs = 0;

  /** @param {string} bedId */
  constructor(bedId) {
    const progress = el("div");
    const results = el("div", { class: "offers" });
    this.#path = `/beds/${bedId}/manoeuvres`;
    this.#offerViews = new ViewList(this.#offers, (/** @type {Manoeuvre} */ { name }) => name,
      (manoeuvre) => offerView(manoeuvre, (body) => this.#start(body)));
    this.#progressViews = new ViewList(progress,
      (/** @type {{progress: Progress, manoeuvre: Manoeuvre}} */ item) => `${item.progress.id}`,
      ({ manoeuvre }) => progressView(manoeuvre,
        () => attempt("cancel", call("DELETE", `${this.#path}/running`))));
    this.#resultViews = new ViewList(results, (/** @type {Result} */ { id }) => `${id}`,
      (result) => resultView(result, result === this.#results?.[0]));
    this.element = el("div", { class: "stack manoeuvres" },
      this.#problem, progress, this.#offers, this.#heading, results);
  }

  /** @param {object} body */
  #start(body) {
    attempt("start", call("POST", this.#path, body).then((/** @type {Progress} */ { id }) => {
      this.#awaited = id;
      this.#offers.querySelector("details[open]")?.removeAttribute("open");
    }));
  }

  async #refresh() {
    /** @type {{offered: Manoeuvre[], running: Progress | null}} */
    const { offered, running } = await call("GET", this.#path);
    const manoeuvre = offered.find(({ name }) => name === running?.name);
    this.#offerViews.show(offered);
    this.#offers.hidden = running !== null || !may("nurse");
    this.#progressViews.show(running && manoeuvre ? [{ progress: running, manoeuvre }] : []);
    this.#awaited = running?.id ?? this.#awaited;
    if (!this.#results || (this.#awaited && !running)) {
      /** @type {{results: Result[]}} */
      const { results } = await call("GET", `${this.#path}/results`);
      this.#results = results;
      setText(this.#heading, results.length > 0 ? "Results" : "No results yet");
      this.#resultViews.show(results);
      if (results.some(({ id }) => id === this.#awaited)) {
        this.#awaited = undefined;
        this.#heading.scrollIntoView();
      }
    }
  }

  async show() {
    if (performance.now() < this.#pollAtMs) {
      return;
    }
    this.#pollAtMs = Infinity;
    setText(this.#problem, await this.#refresh().then(() => "", messageOf));
    this.#pollAtMs = performance.now() + POLL_MS;
  }
}

/** @type {import("./panels.js").PanelKind} */
export const manoeuvresPanel = {
  name: "manoeuvres",
  label: "Manoeuvres",
  offered: (bed) => bed.patient !== null,
  create: (_ward, bed) => new ManoeuvresPanel(bed.id),
};
