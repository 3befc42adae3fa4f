/** Forms that show the server's refusal beside their button, and keep what was typed. */

import { messageOf } from "./api.js";
import { el, setText } from "./dom.js";

/** @import {Child} from "./dom.js" */
/** @typedef {Record<string, string>} Values by field name; an unticked box is absent */

/**
 * @param {string} label
 * @param {string} name
 * @param {Record<string, string>} attributes of the input
 */
export function textField(label, name, attributes = {}) {
  return el("label", {}, label,
    el("input", { name, dir: "auto", autocomplete: "off", ...attributes }));
}

/**
 * @param {string} label
 * @param {string} name
 * @param {number | null} value
 */
export function numberField(label, name, value = null) {
  return textField(label, name, { type: "number", step: "any", value: String(value ?? "") });
}

/**
 * @param {string} label
 * @param {string} name
 * @param {[string, string][]} choices each a value and its label
 * @param {string | null} chosen
 */
export function choiceField(label, name, choices, chosen = null) {
  return el("label", {}, label, el("select", { name }, ...choices.map(([value, text]) =>
    el("option", value === chosen ? { value, selected: "" } : { value }, text))));
}

/**
 * @param {string} label
 * @param {string} name
 * @param {Record<string, string>} attributes of the box
 */
export function tickField(label, name, attributes = {}) {
  return el("label", { class: "tick" }, el("input", { type: "checkbox", name, ...attributes }),
    label);
}

/**
 * @param {string} id
 * @param {string} submitLabel
 * @param {(values: Values) => Promise<unknown>} action throws to refuse
 * @param {Child[]} fields
 */
export function form(id, submitLabel, action, ...fields) {
  const refusal = el("p", { class: "refusal", role: "alert" });
  const submit = el("button", { class: "primary" }, submitLabel);
  const element = el("form", { id, class: "form" }, ...fields,
    el("div", { class: "actions" }, submit, refusal));
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    setText(refusal, "");
    submit.disabled = true;
    await action(/** @type {Values} */ (Object.fromEntries(new FormData(element))))
      .catch((error) => setText(refusal, messageOf(error)));
    submit.disabled = false;
  });
  return element;
}
