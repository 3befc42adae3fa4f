/** A part of a page that is drawn from answers of the server. */

import { messageOf } from "./api.js";
import { el } from "./dom.js";

/** @template Data */
export class Loader {
  element = el("div", { class: "stack" }, el("p", { class: "quiet" }, "Loading…"));
  #fetch;
  #draw;
  #latestRequest = 0;
  #loadedMs = -Infinity;
  #drawn = "";

  /**
   * @param {() => Promise<Data>} fetch
   * @param {(data: Data) => Node[]} draw
   */
  constructor(fetch, draw) {
    this.#fetch = fetch;
    this.#draw = draw;
  }

  /** Only the latest request counts, and an answer like the last one disturbs nothing. */
  async load() {
    const request = ++this.#latestRequest;
    this.#loadedMs = Infinity;
    const answer = await this.#fetch()
      .then((data) => ({ data }), (error) => ({ refusal: messageOf(error) }));
    if (request !== this.#latestRequest) {
      return;
    }
    this.#loadedMs = performance.now();
    const text = JSON.stringify(answer);
    if (text !== this.#drawn) {
      this.#drawn = text;
      this.element.replaceChildren(...("data" in answer
        ? this.#draw(answer.data)
        : [el("p", { class: "refusal", role: "alert" }, answer.refusal)]));
    }
  }

  /** @param {number} ageMs */
  loadIfOlderThan(ageMs) {
    if (performance.now() - this.#loadedMs >= ageMs) {
      void this.load();
    }
  }
}
