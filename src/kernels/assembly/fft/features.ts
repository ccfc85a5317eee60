// The fused pass from window to log. Four consecutive frames share the lanes, so one vector is four adjacent values
// of a row in a (rows, frames) output, and everything in between stays in cache.
import { logarithm } from "../signal/lanes";
import { add, imag, mul, POINT, real, storeLanes, sub } from "./lanes";
import { loadLanes, RealPlan, toPower, toSpectrum } from "./real";

/** Written by src/features/cpu/backend.ts, a word a field. An output address of 0 means that it is not wanted. */
@unmanaged
class FrameJob {
  stft: usize;
  stftComplex: usize;
  power: usize;
  mel: usize;
  logMel: usize;
  centroid: usize;
  bandwidth: usize;
  rolloff: usize;
  rowBytes: usize;

  fft: RealPlan;
  bins: usize;
  frameLength: usize;
  hopLength: usize;
  window: usize;
  removeDc: u32;
  melCount: usize;
  /** (first bin, number of weights) for each filter. */
  melSpans: usize;
  melWeights: usize;
  melExponent: u32;
  spectrumLanes: usize;
  powerLanes: usize;
  magnitudeLanes: usize;
  melLanes: usize;

  preEmphasis: f32;
  magnitudeEpsilon: f32;
  logOffset: f32;
  logFloor: f32;
  logMultiplier: f32;
  binHz: f32;
  rolloffFraction: f32;
}

/** Adding x − x keeps an overflow visible, which the logarithm's bit arithmetic would turn into an ordinary number. */
// @inline
function naturalLog(x: v128): v128 {
  return add(logarithm(x), sub(x, x));
}

function conditionAndWindow(job: FrameJob): void {
  const start = job.fft.work,
    length = job.frameLength,
    end = start + 16 * length;
  let mean = f32x4.splat(0);
  if (job.removeDc) {
    let odd = mean;
    let at = start;
    for (; at + 32 <= end; at += 32) {
      mean = add(mean, v128.load(at));
      odd = add(odd, v128.load(at, 16));
    }
    if (at < end) mean = add(mean, v128.load(at));
    mean = f32x4.div(add(mean, odd), f32x4.splat(<f32>length));
  }
  const emphasis = f32x4.splat(job.preEmphasis);
  let previous = sub(v128.load(start), mean);
  for (let at = start, weight = job.window; at < end; at += 16, weight += 4) {
    const sample = sub(v128.load(at), mean);
    v128.store(at, mul(sub(sample, mul(emphasis, previous)), v128.load32_splat(weight)));
    previous = sample;
  }
}

function storeRows(values: usize, rows: usize, target: usize, rowBytes: usize, lanes: usize): void {
  for (const end = values + 16 * rows; values < end; values += 16, target += rowBytes) {
    storeLanes(target, v128.load(values), lanes);
  }
}

function storeComplexAndPower(job: FrameJob, target: usize, lanes: usize): void {
  toSpectrum(job.fft, job.spectrumLanes, job.bins);
  for (let k: usize = 0; k < job.bins; k++, target += 2 * job.rowBytes) {
    const re = real(job.spectrumLanes + POINT * k),
      im = imag(job.spectrumLanes + POINT * k);
    v128.store(job.powerLanes + 16 * k, add(mul(re, re), mul(im, im)));
    storeLanes(target, v128.shuffle<f32>(re, im, 0, 4, 1, 5), 2 * lanes);
    if (lanes > 2) storeLanes(target + 16, v128.shuffle<f32>(re, im, 2, 6, 3, 7), 2 * lanes - 4);
  }
}

function computeMagnitudes(job: FrameJob, epsilon: f32): void {
  const power = job.powerLanes,
    magnitude = job.magnitudeLanes,
    epsilons = f32x4.splat(epsilon);
  for (let at: usize = 0, end = job.bins * 16; at < end; at += 16) {
    v128.store(magnitude + at, f32x4.sqrt(add(v128.load(power + at), epsilons)));
  }
}

