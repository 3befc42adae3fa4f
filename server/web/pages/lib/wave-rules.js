/** How waves are laid out, the same for live ones and stored ones. */

/**
 * The least height of a scale, by unit. Without it the noise on a flat ECG would fill the screen
 * and look like fibrillation.
 * @type {Record<string, number | undefined>}
 */
const LEAST_SPANS = { mV: 1, mmHg: 30 };

/**
 * @param {number} low
 * @param {number} high
 * @param {string} unit
 * @returns {[number, number]} the same, or wider about the same middle
 */
export function widenToLeastSpan(low, high, unit) {
  const lack = Math.max(0, (LEAST_SPANS[unit] ?? 0) - (high - low));
  return [low - lack / 2, high + lack / 2];
}

/**
 * An ECG comes first, as on every monitor.
 * @template {{name: string}} Wave
 * @param {Wave[]} waves
 */
export function inScreenOrder(waves) {
  const isEcg = (/** @type {Wave} */ { name }) => Number(name.startsWith("ecg"));
  return waves.toSorted((a, b) => isEcg(b) - isEcg(a));
}

/**
 * Whether any monitor would draw it. The others, which take study, are only on the bed's page.
 * @param {{name: string}} wave
 */
export function isVitalWave({ name }) {
  return /^(ecg|pleth|abp|resp|co2)|pressure$/.test(name);
}
