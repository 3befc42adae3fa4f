/** Users, their roles and their wards. */

import { call } from "../lib/api.js";
import { choiceField, textField } from "../lib/form.js";
import { ROLES } from "../lib/session.js";
import { table } from "../lib/table.js";
import { choices, confirmation, section } from "./section.js";

/** @import {Values} from "../lib/form.js" */
/** @import {Change, Offer} from "./section.js" */
/** @typedef {import("../lib/types.js").User & {version: number, sessions: number}} Account */

/** @param {Pick<Account, "role" | "wards">} account */
function accessFields({ role, wards }) {
  return [
    choiceField("Role", "role", Object.entries(ROLES), role),
    textField("Wards, separated by commas", "wards",
      { value: wards?.join(", ") ?? "", placeholder: "All wards" }),
  ];
}

/** @param {Values} values */
function accessOf({ role, wards }) {
  const ids = wards.split(/[\s,]+/).filter(Boolean);
  return { role, wards: ids.length > 0 ? ids : null };
}

function passwordField() {
  return textField("Password", "password",
    { type: "password", required: "", autocomplete: "new-password" });
}

/** @returns {Change} */
function addUser() {
  return {
    title: "Add a user",
    submit: "Add",
    fields: [textField("User name", "name", { required: "" }), passwordField(),
      ...accessFields({ role: "nurse", wards: null })],
    send: (values) => call("POST", "/users", { ...values, ...accessOf(values) }),
  };
}

/**
 * @param {Account} account
 * @param {Offer} offer
 */
function row(account, offer) {
  const { name, role, wards, version, sessions } = account;
  const path = `/users/${encodeURIComponent(name)}`;
  return [name, ROLES[role], wards?.join(", ") ?? "All", String(sessions), choices(
    offer("Edit", () => ({
      title: `Edit ${name}`,
      submit: "Save",
      fields: accessFields(account),
      send: (values) => call("PUT", path, { ...accessOf(values), version }),
    })),
    offer("Set password", () => ({
      title: `Set the password of ${name}`,
      submit: "Set, and sign them out",
      fields: [passwordField()],
      send: (values) => call("PUT", `${path}/password`, values),
    })),
    offer("Sign out", () => confirmation(`Sign ${name} out everywhere?`,
      "Their stations and consoles stop monitoring, and sound until someone signs in.", "Sign out",
      () => call("DELETE", `${path}/sessions`))),
    offer("Remove", () => confirmation(`Remove ${name}?`,
      "Their sessions and tokens end. The logs keep their name.", "Remove",
      () => call("DELETE", path))))];
}

export function usersView() {
  return section("/users", (/** @type {{users: Account[]}} */ { users }, offer) => [
    choices(offer("Add a user", addUser)),
    table(["Name", "Role", "Wards", "Sessions", ""], users.map((each) => row(each, offer))),
  ]);
}
