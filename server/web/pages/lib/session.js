/** Who is signed in. The server enforces roles; a page only hides what would be refused. */

import { call } from "./api.js";

/** From the least. */
export const ROLES = {
  viewer: "Viewer", nurse: "Nurse", charge_nurse: "Charge nurse", admin: "Administrator",
};

/** @type {import("./types.js").User} */
export const user = { name: "", role: "viewer", wards: [] };

export async function loadUser() {
  Object.assign(user, (await call("GET", "/session")).user);
}

/** @param {keyof ROLES} leastRole */
export function may(leastRole) {
  const order = Object.keys(ROLES);
  return order.indexOf(user.role) >= order.indexOf(leastRole);
}
