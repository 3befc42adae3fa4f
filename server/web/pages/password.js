/** The page on which users change their own password. */

import { call } from "./lib/api.js";
import { el } from "./lib/dom.js";
import { form, textField } from "./lib/form.js";

/**
 * @param {string} label
 * @param {string} name
 * @param {string} autocomplete
 */
function passwordField(label, name, autocomplete) {
  return textField(label, name, { type: "password", required: "", autocomplete });
}

/** @param {import("./lib/form.js").Values} values */
async function change({ again, ...passwords }) {
  if (again !== passwords.password) {
    throw new Error("The two new passwords differ. Type them again.");
  }
  await call("PUT", "/session/password", passwords);
  element.replaceWith(el("p", { role: "status" },
    "Your password is changed. Your screens on other devices are now signed out."));
}

const element = form("password", "Change password", change,
  passwordField("Present password", "old_password", "current-password"),
  passwordField("New password", "password", "new-password"),
  passwordField("New password again", "again", "new-password"));
document.querySelector("main")?.append(element);
