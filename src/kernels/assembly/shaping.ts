// Sample-by-sample effects, in place on runs of float32. Counts are in values.
import { addUpTo, exponential, signOf, storeUpTo, times } from "./signal/lanes";

export * from "./signal/constants";

/** x = x / divisor · gain. Dividing makes a peak land on the gain exactly, which its reciprocal does not. */
export function rescale(values: usize, count: usize, divisor: f32, gain: f32): void {
  const divisors = f32x4.splat(divisor);
  for (const end = values + (count << 2); values < end; values += 16) {
    storeUpTo(values, times(f32x4.div(v128.load(values), divisors), gain), end - values);
  }
}

// @inline
function clamped(values: v128, low: f32, high: f32): v128 {
  return f32x4.pmin(f32x4.pmax(values, f32x4.splat(low)), f32x4.splat(high));
}

export function clamp(values: usize, count: usize, limit: f32): void {
  for (const end = values + (count << 2); values < end; values += 16) {
    storeUpTo(values, clamped(v128.load(values), -limit, limit), end - values);
  }
}

/** x = tanh(x), as (e^2x − 1) / (e^2x + 1), which is 1 in float32 from x = 10. */
export function saturate(values: usize, count: usize): void {
  const one = f32x4.splat(1);
  for (const end = values + (count << 2); values < end; values += 16) {
    const power = exponential(times(clamped(v128.load(values), -10, 10), 2));
    storeUpTo(values, f32x4.div(f32x4.sub(power, one), f32x4.add(power, one)), end - values);
  }
}

/** Rounds to the nearest multiple of 1 / levels. */
export function quantize(values: usize, count: usize, levels: f32): void {
  for (const end = values + (count << 2); values < end; values += 16) {
    storeUpTo(values, times(f32x4.nearest(times(v128.load(values), levels)), 1 / levels), end - values);
  }
}

/** G.711 has 16 steps an octave and decodes to the middle of a step: the top four bits of the mantissa, then a one. */
// @inline
function middleOfStep(magnitudes: v128): v128 {
  return v128.or(v128.and(magnitudes, i32x4.splat(0x7ff80000)), i32x4.splat(0x00040000));
}

/** Encodes to G.711 µ-law and decodes again. */
export function muLaw(values: usize, count: usize): void {
  const bias = f32x4.splat(132.0 / 32768);
  for (const end = values + (count << 2); values < end; values += 16) {
    const samples = v128.load(values);
    const biased = f32x4.pmin(f32x4.add(f32x4.abs(samples), bias), f32x4.splat(32767.0 / 32768));
    storeUpTo(values, v128.or(f32x4.sub(middleOfStep(biased), bias), signOf(samples)), end - values);
  }
}

/** Encodes to G.711 A-law and decodes again. Its lowest segment has the steps of the next. */
export function aLaw(values: usize, count: usize): void {
  const segment = f32x4.splat(256.0 / 32768);
  for (const end = values + (count << 2); values < end; values += 16) {
    const samples = v128.load(values);
    const magnitudes = f32x4.pmin(f32x4.abs(samples), f32x4.splat(32767.0 / 32768));
    const bias = v128.and(f32x4.lt(magnitudes, segment), segment);
    const decoded = f32x4.sub(middleOfStep(f32x4.add(magnitudes, bias)), bias);
    storeUpTo(values, v128.or(decoded, signOf(samples)), end - values);
  }
}

// @inline
function line(index: usize, start: f32, slope: f32): v128 {
  const indices = f32x4.convert_i32x4_s(i32x4.add(i32x4.splat(<i32>index), i32x4(0, 1, 2, 3)));
  return f32x4.add(f32x4.splat(start), times(indices, slope));
}

/** x[n] *= e^(start + slope · n) */
export function exponentialRamp(values: usize, count: usize, start: f32, slope: f32): void {
  for (let index: usize = 0; index < count; index += 4, values += 16) {
    storeUpTo(values, f32x4.mul(v128.load(values), exponential(line(index, start, slope))), (count - index) << 2);
  }
}

/** x[n] *= start + slope · n */
export function linearRamp(values: usize, count: usize, start: f32, slope: f32): void {
  for (let index: usize = 0; index < count; index += 4, values += 16) {
    storeUpTo(values, f32x4.mul(v128.load(values), line(index, start, slope)), (count - index) << 2);
  }
}

/** target += source · window */
export function addWindowed(target: usize, source: usize, window: usize, count: usize): void {
  const bytes = count << 2;
  for (let at: usize = 0; at < bytes; at += 16) {
    addUpTo(target + at, f32x4.mul(v128.load(source + at), v128.load(window + at)), bytes - at);
  }
}

export function reverse(values: usize, count: usize): void {
  let end = values + (count << 2);
  for (; values + 32 <= end; values += 16, end -= 16) {
    const first = v128.load(values);
    const last = v128.load(end - 16);
    v128.store(values, v128.shuffle<f32>(last, last, 3, 2, 1, 0));
    v128.store(end - 16, v128.shuffle<f32>(first, first, 3, 2, 1, 0));
  }
  for (; values + 8 <= end; values += 4, end -= 4) {
    const first = load<f32>(values);
    store<f32>(values, load<f32>(end - 4));
    store<f32>(end - 4, first);
  }
}

/** One second-order section from rest, in direct form I and float64, which low cut-offs need. */
export function biquad(values: usize, count: usize, b0: f64, b1: f64, b2: f64, a1: f64, a2: f64): void {
  const end = values + (count << 2);
  let x1: f64 = 0;
  let x2: f64 = 0;
  let y1: f64 = 0;
  let y2: f64 = 0;
  while (values < end) {
    for (const stop = min(values + 1024, end); values < stop; values += 4) {
      const x = <f64>load<f32>(values);
      const y = b0 * x + b1 * x1 + b2 * x2 - a2 * y2 - a1 * y1;
      store<f32>(values, <f32>y);
      x2 = x1;
      x1 = x;
      y2 = y1;
      y1 = y;
    }
    // In silence the output would decay into subnormal numbers, which are slow.
    if (abs(y1) + abs(y2) < 1e-30) {
      y1 = 0;
      y2 = 0;
    }
  }
}
