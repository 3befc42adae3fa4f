/** The console's service worker. It shows a pushed alarm while the phone is locked. */

/** The page's types have none for a service worker. @type {any} */
const worker = self;

/** @typedef {{text: string, alarm: number, server: string}} Page `alarm` is 0 in a test */

/** @param {Page} page */
async function show(page) {
  await worker.registration.showNotification(page.text, {
    tag: "alarm",
    renotify: true,
    requireInteraction: page.alarm !== 0,
    vibrate: [400, 150, 400, 150, 400],
    icon: "/images/icon.svg",
    actions: page.alarm ? [{ action: "acknowledge", title: "Acknowledge" }] : [],
    data: page,
  });
  new BroadcastChannel("pages").postMessage(page);
}

/** @param {Page} page */
async function acknowledge({ server, alarm }) {
  const post = (/** @type {string} */ origin) =>
    fetch(`${origin}/api/v1/alarms/${alarm}/acknowledge`, {
      method: "POST", credentials: "include", body: "{}",
      headers: { "Content-Type": "application/json" },
    }).then(({ ok }) => ok, () => false);
  return await post(location.origin) || post(server);
}

/** An answer that fails opens the console, which shows whether the alarm goes on. */
async function answer(/** @type {any} */ { action, notification }) {
  notification.close();
  if (action !== "acknowledge" || !await acknowledge(notification.data)) {
    const windows = await worker.clients.matchAll({ type: "window", includeUncontrolled: true });
    const open = windows.find((/** @type {{url: string}} */ { url }) => url.includes("/console"));
    await (open?.focus() ?? worker.clients.openWindow("/console"));
  }
}

worker.addEventListener("push", (/** @type {any} */ event) =>
  event.waitUntil(show(event.data.json())));
worker.addEventListener("notificationclick", (/** @type {any} */ event) =>
  event.waitUntil(answer(event)));
