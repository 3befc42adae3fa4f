/** The menu of every page: who is signed in, the other pages, and signing out. */

import { call, reload, server } from "./api.js";
import { button, el } from "./dom.js";
import { ROLES, may, user } from "./session.js";
import { attempt } from "./toast.js";

/** @type {{label: string, href: string, role: keyof ROLES}[]} */
const PAGES = [
  { label: "Central station", href: "/", role: "viewer" },
  { label: "Nurse console", href: "/console", role: "nurse" },
  { label: "Patient records", href: "/records", role: "viewer" },
  { label: "Manage", href: "/manage", role: "admin" },
  { label: "Change password", href: "/password", role: "viewer" },
];

async function signOut() {
  if (await attempt("sign out", call("DELETE", "/session"))) {
    reload();
  }
}

/**
 * Other pages open in a tab of their own, so that a screen that sounds alarms is never left.
 * @param {HTMLElement} header takes the menu's button
 */
export function addMenu(header) {
  const menu = el("nav", { id: "menu", popover: "" });
  menu.addEventListener("beforetoggle", () => menu.replaceChildren(
    el("p", { class: "quiet" }, el("bdi", {}, user.name), ` · ${ROLES[user.role]}`),
    ...PAGES.filter(({ href, role }) => may(role) && href !== location.pathname)
      .map(({ label, href }) => el("a", { href: server.origin + href, target: "_blank" }, label)),
    button("Sign out", signOut, { id: "sign-out" })));
  header.append(el("button", { popovertarget: "menu" }, "Menu"), menu);
}
