import { realPlan } from "../../dsp/fft-plan.js";
import { copy, fill } from "../../dsp/vector.js";
import { allocate, floatTable, intTable, Scratch } from "../../kernels/heap.js";
import { spectralKernels } from "../../kernels/spectral.js";
import type { Backend, FrameRequest } from "../backend.js";
import { copyPaddedSpan, spanLength } from "../framing.js";
import { type FrameType, type FrontEnd, spectrumBins } from "../front-end.js";

/** The first words of the kernel's `FrameJob`, in order. The length of an output row follows them. */
const OUTPUT_ORDER: readonly FrameType[] = [
  "stft",
  "stft_complex",
  "power",
  "mel",
  "log_mel",
  "centroid",
  "bandwidth",
  "rolloff",
];
const LANES = 4;
/** Short calls let the engine swap in optimized code, and let a worker be stopped. */
const FRAMES_PER_CALL = 256;

/** One vector for each bin, and zeros after them for the mel weights that only round a filter up to four. */
function binLanes(bins: number): number {
  const lanes = new Scratch().floats(LANES * (bins + 3));
  fill(lanes, 0);
  return lanes.byteOffset;
}

function layOutJob(frontEnd: FrontEnd): Int32Array {
  const { framing, log } = frontEnd;
  const bins = spectrumBins(frontEnd);
  const filters = frontEnd.melFilters.map(({ firstBin, weights }) => ({
    firstBin,
    weights: Array.from({ length: 4 * Math.max(1, Math.ceil(weights.length / 4)) }, (_, n) => weights[n] ?? 0),
  }));
  const reals = Float32Array.of(
    frontEnd.preEmphasis,
    frontEnd.magnitudeEpsilon,
    log.offset,
    log.floor,
    log.multiplier,
    frontEnd.sampleRate / frontEnd.fftSize,
    frontEnd.rolloffFraction,
  );
  return intTable([
    ...new Int32Array(OUTPUT_ORDER.length + 1),
    realPlan(frontEnd.fftSize),
    bins,
    framing.frameLength,
    framing.hopLength,
    floatTable(frontEnd.window).byteOffset,
    Number(frontEnd.removeDc),
    filters.length,
    intTable(filters.flatMap((filter) => [filter.firstBin, filter.weights.length])).byteOffset,
    floatTable(filters.flatMap((filter) => filter.weights)).byteOffset,
    frontEnd.melExponent,
    binLanes(2 * bins),
    binLanes(bins),
    binLanes(bins),
    allocate(4 * LANES * filters.length),
    ...new Int32Array(reals.buffer),
  ]);
}

/** The SIMD back end. Samples and outputs must lie in this thread's kernel memory. */
export class CpuBackend implements Backend {
  readonly device = "cpu";
  private readonly job: Int32Array;
  private readonly edge = new Scratch();

  constructor(private readonly frontEnd: FrontEnd) {
    this.job = layOutJob(frontEnd);
  }

  async compute(requests: readonly FrameRequest[]): Promise<void> {
    for (const request of requests) this.computeClip(request);
  }

  async close(): Promise<void> {
    this.edge.release();
  }

  private computeClip({ samples, frames, outputs }: FrameRequest): void {
    const { framing } = this.frontEnd;
    const { hopLength, padding, frameLength } = framing;
    const { computeFrames } = spectralKernels();
    OUTPUT_ORDER.forEach((type, index) => {
      this.job[index] = outputs[type]?.byteOffset ?? 0;
    });
    this.job[OUTPUT_ORDER.length] = 4 * frames;

    // Frames that lie wholly inside the clip are read in place; only those at its ends need a padded copy.
    const insideStart = Math.min(LANES * Math.ceil(Math.max(0, padding) / hopLength / LANES), frames);
    const fitting = Math.min(Math.floor((samples.length + padding - frameLength) / hopLength) + 1, frames);
    const insideEnd = fitting === frames ? frames : Math.max(insideStart, fitting - (fitting % LANES));
    const computeEdge = (first: number, end: number): void => {
      if (end <= first) return;
      const span = this.edge.floats(spanLength(framing, end - first));
      copyPaddedSpan(framing, samples, first, span, { copy, fill });
      computeFrames(this.job.byteOffset, span.byteOffset, first, end - first);
    };
    computeEdge(0, insideStart);
    for (let first = insideStart; first < insideEnd; first += FRAMES_PER_CALL) {
      const address = samples.byteOffset + 4 * (first * hopLength - padding);
      computeFrames(this.job.byteOffset, address, first, Math.min(FRAMES_PER_CALL, insideEnd - first));
    }
    computeEdge(insideEnd, frames);
  }
}
