// A real FFT of even size N as a complex one of N/2: even samples are the real parts and odd samples the imaginary
// ones, so a run of real points already is the complex input. An odd size gets zero imaginary parts instead.
import { HALF } from "../signal/constants";
import { binAt, ComplexPlan, transform } from "./complex";
import { add, imag, mul, POINT, real, storePoint, storeTransposed, sub } from "./lanes";

/** Written by src/dsp/fft-plan.ts, a word a field. */
@unmanaged
export class RealPlan {
  size: usize;
  complex: ComplexPlan;
  /** e^(−2πik/N) for k from 0 to N/4. */
  twiddles: usize;
  /** The points being transformed. */
  work: usize;
}

/**
 * Turns runs of `length` samples, `stride` bytes apart, into real points, times the window unless that is 0.
 * Lanes beyond `lanes` repeat the last run. The points from `length` on are zero.
 */
export function loadLanes(
  plan: RealPlan,
  samples: usize,
  stride: usize,
  lanes: usize,
  length: usize,
  window: usize,
): void {
  const second = samples + min<usize>(1, lanes - 1) * stride;
  const third = samples + min<usize>(2, lanes - 1) * stride;
  const fourth = samples + min<usize>(3, lanes - 1) * stride;
  const work = plan.work;
  if (window) {
    for (let at: usize = 0; at < 4 * length; at += 16) {
      const weights = v128.load(window + at);
      const a = mul(v128.load(samples + at), weights),
        b = mul(v128.load(second + at), weights);
      const c = mul(v128.load(third + at), weights),
        d = mul(v128.load(fourth + at), weights);
      storeTransposed(work + 4 * at, 16, a, b, c, d);
    }
  } else {
    for (let at: usize = 0; at < 4 * length; at += 16) {
      const a = v128.load(samples + at),
        b = v128.load(second + at);
      storeTransposed(work + 4 * at, 16, a, b, v128.load(third + at), v128.load(fourth + at));
    }
  }
  for (let n = length, size = plan.size; n < size; n++) v128.store(work + 16 * n, f32x4.splat(0));
}

// @inline
function storeBin(target: usize, bin: usize, re: v128, im: v128, asPower: bool): void {
  if (asPower) v128.store(target + 16 * bin, add(mul(re, re), mul(im, im)));
  else storePoint(target + POINT * bin, re, im);
}

// @inline
function oddSpectrum(plan: RealPlan, target: usize, asPower: bool): void {
  const work = plan.work;
  for (let n = plan.size; n-- > 0; ) storePoint(work + POINT * n, v128.load(work + 16 * n), f32x4.splat(0));
  transform(plan.complex, work);
  for (let k: usize = 0; k * 2 < plan.size; k++) {
    const at = binAt(plan.complex, work, k);
    storeBin(target, k, real(at), imag(at), asPower);
  }
}

/** With E and O the spectra of the even and odd samples, X[k] = E + Wᵏ·O and X[N/2 − k] = conj(E − Wᵏ·O). */
// @inline
function evenSpectrum(plan: RealPlan, target: usize, bins: usize, asPower: bool): void {
  const work = plan.work,
    twiddles = plan.twiddles,
    points = plan.size / 2,
    positions = plan.complex.positions;
  transform(plan.complex, work);
  const half = HALF;
  for (let k: usize = 0, count = min(points / 2 + 1, bins); k < count; k++) {
    const low = work + load<u32>(positions + 4 * k),
      high = work + load<u32>(positions + 4 * (points - k));
    const evenRe = mul(add(real(low), real(high)), half),
      evenIm = mul(sub(imag(low), imag(high)), half);
    const oddRe = mul(add(imag(low), imag(high)), half),
      oddIm = mul(sub(real(high), real(low)), half);
    const cos = v128.load32_splat(twiddles + 8 * k),
      sin = v128.load32_splat(twiddles + 8 * k, 4);
    const turnedRe = sub(mul(oddRe, cos), mul(oddIm, sin)),
      turnedIm = add(mul(oddRe, sin), mul(oddIm, cos));
    storeBin(target, k, add(evenRe, turnedRe), add(evenIm, turnedIm), asPower);
    storeBin(target, points - k, sub(evenRe, turnedRe), sub(turnedIm, evenIm), asPower);
  }
}

/** Transforms the loaded points into complex bins, of which at least the first `bins` are written. */
export function toSpectrum(plan: RealPlan, spectrum: usize, bins: usize): void {
  if (plan.size & 1) oddSpectrum(plan, spectrum, false);
  else evenSpectrum(plan, spectrum, bins, false);
}

/** Transforms the loaded points into the power of each bin. */
export function toPower(plan: RealPlan, power: usize): void {
  if (plan.size & 1) oddSpectrum(plan, power, true);
  else evenSpectrum(plan, power, plan.size, true);
}

/**
 * The inverse for even sizes, times N. Writes `count` samples of each lane, from the even index `first` on, in runs
 * `stride` bytes apart.
 */
export function fromSpectrum(
  plan: RealPlan,
  spectrum: usize,
  first: usize,
  count: usize,
  target: usize,
  stride: usize,
): void {
  const work = plan.work,
    twiddles = plan.twiddles,
    points = plan.size / 2;
  for (let k: usize = 0; k * 2 <= points; k++) {
    const low = spectrum + POINT * k,
      high = spectrum + POINT * (points - k);
    const evenRe = add(real(low), real(high)),
      evenIm = sub(imag(low), imag(high));
    const restRe = sub(real(low), real(high)),
      restIm = add(imag(low), imag(high));
    const cos = v128.load32_splat(twiddles + 8 * k),
      sin = v128.load32_splat(twiddles + 8 * k, 4);
    const oddRe = add(mul(restRe, cos), mul(restIm, sin)),
      oddIm = sub(mul(restIm, cos), mul(restRe, sin));
    // Storing the points in reverse order makes the forward transform an inverse one.
    storePoint(work + POINT * (points - k), sub(evenRe, oddIm), add(evenIm, oddRe));
    storePoint(work + POINT * k, add(evenRe, oddIm), sub(oddRe, evenIm));
  }
  transform(plan.complex, work);
  const positions = plan.complex.positions + 2 * first;
  let n: usize = 0;
  for (; n + 4 <= count; n += 4) {
    const a = work + load<u32>(positions + 2 * n),
      b = work + load<u32>(positions + 2 * n, 4);
    storeTransposed(target + 4 * n, stride, real(a), imag(a), real(b), imag(b));
  }
  for (; n < count; n++) {
    const sample = work + load<u32>(positions + 4 * (n / 2)) + 16 * (n & 1);
    for (let lane: usize = 0; lane < 4; lane++)
      store<f32>(target + lane * stride + 4 * n, load<f32>(sample + 4 * lane));
  }
}
