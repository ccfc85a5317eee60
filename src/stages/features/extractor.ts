import { type Clip, channelsOf, type FeatureArray, withChannels } from "../../core/clip.js";
import { InputError } from "../../core/errors.js";
import { floorShiftScale, maximum, rowMoments } from "../../dsp/vector.js";
import { Scratch } from "../../kernels/heap.js";
import type { FrameRequest } from "./backend.js";
import { buildFrontEnd } from "./build-front-end.js";
import { frameCount } from "./framing.js";
import { type FrontEnd, rowCount, valuesPerFrame } from "./front-end.js";
import type { FeaturesConfig } from "./schema.js";
import type { FeatureInput } from "./types/definition.js";
import { waveformArray } from "./types/waveform.js";
import { FEATURE_TYPES, type FeatureType } from "./types.js";

export type FeatureArrays = Partial<Record<FeatureType, FeatureArray>>;

/** A request for a back end, and room for the types that are computed after it. */
export interface FeatureRequest extends FrameRequest {
  rest: Float32Array;
}

interface Computed {
  type: FeatureType;
  rows: number;
  compute(input: FeatureInput, target: FeatureArray): void;
}

/** Keeps a bin that never changes at zero instead of dividing by nothing. */
const SMALLEST_DEVIATION = 1e-5;

/** What surrounds a back end: the request for a clip's frames, and the steps that need all of them. */
export class FeatureExtractor {
  readonly frontEnd: FrontEnd;
  private readonly computed: Computed[];
  private readonly moments = new Scratch().doubles(2);

  constructor(
    private readonly features: FeaturesConfig,
    sampleRate: number,
  ) {
    this.frontEnd = buildFrontEnd(features, sampleRate);
    this.computed = features.types.flatMap((type) => {
      const { bins, computer } = FEATURE_TYPES[type];
      return computer ? { type, rows: bins(features) ?? 1, compute: computer(features, this.frontEnd) } : [];
    });
  }

  /** The float32 values that the features of one channel take. */
  outputLength(samples: number): number {
    const { frontEnd } = this;
    const spectral = frontEnd.frameTypes.reduce((sum, type) => sum + valuesPerFrame(frontEnd, type), 0);
    return this.computed.reduce((sum, { rows }) => sum + rows, spectral) * frameCount(frontEnd.framing, samples);
  }

  roomFor({ row, tracks }: Clip): number {
    return channelsOf(tracks).length * this.outputLength(row.samples);
  }

  /** `storage` is `outputLength` values of kernel memory. */
  request(samples: Float32Array, storage: Float32Array): FeatureRequest {
    const frames = frameCount(this.frontEnd.framing, samples.length);
    if (frames === 0 && this.frontEnd.frameTypes.length + this.computed.length > 0) {
      throw new InputError(`its ${samples.length} samples are too few for one frame. Set audio.duration to pad it`);
    }
    const outputs: FrameRequest["outputs"] = {};
    let used = 0;
    for (const type of this.frontEnd.frameTypes) {
      const length = frames * valuesPerFrame(this.frontEnd, type);
      outputs[type] = storage.subarray(used, used + length);
      used += length;
    }
    return { samples, frames, outputs, rest: storage.subarray(used) };
  }

  /** One for each channel of each track. `storage` is `roomFor` the clip. */
  requestsFor({ row, tracks }: Clip, storage: Float32Array): FeatureRequest[] {
    const length = this.outputLength(row.samples);
    return channelsOf(tracks).map((samples, index) => this.request(samples, storage.subarray(index * length)));
  }

  /** The configured types of a request that the back end has computed. */
  finish(
    { samples, frames, outputs, rest }: FeatureRequest,
    validSamples: number,
    soundEnd = validSamples,
  ): FeatureArrays {
    const arrays: FeatureArrays = { waveform: waveformArray(samples) };
    for (const type of this.frontEnd.frameTypes) {
      arrays[type] = { values: outputs[type] as Float32Array, rows: rowCount(this.frontEnd, type), columns: frames };
    }
    if (arrays.log_mel) this.limitAndScale(arrays.log_mel.values);
    let used = 0;
    for (const { type, rows, compute } of this.computed) {
      arrays[type] = { values: rest.subarray(used, used + rows * frames), rows, columns: frames };
      compute({ samples, soundEnd, frames, spectra: arrays }, arrays[type]);
      used += rows * frames;
    }
    const wanted: FeatureArrays = {};
    for (const type of this.features.types) wanted[type] = arrays[type];
    if (this.features.cmvn !== "none") {
      const validFrames = Math.max(1, frameCount(this.frontEnd.framing, validSamples));
      for (const array of [wanted.log_mel, wanted.mfcc]) if (array) this.normalizeRows(array, validFrames);
    }
    return wanted;
  }

  withFeatures(clip: Clip, requests: readonly FeatureRequest[]): Clip {
    const { samples: length, valid_samples: validSamples, augment } = clip.row;
    // A shift moves the sound into what was padding.
    const soundEnd = augment.some(({ type }) => type === "time_shift") ? length : validSamples;
    const tracks = withChannels(clip.tracks, requests).map(({ name, channels }) => ({
      name,
      channels: channels.map(({ samples }) => samples),
      features: channels.map((request) => this.finish(request, validSamples, soundEnd)),
    }));
    return { ...clip, tracks };
  }

  private limitAndScale(logMel: Float32Array): void {
    const { log_range: range, log_shift: shift, log_scale: gain } = this.features;
    if (range === null && shift === 0 && gain === 1) return;
    floorShiftScale(logMel, range === null ? -Infinity : maximum(logMel) - range, shift, gain);
  }

  private normalizeRows({ values, rows, columns }: FeatureArray, validFrames: number): void {
    for (let index = 0; index < rows; index++) {
      const row = values.subarray(index * columns, (index + 1) * columns);
      rowMoments(row.subarray(0, validFrames), this.moments);
      const mean = (this.moments[0] as number) / validFrames;
      const deviation = Math.sqrt(Math.max(0, (this.moments[1] as number) / validFrames - mean * mean));
      const gain = this.features.cmvn === "mean" || deviation < SMALLEST_DEVIATION ? 1 : 1 / deviation;
      floorShiftScale(row, -Infinity, -mean, gain);
    }
  }
}
