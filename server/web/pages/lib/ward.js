/**
 * What a screen knows of the ward: the beds and the alarms, kept current by the live stream.
 * No number in here is stale, so a view may show whatever it finds.
 */

import { alarmRank, metricsOf } from "./catalog.js";
import { Link } from "./link.js";
import { Servers } from "./servers.js";

/** @import {Alarm, Bed, LivePlot, Message, Update} from "./types.js" */
/** @import {LinkState} from "./link.js" */

/** The server withholds a silent bed's vitals itself. This is the second line of defence. */
const STALE_MS = 4000;
export const RANK = { high: 3, medium: 2, low: 1 };
/** The catalog's rank of a lost pulse. Asystole and fibrillation stand above it. */
const ARREST_RANK = 3;
const NATURAL_ORDER = new Intl.Collator("en", { numeric: true });

/**
 * Whether somebody has acknowledged the alarm, and it has not come back since.
 * @param {Alarm} alarm
 */
export function isAnswered(alarm) {
  return alarm.acknowledged_by !== null && !alarm.sounding;
}

/**
 * Within a priority an arrest comes first, even when answered. Then come those that want an answer.
 * @param {Alarm} a
 * @param {Alarm} b
 */
export function byUrgency(a, b) {
  return RANK[b.priority] - RANK[a.priority]
    || Number(isArrest(b)) - Number(isArrest(a))
    || Number(isAnswered(a)) - Number(isAnswered(b))
    || Number(b.active) - Number(a.active)
    || alarmRank(b.alarm) - alarmRank(a.alarm)
    || a.started_ms - b.started_ms;
}

/**
 * Whether the alarm is an arrest that lasts. Such a one heads its bed even when it is answered.
 * @param {Alarm} alarm
 */
export function isArrest(alarm) {
  return alarm.active && alarmRank(alarm.alarm) >= ARREST_RANK;
}

/**
 * The one alarm to show for a bed: an arrest, or else the most urgent that wants an answer.
 * @param {Alarm[]} alarms the bed's, the most urgent first
 */
export function leadingAlarm(alarms) {
  return alarms.find((alarm) => isArrest(alarm) || !isAnswered(alarm)) ?? alarms.at(0);
}

/**
 * @param {Bed} bed
 * @param {string} reason
 */
function withhold(bed, reason) {
  bed.parameters = bed.parameters.map((parameter) => ({ ...parameter, value: null, reason }));
  for (const [name, value] of Object.entries(bed.vitals)) {
    if (value !== null) {
      bed.vitals[name] = null;
      bed.reasons[name] = reason;
    }
  }
}

export class Ward {
  /** Whether a view failed to redraw last time, and so may be showing an old number. */
  faulty = false;
  /** @type {string[]} wards that belong on this screen, but that its server does not run */
  missingWards = [];
  /** @type {Map<string, Bed>} */
  #beds = new Map();
  /** @type {Map<number, Alarm>} */
  #alarms = new Map();
  /** @type {Map<string, number>} */
  #heardMs = new Map();
  /** @type {Map<string, {plots: LivePlot[], heardMs: number}>} */
  #plots = new Map();
  /** @type {Set<() => void>} */
  #changeListeners = new Set();
  /** @type {((update: Update) => void)[]} */
  #updateListeners = [];
  #serverAheadMs = 0;
  #link;

  /** @param {URLSearchParams} query for the live stream */
  constructor(query) {
    this.servers = new Servers(query.get("ward"));
    this.#link = new Link(query, this);
    new Worker("/lib/ticker.js").onmessage = () => this.#tick();
    this.#link.tick();
  }

  /**
   * Calls the listener four times a second, even in a hidden tab, and at once for an alarm.
   * @param {() => void} listener
   * @returns {() => void} stops the calls
   */
  watch(listener) {
    this.#changeListeners.add(listener);
    return () => this.#changeListeners.delete(listener);
  }

  /** @param {(update: Update) => void} listener */
  watchUpdates(listener) {
    this.#updateListeners.push(listener);
  }

  get linkState() {
    return this.#link.state;
  }

  /** The server's time, which the screen's own clock need not agree with. */
  get nowMs() {
    return Date.now() + this.#serverAheadMs;
  }

