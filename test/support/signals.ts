import { Scratch } from "../../src/kernels/heap.js";

/** A copy in kernel memory, which is where the stages take their samples. */
export function onHeap(values: ArrayLike<number>): Float32Array {
  const copy = new Scratch().floats(values.length);
  copy.set(values);
  return copy;
}

export function sine(frequency: number, sampleRate: number, length: number, amplitude = 0.5): Float32Array {
  return Float32Array.from({ length }, (_, n) => amplitude * Math.sin((2 * Math.PI * frequency * n) / sampleRate));
}

/** Uniform noise in ±amplitude from a generator that the product does not use. */
export function noise(length: number, seed = 1, amplitude = 0.5): Float32Array {
  let state = seed;
  return Float32Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return amplitude * (state / 1073741823.5 - 1);
  });
}

export function rms(values: ArrayLike<number>): number {
  let squares = 0;
  for (let n = 0; n < values.length; n++) squares += values[n] ** 2;
  return Math.sqrt(squares / values.length);
}

export const decibels = (amplitudeRatio: number) => 20 * Math.log10(amplitudeRatio);

/** NaN if either holds one, so that no comparison with a limit passes. */
export function maxDifference(actual: ArrayLike<number>, expected: ArrayLike<number>): number {
  if (actual.length !== expected.length) throw new Error(`lengths differ: ${actual.length} and ${expected.length}`);
  let largest = 0;
  for (let n = 0; n < actual.length; n++) largest = Math.max(largest, Math.abs(actual[n] - expected[n]));
  return largest;
}
