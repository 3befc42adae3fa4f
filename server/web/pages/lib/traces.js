/**
 * The last seconds of a bed's waves. Updates arrive unevenly, so each is given a moment slightly in
 * the future at which to be drawn, and the sweep runs at a steady speed. Each device counts its own
 * updates, so each has its own timing.
 */

import { inScreenOrder } from "./wave-rules.js";

/** @import {Update, Wave} from "./types.js" */
/** @typedef {{startMs: number, points: Wave["points"]}} Piece on the page's clock */

export const PIECE_MS = 250;
export const LONGEST_SWEEP_MS = 12_000;
/** How late an update may be without leaving a gap. */
const BUFFER_MS = 400;
/** After a burst of updates, skip ahead rather than draw further behind the patient than this. */
const LONGEST_DELAY_MS = 1500;

export class Trace {
  /** @type {Piece[]} oldest first */
  pieces = [];
  /** The one that drew it last. Of two with the same wave, the server sends only one's. */
  device = "";

  /** @param {Wave} wave */
  constructor({ name, label, unit }) {
    this.name = name;
    this.label = label;
    this.unit = unit;
  }

  /** @param {Piece} piece */
  add(piece) {
    const oldestMs = piece.startMs - LONGEST_SWEEP_MS - LONGEST_DELAY_MS;
    this.pieces = this.pieces.filter(({ startMs }) =>
      startMs > oldestMs && startMs + PIECE_MS <= piece.startMs);
    this.pieces.push(piece);
  }

  /**
   * Visits each point from a little before `fromMs` to a little after `toMs`. A gap is a null.
   * @param {number} fromMs
   * @param {number} toMs
   * @param {(timeMs: number, value: number | null) => void} visit
   */
  forEachPoint(fromMs, toMs, visit) {
    let expectedMs = NaN;
    for (const { startMs, points } of this.pieces) {
      if (startMs + 2 * PIECE_MS < fromMs || startMs - PIECE_MS > toMs) {
        continue;
      }
      if (startMs !== expectedMs) {
        visit(startMs, null);
      }
      const stepMs = PIECE_MS / points.length;
      points.forEach((value, index) => {
        const timeMs = startMs + index * stepMs;
        if (timeMs >= fromMs - 2 * stepMs && timeMs <= toMs + 2 * stepMs) {
          visit(timeMs, value);
        }
      });
      expectedMs = startMs + PIECE_MS;
    }
  }
}

export class Traces {
  /** @type {Map<string, Trace>} */
  #traces = new Map();
  /**
   * When each device's sequence number 0 would be drawn. Whole, so that neighbours meet exactly.
   * @type {Map<string, number>}
   */
  #originsMs = new Map();

  get all() {
    return inScreenOrder([...this.#traces.values()]);
  }

  /**
   * @param {Pick<Update, "device" | "sequence" | "waves">} update
   * @param {number} nowMs
   */
  add({ device = "", sequence, waves }, nowMs) {
    let startMs = (this.#originsMs.get(device) ?? -Infinity) + sequence * PIECE_MS;
    if (startMs < nowMs || startMs > nowMs + LONGEST_DELAY_MS) {
      startMs = Math.round(nowMs) + BUFFER_MS;
      this.#originsMs.set(device, startMs - sequence * PIECE_MS);
    }
    for (const wave of waves) {
      const trace = this.#traces.get(wave.name) ?? new Trace(wave);
      this.#traces.set(wave.name, trace);
      trace.device = device;
      trace.add({ startMs, points: wave.points });
    }
    this.keepOnly(({ pieces }) => pieces[pieces.length - 1].startMs >= nowMs - LONGEST_SWEEP_MS);
  }

  /** @param {(trace: Trace) => boolean} wanted */
  keepOnly(wanted) {
    for (const [name, trace] of this.#traces) {
      if (!wanted(trace)) {
        this.#traces.delete(name);
      }
    }
  }
}
