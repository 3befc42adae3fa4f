/** Calls to the server's JSON API. */

import { el } from "./dom.js";

/** @typedef {"GET" | "POST" | "PUT" | "PATCH" | "DELETE"} Method */

const TIMEOUT_MS = 10_000;

/** Where calls and links go: the page's own server, unless a standby has taken over. */
export const server = { origin: location.origin };

/** A call that failed. Its message is fit to show to the user. */
export class ApiError extends Error {
  /**
   * @param {number} status 0 if the server did not answer
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {Method} method
 * @param {string} path below /api/v1
 * @param {object} [body]
 */
export function call(method, path, body) {
  return callServer(server.origin, TIMEOUT_MS, method, path, body);
}

/**
 * @param {string} origin
 * @param {number} timeoutMs
 * @param {Method} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function callServer(origin, timeoutMs, method, path, body) {
  const response = await request(origin, path, {
    method,
    headers: body ? { "Content-Type": "application/json" } : {},
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(timeoutMs),
  });
  return response.status === 204 ? null : response.json().catch(brokeOff);
}

/**
 * Saves an answer as a file, once all of it has come.
 * @param {string} path below /api/v1
 */
export async function download(path) {
  const response = await request(server.origin, path, {});
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const href = URL.createObjectURL(await response.blob().catch(brokeOff));
  el("a", { href, download: /filename="(.*)"/.exec(disposition)?.[1] ?? "export" }).click();
  URL.revokeObjectURL(href);
}

/**
 * @param {string} origin
 * @param {string} path
 * @param {RequestInit} options
 */
async function request(origin, path, options) {
  const response = await fetch(`${origin}/api/v1${path}`, { credentials: "include", ...options })
    .catch(() => {
      throw new ApiError(0, "The server did not answer. Check the network and try again.");
    });
  if (!response.ok) {
    throw new ApiError(response.status, (await response.json().catch(brokeOff)).error);
  }
  return response;
}

/** @returns {never} */
function brokeOff() {
  throw new ApiError(0, "The server's answer broke off. Try again.");
}

/** Loads the page again, from the server that is now in use. */
export function reload() {
  if (server.origin === location.origin) {
    location.reload();
  } else {
    location.replace(location.href.replace(location.origin, server.origin));
  }
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
