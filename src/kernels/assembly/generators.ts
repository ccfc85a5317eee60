// Oscillators and noise, on runs of float32. Counts are in values. The work is split into short loops over a block
// in `work`, because the processor overlaps many turns of a short loop, and few of a long one.
import * as k from "./signal/constants";
import { addUpTo, exponential, logarithm, quarterSine, sine, storeUpTo, times } from "./signal/lanes";

export * from "./signal/constants";

// @inline
function fractionOf(cycles: v128): v128 {
  return f32x4.demote_f64x2_zero(f64x2.sub(cycles, f64x2.nearest(cycles)));
}

/**
 * Writes phases in cycles, from −1/2 to 1/2, in whole vectors. After each sample, phase += step and
 * step = step · growth + slope. The phase is float64 until its whole cycles are taken off.
 */
export function writePhases(work: usize, count: usize, phase: f64, step: f64, growth: f64, slope: f64): void {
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
  for (const end = work + (count << 2); work < end; work += 16) {
    v128.store(work, v128.shuffle<f32>(fractionOf(early), fractionOf(late), 0, 1, 4, 5));
    early = f64x2.add(early, earlyStride);
    late = f64x2.add(late, lateStride);
    earlyStride = f64x2.add(f64x2.mul(earlyStride, growths), slopes);
    lateStride = f64x2.add(f64x2.mul(lateStride, growths), slopes);
  }
}

/** Replaces each phase with its sine, in whole vectors. */
export function takeSines(work: usize, count: usize): void {
  for (const end = work + (count << 2); work < end; work += 16) v128.store(work, sine(v128.load(work)));
}

/** Adds sin(a + b) = sin a · cos b + cos a · sin b, where a is the phase of the first value and b comes from tables. */
export function addRotated(target: usize, count: usize, sines: usize, cosines: usize, sine: f32, cosine: f32): void {
  const bytes = count << 2;
  for (let at: usize = 0; at < bytes; at += 16) {
    addUpTo(
      target + at,
      f32x4.add(times(v128.load(cosines + at), sine), times(v128.load(sines + at), cosine)),
      bytes - at,
    );
  }
}

/** MurmurHash3's finalizer, with the second half of the key let in between its rounds. */
// @inline
function hash(counters: v128, key: v128): v128 {
  let bits = i32x4.mul(v128.xor(counters, i32x4.shr_u(counters, 16)), k.HASH_FIRST);
  bits = i32x4.add(bits, key);
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 13)), k.HASH_SECOND);
  return v128.xor(bits, i32x4.shr_u(bits, 16));
}

/**
 * Writes unit Gaussian noise by the Box-Muller transform, in whole pairs of vectors. Value n depends only on the key
 * and on first + n, for a `first` that is a multiple of 8. The tails reach 6.5σ.
 */
export function writeGaussian(work: usize, count: usize, first: i32, keyLow: i32, keyHigh: i32): void {
  const golden = 0x9e3779b9;
  const end = work + (((count + 7) & ~7) << 2);
  const key = i32x4.splat(keyHigh);
  let counters = i32x4.add(i32x4.splat(keyLow + first * golden), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(golden)));
  for (let at = work; at < end; at += 16) {
    v128.store(at, hash(counters, key));
    counters = i32x4.add(counters, i32x4.splat(4 * golden));
  }
  for (let at = work; at < end; at += 32) {
    const odd = v128.or(i32x4.shr_u(v128.load(at), 1), k.LOWEST_BIT);
    const log = logarithm(f32x4.mul(f32x4.convert_i32x4_s(odd), k.PER_31_BITS));
    v128.store(at, f32x4.sqrt(f32x4.abs(f32x4.add(log, log))));
  }
  for (let at = work; at < end; at += 32) {
    const radius = v128.load(at);
    // The angle covers the right half of the circle, and its lowest bit picks the half.
    const bits = v128.load(at, 16);
    const angle = f32x4.mul(f32x4.convert_i32x4_s(i32x4.shr_s(bits, 2)), k.PER_31_BITS);
    const cosine = v128.xor(quarterSine(f32x4.sub(k.QUARTER, f32x4.abs(angle))), i32x4.shl(bits, 31));
    v128.store(at, f32x4.mul(radius, quarterSine(angle)));
    v128.store(at, f32x4.mul(radius, cosine), 16);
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
