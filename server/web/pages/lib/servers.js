/**
 * The installation's servers, and the wards that this screen answers for. A screen follows its
 * wards to another server without leaving the page, since a page that fails to load is silent.
 */

import { ApiError, callServer } from "./api.js";
import { user } from "./session.js";

/** @import {Server} from "./types.js" */

const PROBE_MS = 3000;

/**
 * The first of the servers to recognise the user.
 * @param {string[]} origins
 * @returns {Promise<{origin: string, signedIn: boolean} | null>} null if none answers at all
 */
export async function firstToAnswer(origins) {
  const probes = origins.map((origin) => callServer(origin, PROBE_MS, "GET", "/session")
    .then(() => ({ origin, signedIn: true })));
  return Promise.any(probes).catch((/** @type {AggregateError} */ { errors }) => {
    const index = errors.findIndex((error) => error instanceof ApiError && error.status === 401);
    return index < 0 ? null : { origin: origins[index], signedIn: false };
  });
}

export class Servers {
  /** @type {Server[]} */
  #servers = [];
  #present = "";
  /** The address that the page's own server gives itself, which may not be the page's. */
  #home = "";
  /** @type {Set<string>} the chosen ward, or else every one that this screen has shown */
  #watched;

  /** @param {string | null} chosenWard */
  constructor(chosenWard) {
    this.#watched = new Set(chosenWard ? [chosenWard] : []);
  }

  /** @param {{self: string, servers: Server[]}} message */
  learn({ self, servers }) {
    this.#home ||= self;
    this.#present = self;
    this.#servers = servers;
  }

  /** @param {string} ward */
  watch(ward) {
    this.#watched.add(ward);
  }

  get origins() {
    return [...new Set([location.origin, ...this.#servers.map((each) => this.#originOf(each))])];
  }

  /** Every ward that the user may see, on any server. */
  get wards() {
    return [...new Set(this.#servers.flatMap(({ wards }) => wards))]
      .filter((ward) => user.wards?.includes(ward) ?? true).sort();
  }

  /**
   * The wards that belong on this screen, but that the present server does not run.
   * @param {Set<string>} shown the wards that it has sent beds of
   */
  missing(shown) {
    const run = this.#servers.find(({ url }) => url === this.#present)?.wards ?? [];
    return [...(this.#watched.size > 0 ? this.#watched : this.wards)]
      .filter((ward) => !shown.has(ward) && !run.includes(ward));
  }

  /** @param {string[]} wanted */
  originsRunning(wanted) {
    return this.#servers.filter(({ wards }) => wards.some((ward) => wanted.includes(ward)))
      .map((each) => this.#originOf(each));
  }

  /** @param {Server} server */
  #originOf({ url }) {
    return url === this.#home ? location.origin : url;
  }
}
