// A phase vocoder with identity phase locking: every bin is rotated with the spectral peak that it belongs to, so a
// partial keeps its shape. The phase advance comes from a second frame one output hop earlier, so no angle is unwrapped.
import { floatTable, Scratch } from "../kernels/heap.js";
import { lazyKernels } from "../kernels/load.js";
import { realFft } from "./fft.js";
import { changeLevel, copyPadded, overlapAdd, rmsOf } from "./shaping.js";
import { fill } from "./vector.js";
import { makeWindow } from "./windows.js";

interface VocoderKernels {
  findPeaks(spectrum: number, bins: number, peaks: number): void;
  measureTurns(previous: number, current: number, lagged: number, bins: number, onsetRatio: number): void;
  carryRotations(rotations: number, turns: number, peaks: number, bins: number): void;
  rotateBins(target: number, spectrum: number, rotations: number, bins: number): void;
}

const kernels = lazyKernels<VocoderKernels>("effects");
const scratch = {
  frames: new Scratch(),
  even: new Scratch(),
  odd: new Scratch(),
  turns: new Scratch(),
  rotations: new Scratch(),
  peaks: new Scratch(),
};
const windows = new Map<number, Float32Array>();

/** A peak whose power grows by this factor from one frame to the next is a new sound, and takes the input's phase. */
const ONSET_RATIO = 100;

/** The nearest size that is a power of two or one and a half times one. */
function frameSize(samples: number): number {
  const octave = 2 ** Math.floor(Math.log2(Math.max(16, samples)));
  return (octave / 2) * Math.max(2, Math.round((2 * samples) / octave));
}

function hann(size: number): Float32Array {
  const window = windows.get(size) ?? floatTable(makeWindow("hann", size, true));
  windows.set(size, window);
  return window;
}

/** Fills `output` with `input` played `rate` times as fast, at the same pitch and level, and with no delay. */
export function stretchKeepingPitch(
  input: Float32Array,
  rate: number,
  output: Float32Array,
  frameSamples: number,
): void {
  const size = frameSize(frameSamples);
  const hop = size / 4;
  const bins = size / 2 + 1;
  const fft = realFft(size);
  const window = hann(size);
  const frames = scratch.frames.floats(4 * (size + hop));
  const turns = scratch.turns.floats(8 * bins);
  const rotations = scratch.rotations.floats(8 * bins);
  const peaks = scratch.peaks.reserve(16 * bins);
  let [previous, current] = [scratch.even.floats(8 * bins), scratch.odd.floats(8 * bins)];
  const { findPeaks, measureTurns, carryRotations, rotateBins } = kernels();

  for (const values of [previous, rotations, output]) fill(values, 0);
  for (let center = -hop; center - size / 2 < output.length; center += 4 * hop) {
    for (let lane = 0; lane < 4; lane++) {
      const start = Math.round((center + lane * hop) * rate) - size / 2;
      copyPadded(frames.subarray(lane * (size + hop), (lane + 1) * (size + hop)), input, start - hop);
    }
    fft.forward(frames, size + hop, turns, window);
    fft.forward(frames.subarray(hop), size + hop, current, window);
    findPeaks(current.byteOffset, bins, peaks);
    measureTurns(previous.byteOffset, current.byteOffset, turns.byteOffset, bins, ONSET_RATIO);
    carryRotations(rotations.byteOffset, turns.byteOffset, peaks, bins);
    rotateBins(previous.byteOffset, current.byteOffset, rotations.byteOffset, bins);
    fft.inverse(previous, frames);
    for (let lane = 0; lane < 4; lane++) {
      overlapAdd(output, center + lane * hop - size / 2, frames.subarray(lane * size), window);
    }
    [previous, current] = [current, previous];
  }
  // Overlapping frames of noise partly cancel, by an amount that depends on the sound, so the level is measured.
  changeLevel(output, rmsOf(output), rmsOf(input.subarray(0, Math.ceil(output.length * rate))));
}
