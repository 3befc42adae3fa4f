/** Tells the user that something they asked for did not happen. */

import { messageOf } from "./api.js";
import { el } from "./dom.js";

const SHOWN_MS = 8000;

/**
 * @param {string} what completes "Could not …"
 * @param {Promise<unknown>} request
 * @returns {Promise<boolean>} whether it succeeded
 */
export async function attempt(what, request) {
  try {
    await request;
    return true;
  } catch (error) {
    const toast = el("p", { class: "toast", role: "alert" },
      el("b", {}, `Could not ${what}. `), messageOf(error));
    document.querySelector(".toast")?.remove();
    document.body.append(toast);
    setTimeout(() => toast.remove(), SHOWN_MS);
    return false;
  }
}
