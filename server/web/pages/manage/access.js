/** Tokens for programs, and the audit of who read or changed what. */

import { call } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { textField } from "../lib/form.js";
import { formatMoment } from "../lib/format.js";
import { table } from "../lib/table.js";
import { choices, confirmation, formatDate, openDialog, section } from "./section.js";

/**
 * @typedef {{id: number, user: string, label: string, created_ms: number}} Token
 * @typedef {{at_ms: number, user: string | null, peer: string, method: string, path: string,
 *   status: number}} Entry
 */

/** @returns {import("./section.js").Change} */
function addToken() {
  return {
    title: "Add a token",
    submit: "Add",
    fields: [textField("What it is for", "label", { required: "" }),
      textField("The user whose rights it has", "user", { required: "" })],
    async send(values) {
      const { token } = await call("POST", "/tokens", values);
      openDialog({
        title: "Copy the token now",
        submit: "Done",
        fields: [el("p", {}, el("code", {}, token)), el("p", {}, "It is never shown again.")],
        send: async () => {},
      });
    },
  };
}

export function tokensView() {
  return section("/tokens", (/** @type {{tokens: Token[]}} */ { tokens }, offer) => [
    choices(offer("Add a token", addToken)),
    table(["For", "User", "Made", ""], tokens.map(({ id, user, label, created_ms: createdMs }) => [
      label, user, formatDate(createdMs),
      choices(offer("Revoke", () => confirmation(`Revoke “${label}”?`,
        "Whatever uses it is shut out.", "Revoke", () => call("DELETE", `/tokens/${id}`))))])),
  ]);
}

export function auditView() {
  return section("/audit", (/** @type {{entries: Entry[]}} */ { entries }) => [
    el("p", { class: "quiet" }, "The latest requests. The API gives earlier ones."),
    table(["When", "Who", "From", "Request", "Status"], entries.map((entry) => [
      formatMoment(entry.at_ms), entry.user, entry.peer, `${entry.method} ${entry.path}`,
      String(entry.status)])),
  ]);
}
