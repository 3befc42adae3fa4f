/** The ends of a shift: handing all my beds over, and hearing that one has gone to someone else. */

import { call } from "../lib/api.js";
import { button, el, setText } from "../lib/dom.js";
import { user } from "../lib/session.js";
import { attempt } from "../lib/toast.js";

/** @import {Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */

export class Shift {
  #ward;
  /** @type {Set<string>} */
  #mine = new Set();
  #choice = el("select", { "id": "successor", "aria-label": "Nurse to hand over to" });
  #news = el("p", { id: "taken", role: "alert", hidden: "" });
  #handover = el("details", { id: "handover" }, el("summary", {}, "Hand my beds over"),
    this.#choice, button("Hand over", () => void this.#handOver()));

  /** @param {Ward} ward */
  constructor(ward) {
    this.#ward = ward;
    this.elements = [this.#news, this.#handover];
    this.#handover.addEventListener("toggle", () => void attempt("list the nurses", this.#list()));
  }

  async #list() {
    const [bed] = this.#mine;
    const { nurses } = bed ? await call("GET", `/beds/${bed}/nurses`) : { nurses: [] };
    this.#choice.replaceChildren(el("option", { value: "" }, "Choose a nurse"),
      ...nurses.filter((/** @type {string} */ name) => name !== user.name)
        .map((/** @type {string} */ name) => el("option", { value: name }, name)));
  }

  async #handOver() {
    const handover = call("POST", "/handover", { to: this.#choice.value });
    if (await attempt("hand your beds over", handover)) {
      this.#handover.open = false;
    }
  }

  /** @param {Bed[]} beds mine */
  show(beds) {
    const taken = [...this.#mine].flatMap((id) => this.#ward.bed(id) ?? [])
      .filter(({ nurse }) => nurse !== null && nurse !== user.name);
    if (taken.length > 0) {
      setText(this.#news, taken.map(({ label, nurse }) => `${label} is now ${nurse}'s.`).join(" "));
      this.#news.hidden = false;
    } else if (beds.some(({ id }) => !this.#mine.has(id))) {
      this.#news.hidden = true;
    }
    this.#mine = new Set(beds.map(({ id }) => id));
    this.#handover.hidden = beds.length === 0;
  }
}
