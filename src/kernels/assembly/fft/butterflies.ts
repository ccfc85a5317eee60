// In-place decimation-in-frequency butterflies. Each takes the points at `at`, `at + stride`, …, and leaves output k
// where input k was, times twiddle k − 1. `rotate` is a constant after inlining: the last pass has no twiddles.
import { HALF, SQRT_HALF } from "../signal/constants";
import {
  COS_1_5,
  COS_1_7,
  COS_2_5,
  COS_2_7,
  COS_3_7,
  SIN_1_3,
  SIN_1_5,
  SIN_1_7,
  SIN_2_5,
  SIN_2_7,
  SIN_3_7,
  SIN_4_5,
  SIN_4_7,
  SIN_6_7,
} from "./constants";
import { add, imag, mul, real, storePoint, storeRotated, sub } from "./lanes";

// @inline
function put(at: usize, stride: usize, k: usize, re: v128, im: v128, twiddles: usize, rotate: bool): void {
  if (rotate) storeRotated(at + k * stride, re, im, twiddles, k - 1);
  else storePoint(at + k * stride, re, im);
}

/** Outputs k and `mirror` are a − i·b and a + i·b. */
// @inline
function putPair(
  at: usize,
  stride: usize,
  k: usize,
  mirror: usize,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  twiddles: usize,
  rotate: bool,
): void {
  put(at, stride, k, add(aRe, bIm), sub(aIm, bRe), twiddles, rotate);
  put(at, stride, mirror, sub(aRe, bIm), add(aIm, bRe), twiddles, rotate);
}

// @inline
function weigh2(a: v128, aWeight: v128, b: v128, bWeight: v128): v128 {
  return add(mul(a, aWeight), mul(b, bWeight));
}

// @inline
function weigh3(a: v128, aWeight: v128, b: v128, bWeight: v128, c: v128, cWeight: v128): v128 {
  return add(weigh2(a, aWeight, b, bWeight), mul(c, cWeight));
}

// @inline
export function radix2(at: usize, stride: usize, twiddles: usize, rotate: bool): void {
  const aRe = real(at),
    aIm = imag(at),
    bRe = real(at + stride),
    bIm = imag(at + stride);
  storePoint(at, add(aRe, bRe), add(aIm, bIm));
  put(at, stride, 1, sub(aRe, bRe), sub(aIm, bIm), twiddles, rotate);
}

// @inline
export function radix3(at: usize, stride: usize, twiddles: usize, rotate: bool): void {
  const p1 = at + stride,
    p2 = p1 + stride;
  const re = real(at),
    im = imag(at);
  const sumRe = add(real(p1), real(p2)),
    sumIm = add(imag(p1), imag(p2));
  const oddRe = mul(sub(real(p1), real(p2)), SIN_1_3),
    oddIm = mul(sub(imag(p1), imag(p2)), SIN_1_3);
  storePoint(at, add(re, sumRe), add(im, sumIm));
  putPair(at, stride, 1, 2, sub(re, mul(sumRe, HALF)), sub(im, mul(sumIm, HALF)), oddRe, oddIm, twiddles, rotate);
}

// @inline
export function radix4(at: usize, stride: usize, twiddles: usize, rotate: bool): void {
  const p1 = at + stride,
    p2 = at + 2 * stride,
    p3 = at + 3 * stride;
  const sum02Re = add(real(at), real(p2)),
    diff02Re = sub(real(at), real(p2));
  const sum02Im = add(imag(at), imag(p2)),
    diff02Im = sub(imag(at), imag(p2));
  const sum13Re = add(real(p1), real(p3)),
    diff13Re = sub(real(p1), real(p3));
  const sum13Im = add(imag(p1), imag(p3)),
    diff13Im = sub(imag(p1), imag(p3));
  storePoint(at, add(sum02Re, sum13Re), add(sum02Im, sum13Im));
  put(at, stride, 2, sub(sum02Re, sum13Re), sub(sum02Im, sum13Im), twiddles, rotate);
  putPair(at, stride, 1, 3, diff02Re, diff02Im, diff13Re, diff13Im, twiddles, rotate);
}

