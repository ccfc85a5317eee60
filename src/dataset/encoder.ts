import { type Clip, type ClipInfo, type FeatureArray, infoOf, type Track } from "../core/clip.js";
import { ArtifexError, InputError } from "../core/errors.js";
import { copy, peak, rowMoments } from "../dsp/vector.js";
import { Scratch } from "../kernels/heap.js";
import { kernels } from "../kernels/kernels.js";
import { clipLength } from "../stages/cut/lengths.js";
import { waveformArray } from "../stages/features/types/waveform.js";
import { FEATURE_TYPES } from "../stages/features/types.js";
import { type TypeLayout, typeLayouts, VALUE_BYTES } from "./layout.js";
import { encodeNpyHeader, NPY_HEADER_BYTES } from "./npy.js";
import type { DatasetConfig } from "./schema.js";
import { type Codec, isAudioFile } from "./writers/formats.js";

export interface EncodedClip {
  kind: "clip";
  info: ClipInfo;
  /** The clip's bytes in each stream. */
  sizes: number[];
  clippedSamples: number;
  /** By stream, for a sparse type: the values that its statistics count. */
  counted?: number[];
}

/** Where a clip's bytes go. */
export interface Streams {
  room(stream: number, bytes: number): Uint8Array;
}

/** Anything from here up rounds to infinity in float16. */
const FLOAT16_OVERFLOW = 65_520;
const staging = new Scratch();
const joining = new Scratch();
const channelMoments = new Scratch();

/** A track's array of one type, for each channel. */
function arraysOf({ tracks }: Clip, { track, type }: TypeLayout): FeatureArray[] {
  const { channels, features } = tracks.find(({ name }) => name === track) as Track;
  return features ? features.map((arrays) => arrays[type] as FeatureArray) : channels.map(waveformArray);
}

/** The channels as one array. Its transpose is in Fortran order if the rows take turns by channel. */
function joined(channels: readonly FeatureArray[], takingTurns: boolean): FeatureArray {
  const first = channels[0] as FeatureArray;
  if (channels.length === 1) return first;
  const values = joining.floats(channels.length * first.values.length);
  const run = first.values.length / (takingTurns ? first.rows : 1);
  for (let from = 0, to = 0; to < values.length; from += run) {
    for (const channel of channels) {
      copy(values.subarray(to), channel.values.subarray(from, from + run));
      to += run;
    }
  }
  return { values, rows: channels.length * first.rows, columns: first.columns };
}

function magnitudesOf(complex: Float32Array): Float32Array {
  const magnitudes = staging.floats(complex.length / 2);
  kernels().magnitudes(complex.byteOffset, magnitudes.length, magnitudes.byteOffset);
  return magnitudes;
}

function countClipped(samples: Float32Array): number {
  return peak(samples) > 1 ? samples.reduce((count, sample) => (Math.abs(sample) > 1 ? count + 1 : count), 0) : 0;
}

/** Turns a clip's arrays into the bytes that its shard stores, and the sums that its statistics need. */
export class ClipEncoder {
  /** One for each type, and one for the statistics. */
  readonly streamCount: number;
  private readonly layouts: TypeLayout[];
  private readonly totalBins: number;
  private flac: typeof import("../codecs/flac/encode.js") | undefined;

  constructor(private readonly config: DatasetConfig) {
    this.layouts = typeLayouts(config);
    this.streamCount = this.layouts.length + 1;
    this.totalBins = this.layouts.reduce((sum, { bins }) => sum + bins, 0);
  }

  async take(clip: Clip, out: Streams): Promise<EncodedClip> {
    const info = infoOf(clip);
    const arrays = this.layouts.map((layout) => arraysOf(clip, layout));
    const momentBytes = this.measure(arrays, out);
    const event: EncodedClip = { kind: "clip", info, sizes: [], clippedSamples: 0 };
    for (const [stream, layout] of this.layouts.entries()) {
      const channels = arrays[stream] as FeatureArray[];
      if (FEATURE_TYPES[layout.type].sparse) {
        event.counted ??= [];
        event.counted[stream] = channels.reduce((sum, { values }) => sum + values.filter(Boolean).length, 0);
      }
      const room = (bytes: number): Uint8Array => {
        event.sizes[stream] = bytes;
        return out.room(stream, bytes);
      };
      if (isAudioFile(layout.encoding))
        event.clippedSamples += await this.encodeAudio(
          layout.encoding,
          channels.map(({ values }) => values),
          room,
        );
      else this.encodeArray(layout, channels, info, room);
    }
    event.sizes.push(momentBytes);
    return event;
  }

