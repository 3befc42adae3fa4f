/** Which beds the station shows: one ward or all, and a screenful at a time. */

import { server } from "../lib/api.js";
import { ViewList, button, el, setText } from "../lib/dom.js";

/** @import {Bed} from "../lib/types.js" */

const MOST_BEDS = 64;

export class Chooser {
  #chosen = new URLSearchParams(location.search).get("ward") ?? "";
  #select = el("select", { "name": "ward", "aria-label": "Ward", "hidden": "" });
  #options = new ViewList(this.#select, (/** @type {string} */ id) => id, (id) => ({
    element: new Option(id || "All wards", id, false, id === this.#chosen),
    show() {},
  }));
  #page = 0;
  #pager = button("", () => this.#page++, { id: "pager", hidden: "" });

  /** @param {HTMLElement} next the controls go in front of this */
  constructor(next) {
    next.before(this.#select, this.#pager);
    this.#select.addEventListener("change", () => {
      const { value } = this.#select;
      location.assign(`${server.origin}/${value && `?ward=${value}`}`);
    });
  }

  /** @param {string[]} wards */
  showWards(wards) {
    this.#options.show([...new Set(["", ...wards, this.#chosen])]);
    this.#select.hidden = wards.length < 2 && !this.#chosen;
  }

  /**
   * @param {Bed[]} beds all those of the chosen ward, whose alarms sound whichever are shown
   * @returns {Bed[]} those to show
   */
  pageOf(beds) {
    this.#page %= Math.max(1, Math.ceil(beds.length / MOST_BEDS));
    const first = this.#page * MOST_BEDS;
    const shown = beds.slice(first, first + MOST_BEDS);
    this.#pager.hidden = beds.length <= MOST_BEDS;
    setText(this.#pager, `${first + 1}–${first + shown.length} of ${beds.length} ›`);
    return shown;
  }
}
