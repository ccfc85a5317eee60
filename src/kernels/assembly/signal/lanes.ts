// Four-lane elementary functions, accurate to float32 rounding, and stores for the end of a run.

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
function horner(sum: v128, x: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(sum, x), f32x4.splat(coefficient));
}

// @inline
export function signOf(values: v128): v128 {
  return v128.xor(values, f32x4.abs(values));
}

/** sin(2πx) for |x| ≤ 1/4, by its Taylor series. */
// @inline
export function quarterSine(x: v128): v128 {
  const square = f32x4.mul(x, x);
  let sum = horner(f32x4.splat(-15.094643), square, 42.058693);
  sum = horner(sum, square, -76.70586);
  sum = horner(sum, square, 81.60525);
  sum = horner(sum, square, -41.3417);
  return f32x4.mul(x, horner(sum, square, 6.283185));
}

/** sin(2πx) for |x| ≤ 1/2. */
// @inline
export function sine(x: v128): v128 {
  const size = f32x4.abs(x);
  return v128.xor(quarterSine(f32x4.pmin(size, f32x4.sub(f32x4.splat(0.5), size))), signOf(x));
}

/** ln x for positive normal x: with x = 2^e · m and m in [√½, √2), it is e·ln 2 + 2·atanh((m − 1) / (m + 1)). */
// @inline
export function logarithm(x: v128): v128 {
  const one = f32x4.splat(1);
  const exponent = i32x4.shr_s(i32x4.sub(x, f32x4.splat(<f32>Math.SQRT1_2)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const ratio = f32x4.div(f32x4.sub(mantissa, one), f32x4.add(mantissa, one));
  const square = f32x4.mul(ratio, ratio);
  const series = horner(horner(horner(f32x4.splat(2.0 / 7), square, 2.0 / 5), square, 2.0 / 3), square, 2);
  return f32x4.add(times(f32x4.convert_i32x4_s(exponent), <f32>Math.LN2), f32x4.mul(ratio, series));
}

/** e^x for |x| ≤ 80: a power of two times a Taylor series in what is left. */
// @inline
export function exponential(x: v128): v128 {
  const octaves = f32x4.nearest(times(x, <f32>Math.LOG2E));
  const rest = f32x4.sub(x, times(octaves, <f32>Math.LN2));
  let sum = horner(horner(f32x4.splat(1.0 / 720), rest, 1.0 / 120), rest, 1.0 / 24);
  sum = horner(horner(horner(horner(sum, rest, 1.0 / 6), rest, 0.5), rest, 1), rest, 1);
  return i32x4.add(sum, i32x4.shl(i32x4.trunc_sat_f32x4_s(octaves), 23));
}
