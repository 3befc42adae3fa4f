/** Alarms on a locked phone: subscribing to Web Push, and a test that goes the whole way round. */

import { call, messageOf } from "../lib/api.js";
import { button, el, setText } from "../lib/dom.js";

const TEST_PATIENCE_MS = 15_000;

/** @returns {Promise<ServiceWorkerRegistration>} */
async function startWorker() {
  const registration = await navigator.serviceWorker.register("/console/worker.js");
  const starting = registration.installing ?? registration.waiting;
  if (!registration.active && starting) {
    await new Promise((resolve) => starting.addEventListener("statechange",
      () => starting.state === "activated" && resolve(null)));
  }
  return registration;
}

/** @param {string} key the server's */
async function subscribe(key) {
  const { pushManager } = await startWorker();
  const subscription = await pushManager.subscribe(
    { userVisibleOnly: true, applicationServerKey: key });
  const { endpoint: url, keys } = subscription.toJSON();
  await call("POST", "/pagers", { url, keys });
}

/** @returns {Promise<boolean>} whether the service worker shows a page in time */
function nextPage() {
  const pages = new BroadcastChannel("pages");
  return new Promise((resolve) => {
    pages.onmessage = () => resolve(true);
    setTimeout(() => resolve(false), TEST_PATIENCE_MS);
  }).finally(() => pages.close());
}

/** @returns {Promise<string>} what the nurse should know */
async function test() {
  const permitted = "PushManager" in self && await Notification.requestPermission() === "granted";
  const { public_key: key } = await call("GET", "/pagers");
  if (!key) {
    return "This server is not set up to reach a locked phone. Keep this page in front.";
  }
  if (permitted) {
    await subscribe(key);
  }
  const arrival = nextPage();
  const { sent } = await call("POST", "/pagers/test", {});
  if (!permitted) {
    return sent > 0 ? "A test was sent to your pager. This browser cannot be reached when locked."
      : "This phone does not allow notifications. On an iPhone, add this page to the Home Screen.";
  }
  return await arrival ? "The test arrived. Check that you heard it."
    : "The test did not arrive. Keep this page in front, and call technical support.";
}

/** A phone that has been tested before subscribes again, since it may be another nurse's now. */
async function renew() {
  if ("PushManager" in self && Notification.permission === "granted") {
    const { public_key: key } = await call("GET", "/pagers");
    await (key && subscribe(key));
  }
}

export function phoneTest() {
  const result = el("p", { id: "phone-test-result", role: "status" });
  const fail = (/** @type {unknown} */ error) =>
    setText(result, `A locked phone will not be reached. ${messageOf(error)}`);
  renew().catch(fail);
  return [button("Test my phone", () => {
    setText(result, "Testing…");
    test().then((words) => setText(result, words), fail);
  }, { id: "phone-test" }), result];
}