// @inline
export function radix5(at: usize, stride: usize, twiddles: usize, rotate: bool): void {
  const p1 = at + stride,
    p2 = at + 2 * stride,
    p3 = at + 3 * stride,
    p4 = at + 4 * stride;
  const re = real(at),
    im = imag(at);
  const sum1Re = add(real(p1), real(p4)),
    diff1Re = sub(real(p1), real(p4));
  const sum1Im = add(imag(p1), imag(p4)),
    diff1Im = sub(imag(p1), imag(p4));
  const sum2Re = add(real(p2), real(p3)),
    diff2Re = sub(real(p2), real(p3));
  const sum2Im = add(imag(p2), imag(p3)),
    diff2Im = sub(imag(p2), imag(p3));
  storePoint(at, add(re, add(sum1Re, sum2Re)), add(im, add(sum1Im, sum2Im)));
  const even1Re = add(re, weigh2(sum1Re, COS_1_5, sum2Re, COS_2_5));
  const even1Im = add(im, weigh2(sum1Im, COS_1_5, sum2Im, COS_2_5));
  const odd1Re = weigh2(diff1Re, SIN_1_5, diff2Re, SIN_2_5);
  const odd1Im = weigh2(diff1Im, SIN_1_5, diff2Im, SIN_2_5);
  putPair(at, stride, 1, 4, even1Re, even1Im, odd1Re, odd1Im, twiddles, rotate);
  const even2Re = add(re, weigh2(sum1Re, COS_2_5, sum2Re, COS_1_5));
  const even2Im = add(im, weigh2(sum1Im, COS_2_5, sum2Im, COS_1_5));
  const odd2Re = weigh2(diff1Re, SIN_2_5, diff2Re, SIN_4_5);
  const odd2Im = weigh2(diff1Im, SIN_2_5, diff2Im, SIN_4_5);
  putPair(at, stride, 2, 3, even2Re, even2Im, odd2Re, odd2Im, twiddles, rotate);
}

// @inline
export function radix7(at: usize, stride: usize, twiddles: usize, rotate: bool): void {
  const p1 = at + stride,
    p2 = at + 2 * stride,
    p3 = at + 3 * stride;
  const p4 = at + 4 * stride,
    p5 = at + 5 * stride,
    p6 = at + 6 * stride;
  const re = real(at),
    im = imag(at);
  const sum1Re = add(real(p1), real(p6)),
    diff1Re = sub(real(p1), real(p6));
  const sum1Im = add(imag(p1), imag(p6)),
    diff1Im = sub(imag(p1), imag(p6));
  const sum2Re = add(real(p2), real(p5)),
    diff2Re = sub(real(p2), real(p5));
  const sum2Im = add(imag(p2), imag(p5)),
    diff2Im = sub(imag(p2), imag(p5));
  const sum3Re = add(real(p3), real(p4)),
    diff3Re = sub(real(p3), real(p4));
  const sum3Im = add(imag(p3), imag(p4)),
    diff3Im = sub(imag(p3), imag(p4));
  storePoint(at, add(add(re, sum1Re), add(sum2Re, sum3Re)), add(add(im, sum1Im), add(sum2Im, sum3Im)));
  const even1Re = add(re, weigh3(sum1Re, COS_1_7, sum2Re, COS_2_7, sum3Re, COS_3_7));
  const even1Im = add(im, weigh3(sum1Im, COS_1_7, sum2Im, COS_2_7, sum3Im, COS_3_7));
  const odd1Re = weigh3(diff1Re, SIN_1_7, diff2Re, SIN_2_7, diff3Re, SIN_3_7);
  const odd1Im = weigh3(diff1Im, SIN_1_7, diff2Im, SIN_2_7, diff3Im, SIN_3_7);
  putPair(at, stride, 1, 6, even1Re, even1Im, odd1Re, odd1Im, twiddles, rotate);
  const even2Re = add(re, weigh3(sum1Re, COS_2_7, sum2Re, COS_3_7, sum3Re, COS_1_7));
  const even2Im = add(im, weigh3(sum1Im, COS_2_7, sum2Im, COS_3_7, sum3Im, COS_1_7));
  const odd2Re = weigh3(diff1Re, SIN_2_7, diff2Re, SIN_4_7, diff3Re, SIN_6_7);
  const odd2Im = weigh3(diff1Im, SIN_2_7, diff2Im, SIN_4_7, diff3Im, SIN_6_7);
  putPair(at, stride, 2, 5, even2Re, even2Im, odd2Re, odd2Im, twiddles, rotate);
  const even3Re = add(re, weigh3(sum1Re, COS_3_7, sum2Re, COS_1_7, sum3Re, COS_2_7));
  const even3Im = add(im, weigh3(sum1Im, COS_3_7, sum2Im, COS_1_7, sum3Im, COS_2_7));
  const odd3Re = weigh3(diff1Re, SIN_3_7, diff2Re, SIN_6_7, diff3Re, SIN_2_7);
  const odd3Im = weigh3(diff1Im, SIN_3_7, diff2Im, SIN_6_7, diff3Im, SIN_2_7);
  putPair(at, stride, 3, 4, even3Re, even3Im, odd3Re, odd3Im, twiddles, rotate);
}

