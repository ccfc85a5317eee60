// Oscillators and noise, on runs of float32. Counts are in values.
import { addUpTo, exponential, logarithm, quarterSine, sine, storeUpTo, times } from "./signal/lanes";

// @inline
function fractionOf(cycles: v128): v128 {
  return f32x4.demote_f64x2_zero(f64x2.sub(cycles, f64x2.nearest(cycles)));
}

/**
 * Adds amplitude · sin(2π · phase). After each sample, phase += step and step = step · growth + slope. The phase is
 * float64 until its whole cycles are taken off.
 */
export function addOscillator(
  target: usize,
  count: usize,
  amplitude: f32,
  phase: f64,
  step: f64,
  growth: f64,
  slope: f64,
): void {
  const step1 = step * growth + slope;
  const step2 = step1 * growth + slope;
  let early = f64x2(phase, phase + step);
  let late = f64x2(phase + step + step1, phase + step + step1 + step2);
  // A lane moves four samples at a time, and its stride follows a recurrence of the same form.
  const series = (1 + growth) * (1 + growth * growth);
  const stride = step + step1 + step2 + (step2 * growth + slope);
  const stride1 = stride * growth + slope * series;
  const stride2 = stride1 * growth + slope * series;
  let earlyStride = f64x2(stride, stride1);
  let lateStride = f64x2(stride2, stride2 * growth + slope * series);
  const growths = f64x2.splat(growth * growth * growth * growth);
  const slopes = f64x2.splat(slope * series * series);
  for (const end = target + (count << 2); target < end; target += 16) {
    const cycles = v128.shuffle<f32>(fractionOf(early), fractionOf(late), 0, 1, 4, 5);
    addUpTo(target, times(sine(cycles), amplitude), end - target);
    early = f64x2.add(early, earlyStride);
    late = f64x2.add(late, lateStride);
    earlyStride = f64x2.add(f64x2.mul(earlyStride, growths), slopes);
    lateStride = f64x2.add(f64x2.mul(lateStride, growths), slopes);
  }
}

/** MurmurHash3's finalizer, with the second half of the key let in between its rounds. */
// @inline
function hash(counters: v128, key: v128): v128 {
  let bits = i32x4.mul(v128.xor(counters, i32x4.shr_u(counters, 16)), i32x4.splat(0x85ebca6b));
  bits = i32x4.add(bits, key);
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(bits, i32x4.shr_u(bits, 16));
}

/** Adds Gaussian noise by the Box-Muller transform. Value n depends only on the key and n. The tails reach 6.5σ. */
export function addGaussian(target: usize, count: usize, deviation: f32, keyLow: i32, keyHigh: i32): void {
  const golden = 0x9e3779b9;
  const key = i32x4.splat(keyHigh);
  const stride = i32x4.splat(4 * golden);
  let counters = i32x4.add(i32x4.splat(keyLow), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(golden)));
  for (const end = target + (count << 2); target < end; target += 32) {
    const radiusBits = hash(counters, key);
    counters = i32x4.add(counters, stride);
    const angleBits = hash(counters, key);
    counters = i32x4.add(counters, stride);
    const uniform = times(f32x4.convert_i32x4_s(v128.or(i32x4.shr_u(radiusBits, 1), i32x4.splat(1))), 1.0 / 2147483648);
    const radius = times(f32x4.sqrt(times(logarithm(uniform), -2)), deviation);
    // The angle covers the right half of the circle, and its lowest bit picks the half.
    const angle = times(f32x4.convert_i32x4_s(angleBits), 0.25 / 2147483648);
    const cosine = v128.xor(quarterSine(f32x4.sub(f32x4.splat(0.25), f32x4.abs(angle))), i32x4.shl(angleBits, 31));
    addUpTo(target, f32x4.mul(radius, quarterSine(angle)), end - target);
    if (target + 16 < end) addUpTo(target + 16, f32x4.mul(radius, cosine), end - target - 16);
  }
}

/** Writes max(k / corner, 1)^exponent for each bin k. */
export function powerLaw(target: usize, count: usize, corner: f32, exponent: f32): void {
  let bins = f32x4(0, 1, 2, 3);
  for (const end = target + (count << 2); target < end; target += 16) {
    const ratios = f32x4.pmax(times(bins, 1 / corner), f32x4.splat(1));
    storeUpTo(target, exponential(times(logarithm(ratios), exponent)), end - target);
    bins = f32x4.add(bins, f32x4.splat(4));
  }
}

/** Multiplies each bin of a four-lane spectrum (4 real parts, then 4 imaginary) by its gain. */
export function scaleBins(spectrum: usize, gains: usize, bins: usize): void {
  for (const end = gains + (bins << 2); gains < end; gains += 4, spectrum += 32) {
    const gain = v128.load32_splat(gains);
    v128.store(spectrum, f32x4.mul(v128.load(spectrum), gain));
    v128.store(spectrum, f32x4.mul(v128.load(spectrum, 16), gain), 16);
  }
}
