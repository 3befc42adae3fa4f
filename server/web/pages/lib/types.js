/** The shapes that the server sends (docs/api.md). Only the type checker reads this file. */

/** @typedef {"low" | "medium" | "high"} Priority */
/** @typedef {{name: string, label: string}} Choice */
/** @typedef {"viewer" | "nurse" | "charge_nurse" | "admin"} Role */
/** @typedef {{low: number | null, high: number | null}} Limits */

/**
 * @typedef {object} Metric
 * @property {string} name
 * @property {string} label
 * @property {string} unit
 * @property {number} decimals
 * @property {number} min
 * @property {number} max
 * @property {boolean} alarms
 * @property {boolean} investigational
 * @property {string | null} headline the metric that repeats this one while its source is the best
 * @property {Record<string, Limits> | null} limits the usual ones, by profile
 */

/**
 * @typedef {object} AlarmKind
 * @property {string} name
 * @property {string} label
 * @property {string | null} advice
 * @property {boolean} technical
 * @property {number} rank within a priority: the higher, the graver
 * @property {string | null} metric
 */

/**
 * @typedef {object} Catalog
 * @property {Metric[]} metrics
 * @property {AlarmKind[]} alarms
 * @property {Choice[]} reasons
 * @property {Choice[]} sources
 * @property {Record<string, Limits | undefined>} extreme_rates the usual ones, by profile
 */

/**
 * @typedef {object} Patient
 * @property {number} admission
 * @property {string} name empty until somebody admits them
 * @property {string | null} record_number
 * @property {string} profile
 * @property {number} admitted_ms
 * @property {boolean} standby
 * @property {Limits} extreme_rates of bradycardia and tachycardia
 * @property {boolean} high_sensitivity
 * @property {number} spo2_scale
 * @property {Record<string, {value: number | string, at_ms: number} | undefined>} observations
 */

/**
 * @typedef {object} News2
 * @property {number} total
 * @property {string | null} risk
 * @property {Record<string, number | null>} parts
 * @property {string[]} missing
 * @property {string[]} entered the parts that score a nurse's figure in place of a reading
 */

/**
 * @typedef {object} Cuff
 * @property {string} state
 * @property {string} state_label
 * @property {string | null} cause
 * @property {string | null} cause_label why it is vented
 * @property {number} finger from 0
 */

/** @typedef {{id: string, portable: boolean, online: boolean}} Device */

/**
 * What a bedside monitor measures that has no metric.
 * @typedef {{code: string, label: string, unit: string, value: number | null, reason?: string,
 *   measured_ms?: number}} Parameter
 */

/**
 * @typedef {object} Bed
 * @property {string} id
 * @property {string} ward
 * @property {string} label
 * @property {boolean} online
 * @property {number} revision
 * @property {Patient | null} patient
 * @property {string | null} nurse
 * @property {number | null} audio_paused_until_ms
 * @property {News2 | null} news2
 * @property {Cuff | null} cuff
 * @property {Choice | null} bp_estimated_from
 * @property {boolean} bp_uncorrected
 * @property {Record<string, Limits | undefined>} limits
 * @property {Choice[]} events
 * @property {Record<string, number | null | undefined>} vitals
 * @property {Record<string, string | undefined>} reasons
 * @property {number | null} time_ms when the screen last heard of it
 * @property {Record<string, number | undefined>} measured_ms of each vital, beside a monitor
 * @property {Parameter[]} parameters
 * @property {Record<string, string | undefined>} sources
 * @property {Device[]} devices the bed's own first
 * @property {string | null} lent_to the bed where this one's portable device is
 * @property {boolean} monitored its sensors are on somebody, or a high alarm is listed
 * @property {boolean} simulated
 * @property {{nurse: boolean, anyone: boolean}} phones whose are listening
 * @property {{until_ms: number | null, death_confirmed: boolean} | null} alarms_off
 */

/**
 * @typedef {object} Alarm
 * @property {number} id
 * @property {string | null} bed null for an alarm of the whole ward
 * @property {string} alarm
 * @property {Priority} priority
 * @property {number} started_ms
 * @property {boolean} active
 * @property {boolean} sounding
 * @property {string | null} words of the bedside monitor that raises it
 * @property {boolean} unconfirmed the pulse contradicts that monitor
 * @property {string | null} acknowledged_by
 * @property {"nurse" | "charge_nurse" | "everyone"} escalation
 * @property {string | null} received_by
 * @property {number} runs
 */

/** @typedef {{url: string, wards: string[]}} Server */
/** @typedef {{name: string, label: string, unit: string, points: (number | null)[]}} Wave */

/**
 * @typedef {object} LivePlot
 * @property {string} name
 * @property {string} label
 * @property {string} x_label
 * @property {string} y_label
 * @property {number} x_from
 * @property {number} x_to
 * @property {(number | null)[]} points
 * @property {{x: number, label: string}[]} marks
 */

/**
 * @typedef {object} Update
 * @property {"update"} type
 * @property {string} bed
 * @property {string} [device] only if the bed has several
 * @property {number} sequence the device's own
 * @property {Bed["vitals"]} vitals
 * @property {Bed["reasons"]} reasons
 * @property {Bed["measured_ms"]} [measured_ms]
 * @property {Parameter[]} [parameters]
 * @property {Wave[]} waves
 * @property {LivePlot[]} [plots]
 */

/**
 * @typedef {Update
 *   | {type: "snapshot", time_ms: number, beds: Bed[], alarms: Alarm[]}
 *   | {type: "bed", bed: Bed}
 *   | {type: "bed_removed", id: string}
 *   | {type: "alarm", alarm: Alarm}
 *   | {type: "alarm_removed", id: number}
 *   | {type: "servers", self: string, servers: Server[]}
 *   | {type: "heartbeat", time_ms: number}} Message
 */

/** @typedef {Record<"min" | "mean" | "max", (number | null)[]>} Series */
/** @typedef {{from_ms: number, step_ms: number, metrics: Record<string, Series>}} Trends */
/** @typedef {{name: string, role: Role, wards: string[] | null}} User */

export {};
