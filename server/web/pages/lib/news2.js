/** NEWS2 in words. A score with parts missing is only a least value, and says so. */

/** @import {News2} from "./types.js" */

/** @type {Record<string, string>} */
export const PART_LABELS = {
  resp_rate: "Respiration",
  spo2: "SpO₂",
  oxygen: "Air or oxygen",
  bp_sys: "Systolic pressure",
  pulse_rate: "Pulse",
  consciousness: "Consciousness",
  temperature: "Temperature",
};

/** @type {Record<string, string>} */
const RESPONSES = {
  low: "Low risk.",
  low_medium: "One part scores 3: urgent review on the ward.",
  medium: "Medium risk: urgent review.",
  high: "High risk: emergency response.",
};

/** @param {News2} score */
export function news2Total({ total, missing }) {
  return `NEWS2 ${missing.length > 0 ? "≥" : "="} ${total}`;
}

/** @param {News2} score */
export function news2Verdict({ risk, missing }) {
  const names = missing.map((name) => PART_LABELS[name]).join(", ");
  return [risk && RESPONSES[risk], names && `Incomplete. Missing: ${names}.`].join(" ").trim();
}
