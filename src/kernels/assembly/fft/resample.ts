import { add, imag, mul, POINT, real, storePoint, sub } from "./lanes";

/**
 * Scales the first `bins` bins by `gain` and a low-pass response: 1 up to bin `passEdge`, 0 from `stopEdge` on, and in
 * between the table `taper` of `taperSteps + 1` values.
 */
export function lowPassSpectrum(
  spectrum: usize,
  bins: usize,
  gain: f32,
  passEdge: f64,
  stopEdge: f64,
  taper: usize,
  taperSteps: f64,
): void {
  const passBins = <usize>passEdge + 1;
  const keptBins = <usize>ceil(stopEdge);
  for (let k: usize = 0; k < keptBins; k++) {
    let weight = gain;
    if (k >= passBins) {
      const position = (taperSteps * (<f64>k - passEdge)) / (stopEdge - passEdge);
      const entry = taper + 4 * <usize>position;
      weight *= load<f32>(entry) + <f32>(position - floor(position)) * (load<f32>(entry, 4) - load<f32>(entry));
    }
    const at = spectrum + POINT * k;
    storePoint(at, mul(real(at), f32x4.splat(weight)), mul(imag(at), f32x4.splat(weight)));
  }
  for (let k = keptBins; k < bins; k++) storePoint(spectrum + POINT * k, f32x4.splat(0), f32x4.splat(0));
}

// @inline
function weighSixteen(samples: usize, taps: usize): v128 {
  const a = mul(v128.load(samples), v128.load(taps)),
    b = mul(v128.load(samples, 16), v128.load(taps, 16));
  const c = mul(v128.load(samples, 32), v128.load(taps, 32)),
    d = mul(v128.load(samples, 48), v128.load(taps, 48));
  return add(add(a, b), add(c, d));
}

/** Four partial sums of one output. `position` counts 1/65536 of a phase, and a sample has 256 phases. */
// @inline
function partialSums(origin: usize, taps: usize, position: i64): v128 {
  const samples = origin + 4 * <usize>(position >> 24);
  const row = taps + 64 * ((<usize>position >> 16) & 255);
  const fraction = f32x4.splat(<f32>(<i32>position & 65535) * <f32>(1.0 / 65536));
  const before = weighSixteen(samples, row);
  return add(before, mul(fraction, sub(weighSixteen(samples, row + 64), before)));
}

// @inline
function addPairs(a: v128, b: v128): v128 {
  return add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

/**
 * Output n, from `first` on, weighs the 16 samples from index ⌊n·step⌋ on, where `samples` holds index `firstSample`.
 * `taps` has a row of 16 for each of 257 phases. Positions follow from n alone, so they neither drift nor depend on
 * where a call starts.
 */
export function interpolate(
  samples: usize,
  firstSample: f64,
  step: f64,
  taps: usize,
  target: usize,
  first: f64,
  count: usize,
): void {
  const origin = samples - 4 * <usize>(<i64>firstSample);
  const fineStep = step * 16777216;
  const end = target + 4 * count;
  let n = first;
  for (; target + 16 <= end; target += 16, n += 4) {
    const a = partialSums(origin, taps, <i64>(n * fineStep));
    const b = partialSums(origin, taps, <i64>((n + 1) * fineStep));
    const c = partialSums(origin, taps, <i64>((n + 2) * fineStep));
    const d = partialSums(origin, taps, <i64>((n + 3) * fineStep));
    v128.store(target, addPairs(addPairs(a, b), addPairs(c, d)));
  }
  for (; target < end; target += 4, n += 1) {
    const sums = partialSums(origin, taps, <i64>(n * fineStep));
    const pairs = addPairs(sums, sums);
    v128.store32_lane(target, addPairs(pairs, pairs), 0);
  }
}