  /** In the order of their labels, by ward. */
  get beds() {
    return [...this.#beds.values()].sort((a, b) =>
      NATURAL_ORDER.compare(a.ward, b.ward) || NATURAL_ORDER.compare(a.label, b.label));
  }

  /** The most urgent first. */
  get alarms() {
    return [...this.#alarms.values()].sort(byUrgency);
  }

  /** @param {string | null} id */
  bed(id) {
    return this.#beds.get(id ?? "");
  }

  /** @param {string} bedId */
  plotsOf(bedId) {
    const { plots = [], heardMs = 0 } = this.#plots.get(bedId) ?? {};
    return performance.now() - heardMs < STALE_MS ? plots : [];
  }

  /** @param {Bed[] | null} beds the only ones whose waves the server need send; null for all */
  wantWaves(beds) {
    this.#link.request({ type: "waves", beds: beds && beds.map(({ id }) => id) });
  }

  /** @param {string} bedId */
  alarmsOf(bedId) {
    return [...this.#alarms.values()].filter((alarm) => alarm.bed === bedId).sort(byUrgency);
  }

  /** @param {LinkState} state */
  onLinkState(state) {
    if (state !== "live") {
      this.#alarms.clear();
      this.#plots.clear();
      for (const bed of this.#beds.values()) {
        bed.news2 = null;
        bed.parameters = [];
        metricsOf(bed).forEach(({ name }) => {
          bed.vitals[name] = null;
          bed.reasons[name] = "not_connected";
        });
      }
    }
    this.#followWards();
    this.#announce();
  }

  /** @param {Message} message */
  onMessage(message) {
    switch (message.type) {
      case "snapshot":
        this.#serverAheadMs = message.time_ms - Date.now();
        this.#beds.clear();
        message.beds.forEach((bed) => this.#putBed(bed));
        this.#plots.clear();
        this.#alarms = new Map(message.alarms.map((alarm) => [alarm.id, alarm]));
        break;
      case "heartbeat":
        this.#serverAheadMs = message.time_ms - Date.now();
        break;
      case "servers":
        this.servers.learn(message);
        break;
      case "update":
        this.#update(message);
        break;
      case "bed":
        this.#putBed(message.bed);
        break;
      case "bed_removed":
        this.#beds.delete(message.id);
        break;
      case "alarm":
        this.#alarms.set(message.alarm.id, message.alarm);
        this.#announce();
        break;
      case "alarm_removed":
        this.#alarms.delete(message.id);
        this.#announce();
        break;
    }
  }

  /** @param {Bed} bed */
  #putBed(bed) {
    this.servers.watch(bed.ward);
    bed.time_ms = this.nowMs;
    this.#beds.set(bed.id, bed);
    this.#heardMs.set(bed.id, performance.now());
  }

  /** @param {Update} update */
  #update(update) {
    const bed = this.#beds.get(update.bed);
    if (bed) {
      bed.vitals = update.vitals;
      bed.reasons = update.reasons;
      bed.time_ms = this.nowMs;
      bed.measured_ms = update.measured_ms ?? {};
      bed.parameters = update.parameters ?? [];
      this.#heardMs.set(bed.id, performance.now());
      if (update.plots?.length) {
        this.#plots.set(bed.id, { plots: update.plots, heardMs: performance.now() });
      }
      this.#updateListeners.forEach((listener) => listener(update));
    }
  }

  #tick() {
    this.#link.tick();
    for (const bed of this.#beds.values()) {
      if (performance.now() - (this.#heardMs.get(bed.id) ?? 0) > STALE_MS) {
        withhold(bed, "no_data");
      }
    }
    this.#followWards();
    this.#announce();
  }

  /** A screen that still has beds stays with them, and says which wards it has lost. */
  #followWards() {
    const shown = new Set([...this.#beds.values()].map(({ ward }) => ward));
    this.missingWards = this.linkState === "live" ? this.servers.missing(shown) : [];
    if (shown.size === 0 && this.missingWards.length > 0) {
      void this.#link.moveTo(this.servers.originsRunning(this.missingWards));
    }
  }

  #announce() {
    try {
      this.#changeListeners.forEach((listener) => listener());
      this.faulty = false;
    } catch (error) {
      this.faulty = true;
      reportError(error);
    }
  }
}
