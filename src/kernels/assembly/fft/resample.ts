import { add, imag, mul, POINT, real, storePoint } from "./lanes";

/**
 * Scales the first `bins` bins by `gains` and a low-pass response: 1 up to bin `passEdge`, 0 from `stopEdge` on, and in
 * between the table `taper` of `taperSteps + 1` values.
 */
export function lowPassSpectrum(
  spectrum: usize,
  bins: usize,
  gains: usize,
  passEdge: f64,
  stopEdge: f64,
  taper: usize,
  taperSteps: f64,
): void {
  const passBins = <usize>passEdge + 1;
  const keptBins = <usize>ceil(stopEdge);
  for (let k: usize = 0; k < keptBins; k++) {
    let weight = load<f32>(gains + 4 * k);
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
function weighEight(samples: usize, taps: usize): v128 {
  return add(mul(v128.load(samples), v128.load(taps)), mul(v128.load(samples, 16), v128.load(taps, 16)));
}

/** Four partial sums of one output. `position` counts 1/65536 of a phase, and a sample has 256 phases. */
// @inline
function partialSums(origin: usize, taps: usize, position: i64): v128 {
  const samples = origin + 4 * <usize>(position >> 24);
  const row = taps + 64 * ((<usize>position >> 16) & 255);
  const fraction = f32x4.convert_i32x4_s(i32x4.splat(<i32>position & 65535));
  return add(weighEight(samples, row), mul(fraction, weighEight(samples, row + 32)));
}

// @inline
function addPairs(a: v128, b: v128): v128 {
  return add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

/**
 * Output n, from `first` on, weighs the 8 samples from index ⌊n·step⌋ on, where `samples` holds index `firstSample`.
 * `taps` has, for each phase, 8 weights and their slopes. Positions follow from n alone, so they neither drift nor depend on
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