  /** Writes each bin's sum and sum of squares, over all channels. A complex type counts by its magnitudes. */
  private measure(arrays: readonly FeatureArray[][], out: Streams): number {
    const bytes = out.room(this.layouts.length, 16 * this.totalBins);
    let rest = new Float64Array(bytes.buffer, bytes.byteOffset, 2 * this.totalBins);
    for (const [index, { name, dtype, bins }] of this.layouts.entries()) {
      const moments = rest.subarray(0, 2 * bins);
      for (const [channel, { values }] of (arrays[index] as FeatureArray[]).entries()) {
        const own = channel === 0 ? moments : channelMoments.doubles(2 * bins);
        rowMoments(dtype === "complex64" ? magnitudesOf(values) : values, own);
        if (own !== moments)
          for (let at = 0; at < own.length; at++) moments[at] = (moments[at] as number) + (own[at] as number);
      }
      let squares = 0;
      for (let bin = 0; bin < bins; bin++) squares += moments[2 * bin + 1] as number;
      if (!Number.isFinite(squares)) {
        throw new InputError(
          `its ${name} overflows float32. Check that its samples lie within ±1, or set audio.normalize`,
        );
      }
      rest = rest.subarray(2 * bins);
    }
    return bytes.length;
  }

  private async encodeAudio(
    codec: Codec,
    channels: Float32Array[],
    room: (bytes: number) => Uint8Array,
  ): Promise<number> {
    const bitDepth = this.config.output.bit_depth;
    const sampleRate = this.config.audio.sample_rate;
    let file: Uint8Array;
    if (codec === "flac") {
      this.flac ??= await import("../codecs/flac/encode.js");
      file = this.flac.encodeFlac(channels, sampleRate, bitDepth as 16 | 24);
    } else {
      const { default: wavEncoder } = await import("wav-encoder");
      const options = { bitDepth, float: bitDepth === 32, symmetric: true };
      file = new Uint8Array(await wavEncoder.encode({ sampleRate, channelData: channels }, options));
    }
    room(file.length).set(file);
    return bitDepth === 32 ? 0 : channels.reduce((sum, samples) => sum + countClipped(samples), 0);
  }

  private encodeArray(
    layout: TypeLayout,
    channels: FeatureArray[],
    info: ClipInfo,
    room: (bytes: number) => Uint8Array,
  ): void {
    const { dtype, encoding, leadingShape, name } = layout;
    const transposed = encoding === "values" && layout.rows > 1 && clipLength(this.config.audio) === null;
    const { columns } = channels[0] as FeatureArray;
    const headerBytes = encoding === "npy" ? NPY_HEADER_BYTES : 0;
    const file = room(headerBytes + layout.rows * columns * VALUE_BYTES[dtype]);
    if (headerBytes > 0) file.set(encodeNpyHeader({ dtype, shape: [...leadingShape, columns], fortranOrder: false }));
    const target = file.subarray(headerBytes);
    if (dtype !== "float16" && !transposed) {
      for (const [index, { values }] of channels.entries()) copy(target.subarray(index * values.byteLength), values);
      return;
    }
    const { values, rows } = joined(channels, transposed);
    if (dtype === "float16") {
      const largest = peak(values);
      if (largest >= FLOAT16_OVERFLOW) {
        throw new ArtifexError(
          `${info.source}: its ${name} reaches ${largest.toPrecision(6)}, but float16 ends at 65504. Set output.dtype: float32, or store log_mel`,
        );
      }
      const ordered = transposed ? staging.floats(values.length) : values;
      if (transposed) kernels().transpose(values.byteOffset, rows, columns, ordered.byteOffset);
      kernels().toFloat16(ordered.byteOffset, ordered.length, target.byteOffset);
    } else if (dtype === "complex64") kernels().transposeComplex(values.byteOffset, rows, columns, target.byteOffset);
    else kernels().transpose(values.byteOffset, rows, columns, target.byteOffset);
  }
}
