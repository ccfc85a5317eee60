// Written by scripts/build-kernels.mjs from the declarations in src/kernels/c. Change those, not this file.

/** A byte offset in the thread's kernel memory. Where a pointer is optional, 0 means none. */
export type Address = number;
export type RecordAddress<Name> = Address & { readonly record: Name };

/** Each record's fields, in the order of its C struct. */
export const RECORDS = {
  /** A front end: src/stages/features/front-end.ts says what the settings mean. */
  FrameJob: {
    bins: "word",
    frameLength: "word",
    hopLength: "word",
    window: "pointer",
    melCount: "word",
    melSpans: "pointer",
    melWeightCount: "word",
    melWeights: "pointer",
    melExponent: "word",
    removeDc: "word",
    preEmphasis: "float",
    magnitudeEpsilon: "float",
    logOffset: "float",
    logFloor: "float",
    logMultiplier: "float",
    binHz: "float",
    rolloffFraction: "float",
    spectrum: "pointer",
    power: "pointer",
    magnitudes: "pointer",
    mels: "pointer",
  },
  /** A clip's (rows, frames) arrays, named after the feature types. Those that are null are not wanted. */
  FrameOutputs: {
    frames: "word",
    bins: "word",
    melCount: "word",
    stft: "pointer",
    stft_complex: "pointer",
    power: "pointer",
    mel: "pointer",
    log_mel: "pointer",
    centroid: "pointer",
    bandwidth: "pointer",
    rolloff: "pointer",
  },
  /** The tables of a real FFT, from src/dsp/fft-plan.ts. */
  FftPlan: {
    size: "word",
    points: "word",
    positions: "pointer",
    twiddles: "pointer",
    passPoints: "word",
    passCount: "word",
    radices: "pointer",
    passTwiddles: "pointer",
    passPositions: "pointer",
    chirp: "pointer",
    chirpSpectrum: "pointer",
    work: "pointer",
  },
  /** Two high-passes (1 − 1/z) / (1 − pole/z), which unlike one biquad stay exact in float32, and then a biquad. */
  Weighting: {
    pole: "float",
    b0: "float",
    b1: "float",
    b2: "float",
    a1: "float",
    a2: "float",
  },
  PitchJob: {
    frameLength: "word",
    hopLength: "word",
    minPeriod: "word",
    maxPeriod: "word",
    lowestPeriod: "float",
    bins: "word",
    stride: "word",
    reach: "word",
    thresholdPriors: "pointer",
    moveScores: "pointer",
    leaveScores: "pointer",
    frequencies: "pointer",
    spectrumBins: "word",
    spectrum: "pointer",
    differences: "pointer",
    troughs: "pointer",
    departures: "pointer",
    keptFrames: "word",
    scores: "pointer",
  },
  /** A convolution's weights lie as [output][tap][input], with its biases after them. */
  SileroModel: {
    window: "pointer",
    conv1: "pointer",
    conv2: "pointer",
    conv3: "pointer",
    conv4: "pointer",
    inputWeights: "pointer",
    hiddenWeights: "pointer",
    outputWeights: "pointer",
    front: "pointer",
    back: "pointer",
  },
} as const;

