// Four independent signals travel in the four lanes of a vector, so a transform needs no shuffles.
// A real point is one vector (16 bytes). A complex point is its real vector, then its imaginary one (32 bytes).
// A twiddle is shared by the lanes: two float32, real then imaginary.

export const POINT: usize = 32;

// @inline
export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

// @inline
export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

// @inline
export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

// @inline
export function real(point: usize): v128 {
  return v128.load(point);
}

// @inline
export function imag(point: usize): v128 {
  return v128.load(point, 16);
}

// @inline
export function storePoint(point: usize, re: v128, im: v128): void {
  v128.store(point, re);
  v128.store(point, im, 16);
}

/** Stores (re + i·im) times twiddle number `index` of a table. */
// @inline
export function storeRotated(point: usize, re: v128, im: v128, twiddles: usize, index: usize): void {
  const cos = v128.load32_splat(twiddles + 8 * index);
  const sin = v128.load32_splat(twiddles + 8 * index, 4);
  storePoint(point, sub(mul(re, cos), mul(im, sin)), add(mul(re, sin), mul(im, cos)));
}

/** Stores the four columns of the matrix whose rows are a, b, c and d. */
// @inline
export function storeTransposed(target: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(target, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
  v128.store(target + stride, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
  v128.store(target + 2 * stride, v128.shuffle<f64>(highAb, highCd, 0, 2));
  v128.store(target + 3 * stride, v128.shuffle<f64>(highAb, highCd, 1, 3));
}

/** Stores the first `lanes` lanes. */
// @inline
export function storeLanes(target: usize, values: v128, lanes: usize): void {
  if (lanes >= 4) {
    v128.store(target, values);
  } else {
    v128.store32_lane(target, values, 0);
    if (lanes > 1) v128.store32_lane(target, values, 1, 4);
    if (lanes > 2) v128.store32_lane(target, values, 2, 8);
  }
}
