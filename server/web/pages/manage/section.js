/** What the management tabs share: a list from the server, and dialogs that change it. */

import { call } from "../lib/api.js";
import { button, el } from "../lib/dom.js";
import { form } from "../lib/form.js";
import { Loader } from "../lib/loader.js";

/** @import {Child} from "../lib/dom.js" */
/** @import {Values} from "../lib/form.js" */

/**
 * @typedef {object} Change
 * @property {string} title
 * @property {string} submit
 * @property {Child[]} fields
 * @property {(values: Values) => Promise<unknown>} send
 */

/** @typedef {(label: string, change: () => Change) => HTMLElement} Offer a button for a change */

/**
 * @param {Change} change
 * @param {() => void} onClose
 */
export function openDialog({ title, submit, fields, send }, onClose = () => {}) {
  const element = form("change", submit, (values) => send(values).then(() => dialog.close()),
    ...fields);
  const dialog = el("dialog", {}, el("h2", {}, title), element);
  element.querySelector(".primary")?.after(button("Cancel", () => dialog.close()));
  dialog.addEventListener("close", () => {
    dialog.remove();
    onClose();
  });
  document.body.append(dialog);
  dialog.showModal();
}

/**
 * A change that needs only a yes.
 * @param {string} title
 * @param {string} consequence
 * @param {string} submit
 * @param {() => Promise<unknown>} send
 * @returns {Change}
 */
export function confirmation(title, consequence, submit, send) {
  return { title, submit, fields: [el("p", {}, consequence)], send };
}

/**
 * A tab's panel. It loads again after each dialog, so a refused edit ends at the current values.
 * @param {string} path
 * @param {(answer: any, offer: Offer) => Node[]} draw
 */
export function section(path, draw) {
  /** @type {Offer} */
  const offer = (label, change) => button(label, () => openDialog(change(), () => loader.load()));
  const loader = new Loader(() => call("GET", path), (answer) => draw(answer, offer));
  void loader.load();
  return { element: loader.element, show() {} };
}

/** @param {Child[]} children */
export function choices(...children) {
  return el("div", { class: "choices" }, ...children);
}

/** @param {number} timeMs */
export function formatDate(timeMs) {
  return new Date(timeMs).toLocaleDateString("en-GB", { dateStyle: "medium" });
}
