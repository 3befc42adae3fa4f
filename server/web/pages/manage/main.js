/** Management, for administrators. */

import { call } from "../lib/api.js";
import { byId, el } from "../lib/dom.js";
import { addMenu } from "../lib/menu.js";
import { loadUser, may } from "../lib/session.js";
import { Tabs } from "../lib/tabs.js";
import { attempt } from "../lib/toast.js";
import { auditView, tokensView } from "./access.js";
import { devicesView } from "./devices.js";
import { bedsView, gatewaysView } from "./registry.js";
import { formatDate } from "./section.js";
import { usersView } from "./users.js";

const TABS = [
  { name: "users", label: "Users", create: usersView },
  { name: "beds", label: "Beds", create: bedsView },
  { name: "gateways", label: "Gateways", create: gatewaysView },
  { name: "devices", label: "Devices", create: devicesView },
  { name: "tokens", label: "Tokens", create: tokensView },
  { name: "audit", label: "Audit", create: auditView },
];

/** An expired certificate takes a bed, or a whole server, off the air. */
async function warnOfExpiry() {
  /** @type {{certificates: {name: string, expires_ms: number, expiring: boolean}[]}} */
  const { certificates } = await call("GET", "/certificates");
  const ends = certificates.filter(({ expiring }) => expiring)
    .map(({ name, expires_ms: expiresMs }) => `${name} on ${formatDate(expiresMs)}`);
  if (ends.length > 0) {
    byId("content").prepend(el("p", { class: "warning", role: "alert" },
      el("b", {}, "Renew these certificates before they end: "), ends.join(", ")));
  }
}

const tabs = new Tabs();
byId("content").append(tabs.element);
tabs.show(TABS);
addEventListener("hashchange", () => tabs.show(TABS));
await attempt("read the session", loadUser());
addMenu(byId("top"));
if (may("admin")) {
  await attempt("check the certificates", warnOfExpiry());
}
