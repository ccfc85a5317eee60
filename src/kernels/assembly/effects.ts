// Convolution and the phase vocoder, on four-lane spectra: a bin is 32 bytes, the real parts of four consecutive
// frames and then their imaginary parts.

const BIN: usize = 32;

/** For each lane, the value one, two or three frames earlier, where `previous` holds the group before `current`. */
// @inline
function earlier(previous: usize, current: usize, frames: i32): v128 {
  const before = v128.load(previous);
  const now = v128.load(current);
  if (frames === 1) return v128.shuffle<f32>(before, now, 3, 4, 5, 6);
  if (frames === 2) return v128.shuffle<f32>(before, now, 2, 3, 4, 5);
  return v128.shuffle<f32>(before, now, 1, 2, 3, 4);
}

// @inline
function productReal(aReal: v128, aImaginary: v128, bReal: v128, bImaginary: v128): v128 {
  return f32x4.sub(f32x4.mul(aReal, bReal), f32x4.mul(aImaginary, bImaginary));
}

// @inline
function productImaginary(aReal: v128, aImaginary: v128, bReal: v128, bImaginary: v128): v128 {
  return f32x4.add(f32x4.mul(aReal, bImaginary), f32x4.mul(aImaginary, bReal));
}

// @inline
function power(real: v128, imaginary: v128): v128 {
  return f32x4.add(f32x4.mul(real, real), f32x4.mul(imaginary, imaginary));
}

/** The sum over p of partition p, which is lane p of `response`, times the input p blocks earlier. */
// @inline
function sumOverPartitions(previous: usize, current: usize, response: usize): v128 {
  let sum = f32x4.mul(v128.load(current), v128.load32_splat(response));
  sum = f32x4.add(sum, f32x4.mul(earlier(previous, current, 1), v128.load32_splat(response, 4)));
  sum = f32x4.add(sum, f32x4.mul(earlier(previous, current, 2), v128.load32_splat(response, 8)));
  return f32x4.add(sum, f32x4.mul(earlier(previous, current, 3), v128.load32_splat(response, 12)));
}

/** Replaces `previous` with the spectra of the four output blocks that go with the input blocks in `current`. */
export function convolveBins(previous: usize, current: usize, response: usize, bins: usize): void {
  for (const end = response + bins * BIN; response < end; response += BIN, previous += BIN, current += BIN) {
    const real = f32x4.sub(
      sumOverPartitions(previous, current, response),
      sumOverPartitions(previous + 16, current + 16, response + 16),
    );
    const imaginary = f32x4.add(
      sumOverPartitions(previous, current, response + 16),
      sumOverPartitions(previous + 16, current + 16, response),
    );
    v128.store(previous, real);
    v128.store(previous, imaginary, 16);
  }
}

// @inline
function powerAt(bin: usize): v128 {
  return power(v128.load(bin), v128.load(bin, 16));
}

/** The sum of the magnitudes of all bins and lanes. */
export function sumMagnitudes(spectrum: usize, bins: usize): f32 {
  let sums = f32x4.splat(0);
  for (const end = spectrum + bins * BIN; spectrum < end; spectrum += BIN) {
    sums = f32x4.add(sums, f32x4.sqrt(powerAt(spectrum)));
  }
  return (
    f32x4.extract_lane(sums, 0) +
    f32x4.extract_lane(sums, 1) +
    f32x4.extract_lane(sums, 2) +
    f32x4.extract_lane(sums, 3)
  );
}

/** For each bin and lane, writes the byte offset of the spectral peak that lies uphill from it. */
export function findPeaks(spectrum: usize, bins: usize, peaks: usize): void {
  const climbsUp = i32x4.splat(-1);
  let lower = f32x4.splat(0);
  let here = powerAt(spectrum);
  let peak = i32x4.splat(0);
  for (let bin: usize = 0; bin < bins; bin++) {
    const higher = bin + 1 < bins ? powerAt(spectrum + (bin + 1) * BIN) : f32x4.splat(0);
    // A bin on a falling slope takes the peak of the bin below it. One on a rising slope is settled on the way back.
    peak = v128.bitselect(peak, i32x4.splat(<i32>(bin * BIN)), f32x4.gt(lower, here));
    v128.store(peaks + bin * 16, v128.or(peak, f32x4.gt(higher, f32x4.pmax(here, lower))));
    lower = here;
    here = higher;
  }
  for (let at = peaks + bins * 16; at > peaks; ) {
    at -= 16;
    const found = v128.load(at);
    peak = v128.bitselect(peak, found, i32x4.eq(found, climbsUp));
    v128.store(at, peak);
  }
}

