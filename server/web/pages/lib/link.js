/** The live stream from the server. It notices silence, and reconnects for as long as it takes. */

import { server } from "./api.js";
import { loadCatalog } from "./catalog.js";
import { firstToAnswer } from "./servers.js";
import { loadUser } from "./session.js";

/** @import {Message} from "./types.js" */
/** @typedef {"connecting" | "live" | "lost" | "signed_out"} LinkState */

/**
 * @typedef {object} Listener
 * @property {import("./servers.js").Servers} servers
 * @property {(message: Message) => void} onMessage
 * @property {(state: LinkState) => void} onLinkState
 */

/** Three missed heartbeats. */
const SILENCE_MS = 3000;
const RETRY_MS = 1000;
const OPENING_MS = 10_000;
const CLOSED_SIGNED_OUT = 4401;

export class Link {
  /** @type {LinkState} */
  state = "connecting";
  /** @type {WebSocket | null} */
  #socket = null;
  #heardMs = performance.now();
  /** When to give up on the present socket, if any, and open another. */
  #nextAttemptMs = 0;
  #nextMoveMs = 0;
  #request = "";
  #query;
  #listener;

  /**
   * @param {URLSearchParams} query
   * @param {Listener} listener
   */
  constructor(query, listener) {
    this.#query = query;
    this.#listener = listener;
  }

  /** The link has no timer of its own: call this a few times a second. */
  tick() {
    const nowMs = performance.now();
    if (nowMs - this.#heardMs > SILENCE_MS) {
      if (this.state === "live") {
        this.#drop("lost");
      } else if (this.state === "connecting") {
        this.#enter("lost");
      }
    }
    if (this.state !== "live" && nowMs >= this.#nextAttemptMs) {
      void this.#connect(this.#listener.servers.origins);
    }
  }

  /**
   * Sends a standing request, now if it is new and again after each reconnection.
   * @param {object} message
   */
  request(message) {
    const text = JSON.stringify(message);
    if (text !== this.#request) {
      this.#request = text;
      this.#sendRequest();
    }
  }

  #sendRequest() {
    if (this.#request && this.#socket?.readyState === WebSocket.OPEN) {
      this.#socket.send(this.#request);
    }
  }

  /**
   * Changes to the first of these servers that answers, and until then stays with the present one.
   * @param {string[]} origins
   */
  async moveTo(origins) {
    if (this.state !== "live" || performance.now() < this.#nextMoveMs) {
      return;
    }
    this.#nextMoveMs = Infinity;
    const found = await firstToAnswer(origins);
    this.#nextMoveMs = performance.now() + RETRY_MS;
    if (found && this.state === "live") {
      await this.#connect([found.origin]);
    }
  }

  /**
   * The session is checked first, since a refused WebSocket does not tell a page why.
   * @param {string[]} origins
   */
  async #connect(origins) {
    this.#close();
    this.#nextAttemptMs = Infinity;
    const found = await firstToAnswer(origins);
    server.origin = found?.origin ?? server.origin;
    if (!found?.signedIn) {
      this.#drop(found ? "signed_out" : "lost");
      return;
    }
    await Promise.all([loadUser(), loadCatalog()])
      .then(() => this.#open(), () => this.#drop("lost"));
  }

  #open() {
    const url = `${server.origin.replace("http", "ws")}/api/v1/live?${this.#query}`;
    this.#close();
    this.#nextAttemptMs = performance.now() + OPENING_MS;
    this.#socket = new WebSocket(url);
    this.#socket.onopen = () => this.#sendRequest();
    this.#socket.onmessage = ({ data }) => this.#receive(data);
    this.#socket.onclose = ({ code }) =>
      this.#drop(code === CLOSED_SIGNED_OUT ? "signed_out" : "lost");
  }

  /** @param {string} text */
  #receive(text) {
    try {
      this.#listener.onMessage(JSON.parse(text));
    } catch (error) {
      // The screen may now differ from the ward. Only a new snapshot can be trusted.
      this.#drop("lost");
      throw error;
    }
    this.#heardMs = performance.now();
    this.#enter("live");
  }

  /** @param {LinkState} state */
  #drop(state) {
    this.#close();
    this.#nextAttemptMs = performance.now() + RETRY_MS;
    this.#enter(state);
  }

  #close() {
    if (this.#socket) {
      this.#socket.onmessage = null;
      this.#socket.onclose = null;
      this.#socket.close();
      this.#socket = null;
    }
  }

  /** @param {LinkState} state */
  #enter(state) {
    if (state !== this.state) {
      this.state = state;
      this.#listener.onLinkState(state);
    }
  }
}
