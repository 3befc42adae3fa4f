/**
 * A choice among other beds, or their devices. One whose sensors are on somebody is never offered
 * as free: it is listed apart, and the nurse must say that this is the same person.
 */

import { el } from "../lib/dom.js";
import { choiceField, tickField } from "../lib/form.js";

/** @import {Values} from "../lib/form.js" */
/** @import {Bed} from "../lib/types.js" */
/** @import {Ward} from "../lib/ward.js" */

/** @typedef {{value: string, label: string, monitored: boolean}} Place */

/**
 * The other beds that have no named patient, and whose device is not lent.
 * @param {Ward} ward
 * @param {Bed} bed
 */
export function unclaimedBeds(ward, { id }) {
  return ward.beds.filter((other) => other.id !== id && !other.patient?.name && !other.lent_to);
}

/**
 * @param {{label: string, name: string, noun: string}} field
 * @param {Place[]} places
 */
export function placeFields({ label, name, noun }, places) {
  const free = places.filter(({ monitored }) => !monitored);
  const taken = places.filter(({ monitored }) => monitored);
  const field = choiceField(label, name,
    [["", free.length > 0 ? `Choose a ${noun}` : `No free ${noun}`]]);
  const select = /** @type {HTMLSelectElement} */ (field.querySelector("select"));
  const group = (/** @type {string} */ title, /** @type {Place[]} */ members) =>
    (members.length === 0 ? "" : el("optgroup", { label: title },
      ...members.map((place) => el("option", { value: place.value }, place.label))));
  select.append(group("Free", free), group("In use on an unnamed patient", taken));
  select.required = true;
  field.classList.add("wide");

  const question = el("div", { class: "wide stack" });
  question.hidden = true;
  select.addEventListener("change", () => {
    question.hidden = !taken.some(({ value }) => value === select.value);
    question.replaceChildren(...(question.hidden ? [] : [
      el("p", {}, `That ${noun} is monitoring somebody who has not been named. Go and look.`),
      tickField("It is this same person", "same_person", { required: "" })]));
  });
  return [field, question];
}

/**
 * What a request says of the person at the chosen place.
 * @param {Values} values
 */
export function statedIdentity(values) {
  return "same_person" in values ? { same_person: true } : {};
}