/** The sums x[n] + x[n + 4] give the even outputs, and the differences, turned by n/8, the odd ones. */
// @inline
export function radix8(at: usize, stride: usize, twiddles: usize, rotate: bool): void {
  const p1 = at + stride,
    p2 = at + 2 * stride,
    p3 = at + 3 * stride,
    p4 = at + 4 * stride;
  const p5 = at + 5 * stride,
    p6 = at + 6 * stride,
    p7 = at + 7 * stride;
  const sum0Re = add(real(at), real(p4)),
    diff0Re = sub(real(at), real(p4));
  const sum2Re = add(real(p2), real(p6)),
    diff2Re = sub(real(p2), real(p6));
  const sum0Im = add(imag(at), imag(p4)),
    diff0Im = sub(imag(at), imag(p4));
  const sum2Im = add(imag(p2), imag(p6)),
    diff2Im = sub(imag(p2), imag(p6));
  const sum1Re = add(real(p1), real(p5)),
    diff1Re = sub(real(p1), real(p5));
  const sum3Re = add(real(p3), real(p7)),
    diff3Re = sub(real(p3), real(p7));
  const sum1Im = add(imag(p1), imag(p5)),
    diff1Im = sub(imag(p1), imag(p5));
  const sum3Im = add(imag(p3), imag(p7)),
    diff3Im = sub(imag(p3), imag(p7));

  const evenRe = add(sum0Re, sum2Re),
    evenIm = add(sum0Im, sum2Im);
  const oddRe = add(sum1Re, sum3Re),
    oddIm = add(sum1Im, sum3Im);
  storePoint(at, add(evenRe, oddRe), add(evenIm, oddIm));
  put(at, stride, 4, sub(evenRe, oddRe), sub(evenIm, oddIm), twiddles, rotate);
  putPair(
    at,
    stride,
    2,
    6,
    sub(sum0Re, sum2Re),
    sub(sum0Im, sum2Im),
    sub(sum1Re, sum3Re),
    sub(sum1Im, sum3Im),
    twiddles,
    rotate,
  );

  const cosRe = mul(sub(diff1Re, diff3Re), SQRT_HALF),
    cosIm = mul(sub(diff1Im, diff3Im), SQRT_HALF);
  const sinRe = mul(add(diff1Re, diff3Re), SQRT_HALF),
    sinIm = mul(add(diff1Im, diff3Im), SQRT_HALF);
  putPair(
    at,
    stride,
    1,
    7,
    add(diff0Re, cosRe),
    add(diff0Im, cosIm),
    add(sinRe, diff2Re),
    add(sinIm, diff2Im),
    twiddles,
    rotate,
  );
  putPair(
    at,
    stride,
    3,
    5,
    sub(diff0Re, cosRe),
    sub(diff0Im, cosIm),
    sub(sinRe, diff2Re),
    sub(sinIm, diff2Im),
    twiddles,
    rotate,
  );
}