/** Each filter has a multiple of four weights, at least four, so the loop has no remainder. */
function applyMelFilters(job: FrameJob, spectrum: usize): void {
  let weight = job.melWeights;
  let target = job.melLanes;
  for (let span = job.melSpans, last = span + 8 * job.melCount; span < last; span += 8, target += 16) {
    let bin = spectrum + 16 * load<u32>(span);
    const end = weight + 4 * load<u32>(span, 4);
    let sum = f32x4.splat(0);
    do {
      const a = mul(v128.load(bin), v128.load32_splat(weight));
      const b = mul(v128.load(bin, 16), v128.load32_splat(weight, 4));
      const c = mul(v128.load(bin, 32), v128.load32_splat(weight, 8));
      const d = mul(v128.load(bin, 48), v128.load32_splat(weight, 12));
      sum = add(sum, add(add(a, b), add(c, d)));
      bin += 64;
      weight += 16;
    } while (weight < end);
    v128.store(target, sum);
  }
}

function storeLogMel(job: FrameJob, target: usize, lanes: usize): void {
  const offset = f32x4.splat(job.logOffset),
    floor = f32x4.splat(job.logFloor);
  const multiplier = f32x4.splat(job.logMultiplier),
    rowBytes = job.rowBytes;
  for (let at = job.melLanes, end = at + 16 * job.melCount; at < end; at += 16, target += rowBytes) {
    storeLanes(target, mul(naturalLog(f32x4.pmax(add(v128.load(at), offset), floor)), multiplier), lanes);
  }
}

function storeShape(job: FrameJob, column: usize, lanes: usize): void {
  const start = job.magnitudeLanes,
    end = start + 16 * job.bins;
  const zero = f32x4.splat(0),
    one = f32x4.splat(1),
    binHz = f32x4.splat(job.binHz);
  let total = zero,
    moment = zero;
  for (let at = start, bin = zero; at < end; at += 16, bin = add(bin, one)) {
    total = add(total, v128.load(at));
    moment = add(moment, mul(v128.load(at), bin));
  }
  const divisor = f32x4.pmax(total, f32x4.splat(f32.MIN_NORMAL_VALUE));
  const centroid = f32x4.div(moment, divisor);
  const threshold = mul(total, f32x4.splat(job.rolloffFraction));
  let spread = zero,
    running = zero,
    binsBelow = zero;
  for (let at = start, bin = zero; at < end; at += 16, bin = add(bin, one)) {
    const distance = sub(bin, centroid);
    spread = add(spread, mul(v128.load(at), mul(distance, distance)));
    running = add(running, v128.load(at));
    binsBelow = add(binsBelow, v128.and(f32x4.lt(running, threshold), one));
  }
  if (job.centroid) storeLanes(job.centroid + column, mul(centroid, binHz), lanes);
  if (job.bandwidth) storeLanes(job.bandwidth + column, mul(f32x4.sqrt(f32x4.div(spread, divisor)), binHz), lanes);
  if (job.rolloff) storeLanes(job.rolloff + column, mul(binsBelow, binHz), lanes);
}

/** Computes `count` frames, the first of which starts at `samples` and is column `firstFrame` of the outputs. */
export function computeFrames(job: FrameJob, samples: usize, firstFrame: usize, count: usize): void {
  const hopBytes = job.hopLength * 4;
  const conditioned = job.removeDc !== 0 || job.preEmphasis !== 0;
  const wantsShape = (job.centroid | job.bandwidth | job.rolloff) !== 0;
  for (let frame: usize = 0; frame < count; frame += 4) {
    const lanes = min<usize>(4, count - frame);
    const column = (firstFrame + frame) * 4;
    loadLanes(job.fft, samples + frame * hopBytes, hopBytes, lanes, job.frameLength, conditioned ? 0 : job.window);
    if (conditioned) conditionAndWindow(job);
    if (job.stftComplex) storeComplexAndPower(job, job.stftComplex + 2 * column, lanes);
    else toPower(job.fft, job.powerLanes);
    if (job.power) storeRows(job.powerLanes, job.bins, job.power + column, job.rowBytes, lanes);
    if (job.stft || wantsShape) computeMagnitudes(job, 0);
    if (job.stft) storeRows(job.magnitudeLanes, job.bins, job.stft + column, job.rowBytes, lanes);
    if (wantsShape) storeShape(job, column, lanes);
    if (!(job.mel | job.logMel)) continue;
    if (job.melExponent === 1) computeMagnitudes(job, job.magnitudeEpsilon);
    applyMelFilters(job, job.melExponent === 1 ? job.magnitudeLanes : job.powerLanes);
    if (job.mel) storeRows(job.melLanes, job.melCount, job.mel + column, job.rowBytes, lanes);
    if (job.logMel) storeLogMel(job, job.logMel + column, lanes);
  }
}
