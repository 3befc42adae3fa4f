/**
 * A card with a form that changes a bed. Until someone types in it, it follows the bed. From then
 * on it keeps the revision that it was drawn from, so the server refuses it if another has edited.
 */

import { ApiError } from "../lib/api.js";
import { button, el, setText } from "../lib/dom.js";
import { form } from "../lib/form.js";

/** @import {Child} from "../lib/dom.js" */
/** @import {Values} from "../lib/form.js" */
/** @import {Bed} from "../lib/types.js" */

/**
 * @typedef {object} Edit
 * @property {string} id
 * @property {string} title
 * @property {string} submit
 * @property {(bed: Bed) => Child[]} fields
 * @property {(values: Values, bed: Bed) => Promise<Bed | null>} send gets the bed as it was drawn,
 *   and gives null if the user thought better of it
 * @property {(bed: Bed) => string} [outside] what else the fields show; a change redraws them
 */

const CONFLICT = 409;

export class BedForm {
  element = el("section", { class: "card" });
  #saved = el("span", { class: "saved", role: "status" });
  #edit;
  #drawnRevision = -1;
  #drawnOutside = "";
  #touched = false;

  /** @param {Edit} edit */
  constructor(edit) {
    this.#edit = edit;
    this.element.addEventListener("input", () => {
      this.#touched = true;
      setText(this.#saved, "");
    });
  }

  /** @param {Bed} bed */
  show(bed) {
    const outside = this.#edit.outside?.(bed) ?? "";
    const outdated = bed.revision !== this.#drawnRevision || outside !== this.#drawnOutside;
    if (outdated && !this.#touched) {
      this.#drawnOutside = outside;
      this.#draw(bed);
    }
  }

  /** Draws the form again when it is next shown, unless someone has typed in it. */
  refresh() {
    this.#drawnRevision = -1;
  }

  /** @param {Bed} bed */
  #draw(bed) {
    const { id, title, submit, fields, send } = this.#edit;
    const startAgain = button("Start again from the current values", () => {
      this.#touched = false;
      this.refresh();
    }, { hidden: "" });
    const action = async (/** @type {Values} */ values) => {
      const changed = await send(values, bed).catch((error) => {
        startAgain.hidden = !(error instanceof ApiError && error.status === CONFLICT);
        throw error;
      });
      if (changed) {
        this.#touched = false;
        this.#draw(changed);
        setText(this.#saved, "✓ Saved");
      }
    };
    const element = form(id, submit, action, ...fields(bed));
    element.querySelector(".actions")?.append(this.#saved, startAgain);
    this.#drawnRevision = bed.revision;
    this.element.replaceChildren(el("h3", {}, title), element);
  }
}

/**
 * A panel of cards.
 * @param {{element: HTMLElement, show: (bed: Bed) => void}[]} cards
 * @returns {import("./panels.js").Panel}
 */
export function cardPanel(...cards) {
  return {
    element: el("div", { class: "cards" }, ...cards.map(({ element }) => element)),
    show: (bed) => cards.forEach((card) => card.show(bed)),
  };
}
