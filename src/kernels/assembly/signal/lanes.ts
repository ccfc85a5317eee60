// Four-lane elementary functions, accurate to float32 rounding, and stores for the end of a run.
import * as k from "./constants";

/** Stores the first `bytes` bytes of `values`, or all 16 where there is room. */
// @inline
export function storeUpTo(target: usize, values: v128, bytes: usize): void {
  if (bytes >= 16) {
    v128.store(target, values);
    return;
  }
  if (bytes >= 4) v128.store32_lane(target, values, 0);
  if (bytes >= 8) v128.store32_lane(target + 4, values, 1);
  if (bytes >= 12) v128.store32_lane(target + 8, values, 2);
}

/** Adds `values` to the run at `target`, of which `bytes` bytes are left. */
// @inline
export function addUpTo(target: usize, values: v128, bytes: usize): void {
  storeUpTo(target, f32x4.add(v128.load(target), values), bytes);
}

// @inline
export function times(values: v128, factor: f32): v128 {
  return f32x4.mul(values, f32x4.splat(factor));
}

/** One step of Horner's rule. */
// @inline
function horner(sum: v128, x: v128, coefficient: v128): v128 {
  return f32x4.add(f32x4.mul(sum, x), coefficient);
}

// @inline
export function signOf(values: v128): v128 {
  return v128.xor(values, f32x4.abs(values));
}

/** sin(2πx) for |x| ≤ 1/4. */
// @inline
export function quarterSine(x: v128): v128 {
  const square = f32x4.mul(x, x);
  const upper = horner(horner(horner(k.SINE_11, square, k.SINE_9), square, k.SINE_7), square, k.SINE_5);
  return f32x4.mul(x, horner(horner(upper, square, k.SINE_3), square, k.SINE_1));
}

/** sin(2πx) for |x| ≤ 1/2. */
// @inline
export function sine(x: v128): v128 {
  const size = f32x4.abs(x);
  return v128.xor(quarterSine(f32x4.pmin(size, f32x4.sub(k.HALF, size))), v128.xor(x, size));
}

/** ln x for positive normal x: with x = 2^e · m and m in [√½, √2), it is e·ln 2 + 2·atanh((m − 1) / (m + 1)). */
// @inline
export function logarithm(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, k.SQRT_HALF), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const ratio = f32x4.div(f32x4.sub(mantissa, k.ONE), f32x4.add(mantissa, k.ONE));
  const square = f32x4.mul(ratio, ratio);
  const series = horner(horner(horner(k.ATANH_7, square, k.ATANH_5), square, k.ATANH_3), square, k.ATANH_1);
  return f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(exponent), k.LN_2), f32x4.mul(ratio, series));
}

/** e^x for |x| ≤ 80: a power of two times a series in what is left. */
// @inline
export function exponential(x: v128): v128 {
  const octaves = f32x4.nearest(f32x4.mul(x, k.LOG2_E));
  const rest = f32x4.sub(x, f32x4.mul(octaves, k.LN_2));
  const upper = horner(horner(horner(k.EXP_6, rest, k.EXP_5), rest, k.EXP_4), rest, k.EXP_3);
  const series = horner(horner(horner(upper, rest, k.HALF), rest, k.ONE), rest, k.ONE);
  return i32x4.add(series, i32x4.shl(i32x4.trunc_sat_f32x4_s(octaves), 23));
}
