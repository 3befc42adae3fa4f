/** The sign-in page. It is served in place of the page asked for, so a reload opens that page. */

import { call, messageOf } from "./lib/api.js";
import { byId, setText } from "./lib/dom.js";

const form = /** @type {HTMLFormElement} */ (byId("sign-in"));

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  setText(byId("refusal"), "");
  try {
    await call("POST", "/session", Object.fromEntries(new FormData(form)));
  } catch (error) {
    setText(byId("refusal"), messageOf(error));
    return;
  }
  if (location.pathname.startsWith("/sign-in")) {
    location.replace("/");
  } else {
    location.reload();
  }
});