export interface Kernels {
  /** Adds to `target`, for each frame of `length` samples: its variance, then the mean square of x[n] − x[n − lag]. */
  addBandPowers(samples: Address, frames: number, length: number, lag: number, target: Address): void;
  /** Replaces `previous` with the spectra of the output blocks that go with the input blocks in `current`. */
  convolveBins(previous: Address, current: Address, response: Address, bins: number): void;
  /** Computes `count` frames, the first of which starts at `samples` and is column `firstFrame` of the outputs. */
  computeFrames(plan: RecordAddress<"FftPlan">, job: RecordAddress<"FrameJob">, out: RecordAddress<"FrameOutputs">, samples: Address, firstFrame: number, count: number): void;
  /**
   * Turns runs of `length` samples, `stride` apart, into real points, times the window if there is one. Lanes beyond
   * `lanes` repeat the last run. The points from `length` on are zero.
   */
  loadLanes(plan: RecordAddress<"FftPlan">, samples: Address, stride: number, lanes: number, length: number, window: Address): void;
  /** Transforms the loaded points into complex bins, of which at least the first `bins` are written. */
  toSpectrum(plan: RecordAddress<"FftPlan">, spectrum: Address, bins: number): void;
  /** The inverse, times N. Writes `count` samples of every lane, from index `first` on, in runs `stride` apart. */
  fromSpectrum(plan: RecordAddress<"FftPlan">, spectrum: Address, first: number, count: number, target: Address, stride: number): void;
  /**
   * Rounds samples to `bits` bits, with halves going up. `pcm` gets them too, as little-endian words `stride` bytes
   * apart.
   */
  quantizeForFlac(samples: Address, count: number, bits: number, target: Address, pcm: Address, stride: number): void;
  /**
   * Codes one run for each channel, and spoils them. Returns 16 times the bytes written, plus the channel assignment.
   */
  encodeSubframes(runs: Address, channels: number, count: number, bits: number, work: Address, target: Address): number;
  /** Row z of `table` has the CRC of each byte followed by z zeros. */
  crc16(bytes: Address, count: number, table: Address): number;
  /** In place, on rows that are `stride` apart. Those that only fill the last vector are changed too. */
  flacRestore(rows: Address, rowCount: number, stride: number, count: number, predictors: Address): void;
  /**
   * √(squareGain · Σ y[n]² + sumGain · (Σ y[n])² + alternatingGain · (Σ (−1)ⁿ·y[n])²) for `count` frames y, each
   * conditioned and windowed as for the STFT.
   */
  frameNorms(samples: Address, hop: number, count: number, length: number, window: Address, removeDc: boolean, preEmphasis: number, squareGain: number, sumGain: number, alternatingGain: number, target: Address): void;
  /**
   * Writes the sines of phases in cycles, in whole vectors. After each sample, phase += step and step = step · growth
   * + slope. The phase is float64 until its whole cycles are taken off.
   */
  writeSines(work: Address, count: number, phase: number, step: number, growth: number, slope: number): void;
  /**
   * Adds sin(a + b) = sin a · cos b + cos a · sin b, where a is the phase of the first value and b comes from tables.
   */
  addRotated(target: Address, count: number, sines: Address, cosines: Address, firstSine: number, firstCosine: number): void;
  /**
   * Writes unit Gaussian noise by the Box-Muller transform, in whole pairs of vectors. Value n depends only on the
   * key and on first + n, for a `first` that is a multiple of 8. The tails reach 6.5σ.
   */
  writeGaussian(work: Address, count: number, first: number, keyLow: number, keyHigh: number): void;
  /** Writes max(k / corner, 1)^exponent for each bin k. */
  powerLaw(target: Address, count: number, corner: number, exponent: number): void;
  /** Fills four lanes of a spectrum, from `lane` on. Each bin takes 4 real and 4 imaginary parts, times its gain. */
  shapeBins(spectrum: Address, lane: number, draws: Address, gains: Address, bins: number): void;
  /** target = weights · values */
  multiply(weights: Address, targetRows: number, values: Address, rows: number, columns: number, target: Address): void;
  /**
   * Weighs the 2·reach + 1 values around each column. Near an edge the edge value repeats, or with `holdEdges` the
   * nearest full window is used.
   */
  filterRows(values: Address, rows: number, columns: number, taps: Address, reach: number, holdEdges: boolean, target: Address): void;
  transpose(values: Address, rows: number, columns: number, target: Address): void;
  transposeComplex(values: Address, rows: number, columns: number, target: Address): void;
  /** `values` are pairs of a real and an imaginary part. */
  magnitudes(values: Address, count: number, target: Address): void;
  /** Rounds to the nearest float16, ties to even, for magnitudes below 65520. */
  toFloat16(values: Address, count: number, target: Address): void;
  /**
   * Stores the sum and the sum of squares of each of `frames` consecutive frames. Faster and coarser than rowMoments.
   */
  frameMoments(samples: Address, frames: number, length: number, target: Address): void;
  /**
   * The energy of the filtered samples in each hop, for `pairs` pairs of hops that follow `lead` earlier samples.
   * Each lane takes one pair, and starts from rest `lead` samples before it, by when the filter has forgotten the
   * rest.
   */
  weightedEnergies(weighting: RecordAddress<"Weighting">, samples: Address, lead: number, pairLength: number, pairs: number, target: Address): void;
  /** Adds the power spectra of `count` frames, `stride` apart, to four totals for each bin. `power` is work space. */
  addPowerSpectra(plan: RecordAddress<"FftPlan">, samples: Address, stride: number, count: number, window: Address, weight: number, power: Address, totals: Address): void;
  /**
   * Takes one granule. The lowest `longSubbands` subbands have long blocks: above them, the lines or the window are
   * zero. There is a `matrix` where there are short blocks.
   */
  mp3ToSubbands(lines: Address, longSubbands: number, window: Address, matrix: Address, overlap: Address, slots: Address, constants: Address): void;
  /**
   * Turns `count` slots into samples. For each age from 15 down to 0, `weights` has those of samples 1 to 16 and 31
   * down to 16, and `middleWeights` that of sample 0.
   */
  mp3Synthesize(slots: Address, count: number, history: Address, middles: Address, factors: Address, weights: Address, middleWeights: Address, target: Address): void;
  /**
   * Scores `count` frames, the first of which starts at `samples`. Those before `firstFrame` must have been scored.
   */
  scorePitch(plan: RecordAddress<"FftPlan">, job: RecordAddress<"PitchJob">, samples: Address, firstFrame: number, count: number): void;
  /** Writes the pitch, or 0, of the kept frames before `end`, along the best path to the last of them. */
  tracePitch(job: RecordAddress<"PitchJob">, end: number, target: Address): void;
  /**
   * Scales the first `bins` bins by `gains` and a low-pass response: 1 up to bin `passEdge`, 0 from `stopEdge` on,
   * and in between the table `taper`.
   */
  lowPassSpectrum(spectrum: Address, bins: number, gains: Address, passEdge: number, stopEdge: number, taper: Address, taperSteps: number): void;
  /**
   * Output n, from `first` on, weighs the 8 samples from index ⌊n·step⌋ on, where `samples` starts at that of output
   * `first`. `taps` has, for each phase, 8 weights and their slopes. Positions follow from n alone, so they neither
   * drift nor depend on where a call starts.
   */
  interpolate(samples: Address, step: number, taps: Address, target: Address, first: number, count: number): void;
  /** x = x / divisor · gain. Dividing makes a peak land on the gain exactly, which its reciprocal does not. */
  rescale(values: Address, count: number, divisor: number, gain: number): void;
  clamp(values: Address, count: number, limit: number): void;
  /** x = tanh(x) */
  saturate(values: Address, count: number): void;
  /** Rounds to the nearest multiple of 1 / levels. */
  quantize(values: Address, count: number, levels: number): void;
  /** Encodes to G.711 µ-law and decodes again. */
  muLaw(values: Address, count: number): void;
  /** Encodes to G.711 A-law and decodes again. */
  aLaw(values: Address, count: number): void;
  /** x[n] *= e^(start + slope · n) */
  exponentialRamp(values: Address, count: number, start: number, slope: number): void;
  /** x[n] *= start + slope · n */
  linearRamp(values: Address, count: number, start: number, slope: number): void;
  /** target += source · window */
  addWindowed(target: Address, source: Address, window: Address, count: number): void;
  reverse(values: Address, count: number): void;
  /** One second-order section from rest, in direct form I and float64, which low cut-offs need. */
  biquad(values: Address, count: number, b0: number, b1: number, b2: number, a1: number, a2: number): void;
  /**
   * The probability of speech in each step of 512 samples, which follow 64 of context. `carried`, the LSTM's state,
   * starts as zeros.
   */
  sileroSteps(model: RecordAddress<"SileroModel">, plan: RecordAddress<"FftPlan">, samples: Address, steps: number, carried: Address, probabilities: Address): void;
  /** How many frames or blocks the kernels take at once. */
  laneCount(): number;
  /** The two may overlap. */
  copyBytes(target: Address, source: Address, bytes: number): void;
  fill(target: Address, count: number, value: number): void;
  /** x = (max(x, floor) + shift) · gain */
  floorShiftScale(values: Address, count: number, floor: number, shift: number, gain: number): void;
  scale(values: Address, count: number, gain: number): void;
  /** target += source · gain */
  addScaled(target: Address, source: Address, count: number, gain: number): void;
  /** The largest value after and-ing each with `mask`, which can clear the sign. NaN is passed over. */
  maskedMaximum(values: Address, count: number, mask: number): number;
  /** For each of `rows` consecutive rows, stores its sum and its sum of squares. */
  rowMoments(values: Address, rows: number, columns: number, target: Address): void;
  /** For each four frames, writes the sum of their magnitudes and the sum of their power. */
  sumSpectra(spectrum: Address, bins: number, target: Address): void;
  /** For each bin and frame, writes the byte offset of the spectral peak that lies uphill from it. */
  findPeaks(spectrum: Address, bins: number, peaks: Address): void;
  /**
   * Replaces `lagged`, the frames one output hop before those of `current`, with the unit turn that takes each one's
   * phase to that of the frame before. The turn is 0 at an onset, where power grows by more than `onsetRatio`.
   */
  measureTurns(previous: Address, current: Address, lagged: Address, bins: number, onsetRatio: number): void;
  /**
   * Frame by frame, gives each bin its peak's rotation: that of the frame before, times the turn. An onset starts
   * again from no rotation. On entry, the last lane of `rotations` holds the frame before this group.
   */
  carryRotations(rotations: Address, turns: Address, peaks: Address, bins: number): void;
  /** Pulls the rotations back to unit size, and sets target = spectrum · rotations. */
  rotateBins(target: Address, spectrum: Address, rotations: Address, bins: number): void;
}
