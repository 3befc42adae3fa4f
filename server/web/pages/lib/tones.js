/** The alarm tones, which follow the burst patterns of IEC 60601-1-8. */

/** @import {Priority} from "./types.js" */

/**
 * @typedef {object} Burst
 * @property {number} pitchHz
 * @property {number} level of full scale
 * @property {number} pulseS
 * @property {number[]} gapsS the silence after each pulse; the last lasts until the next burst
 */

/** @type {Record<Priority, Burst>} */
const BURSTS = {
  high: {
    pitchHz: 784,
    level: 0.9,
    pulseS: 0.13,
    gapsS: [0.08, 0.08, 0.29, 0.08, 0.6, 0.08, 0.08, 0.29, 0.08, 4],
  },
  medium: { pitchHz: 523, level: 0.6, pulseS: 0.19, gapsS: [0.17, 0.17, 8] },
  low: { pitchHz: 392, level: 0.4, pulseS: 0.19, gapsS: [0.17, 20] },
};

/** Strong harmonics let the ear tell where a sound comes from. The weakest is 10 dB down. */
const HARMONICS = [1, 0.7, 0.55, 0.42, 0.32];
const HARMONICS_SUM = HARMONICS.reduce((sum, amplitude) => sum + amplitude);
/** Each pulse fades in and out, or it would click. */
const RAMP_S = 0.02;

/**
 * @param {Burst} burst
 * @param {number} rateHz
 */
function renderPulse({ pitchHz, level, pulseS }, rateHz) {
  // A pulse's length is counted between the middles of its ramps.
  const lengthS = pulseS + RAMP_S;
  return Float32Array.from({ length: Math.round(lengthS * rateHz) }, (_, index) => {
    const timeS = index / rateHz;
    const envelope = Math.min(1, timeS / RAMP_S, (lengthS - timeS) / RAMP_S);
    const phase = 2 * Math.PI * pitchHz * timeS;
    const tone = HARMONICS.reduce((sum, size, n) => sum + size * Math.sin((n + 1) * phase), 0);
    return level * envelope * tone / HARMONICS_SUM;
  });
}

/**
 * Sounds a priority's burst again and again. It is one looped buffer, so it needs no timer and goes
 * on in a hidden tab.
 * @param {BaseAudioContext} context
 * @param {Priority} priority
 * @returns {AudioScheduledSourceNode} to stop it with
 */
export function playTone(context, priority) {
  const burst = BURSTS[priority];
  const rateHz = context.sampleRate;
  const periodS = burst.gapsS.reduce((sum, gapS) => sum + burst.pulseS + gapS, 0);
  const buffer = context.createBuffer(1, Math.round(periodS * rateHz), rateHz);
  const pulse = renderPulse(burst, rateHz);
  let startS = 0;
  for (const gapS of burst.gapsS) {
    buffer.copyToChannel(pulse, 0, Math.round(startS * rateHz));
    startS += burst.pulseS + gapS;
  }
  const source = new AudioBufferSourceNode(context, { buffer, loop: true });
  source.connect(context.destination);
  source.start();
  return source;
}