/**
 * Replaces `lagged`, the frames one output hop before those of `current`, with the unit turn that takes each one's
 * phase to that of the frame before. The turn is 0 at an onset, where power grows by more than `onsetRatio`.
 */
export function measureTurns(previous: usize, current: usize, lagged: usize, bins: usize, onsetRatio: f32): void {
  const smallest = f32x4.splat(1e-30);
  for (const end = lagged + bins * BIN; lagged < end; lagged += BIN, previous += BIN, current += BIN) {
    const beforeReal = earlier(previous, current, 1);
    const beforeImaginary = earlier(previous + 16, current + 16, 1);
    const laggedReal = v128.load(lagged);
    const laggedImaginary = f32x4.neg(v128.load(lagged, 16));
    const beforePower = power(beforeReal, beforeImaginary);
    const size = f32x4.mul(f32x4.sqrt(beforePower), f32x4.sqrt(power(laggedReal, laggedImaginary)));
    const steady = f32x4.le(powerAt(current), f32x4.mul(beforePower, f32x4.splat(onsetRatio)));
    const gain = v128.and(f32x4.div(f32x4.splat(1), size), v128.and(steady, f32x4.gt(size, smallest)));
    v128.store(lagged, f32x4.mul(productReal(beforeReal, beforeImaginary, laggedReal, laggedImaginary), gain));
    v128.store(lagged, f32x4.mul(productImaginary(beforeReal, beforeImaginary, laggedReal, laggedImaginary), gain), 16);
  }
}

/**
 * Frame by frame, gives each bin its peak's rotation: that of the frame before, times the turn. An onset starts again
 * from no rotation. On entry, the last lane of `rotations` holds the frame before this group.
 */
export function carryRotations(rotations: usize, turns: usize, peaks: usize, bins: usize): void {
  for (let lane: usize = 0; lane < 16; lane += 4) {
    const before = rotations + ((lane + 12) & 15);
    for (let bin: usize = 0; bin < bins; bin++) {
      const peak = <usize>load<u32>(peaks + bin * 16 + lane);
      const turnReal = load<f32>(turns + peak + lane);
      const turnImaginary = load<f32>(turns + peak + lane, 16);
      const real = load<f32>(before + peak);
      const imaginary = load<f32>(before + peak, 16);
      const restart = <f32>(<i32>(turnReal === 0) & <i32>(turnImaginary === 0));
      store<f32>(rotations + bin * BIN + lane, real * turnReal - imaginary * turnImaginary + restart);
      store<f32>(rotations + bin * BIN + lane, real * turnImaginary + imaginary * turnReal, 16);
    }
  }
}

/** target = spectrum · rotations. A Newton step first pulls each rotation back to unit size, against drift. */
export function rotateBins(target: usize, spectrum: usize, rotations: usize, bins: usize): void {
  for (const end = target + bins * BIN; target < end; target += BIN, spectrum += BIN, rotations += BIN) {
    const correction = f32x4.sub(f32x4.splat(1.5), f32x4.mul(powerAt(rotations), f32x4.splat(0.5)));
    const real = f32x4.mul(v128.load(rotations), correction);
    const imaginary = f32x4.mul(v128.load(rotations, 16), correction);
    v128.store(rotations, real);
    v128.store(rotations, imaginary, 16);
    v128.store(target, productReal(v128.load(spectrum), v128.load(spectrum, 16), real, imaginary));
    v128.store(target, productImaginary(v128.load(spectrum), v128.load(spectrum, 16), real, imaginary), 16);
  }
}
