import { outputTypes, trackNames } from "../stages/config.js";
import { clipLength } from "../stages/cut/lengths.js";
import { buildFraming } from "../stages/features/build-front-end.js";
import { frameCount } from "../stages/features/framing.js";
import { FEATURE_TYPES, type FeatureType } from "../stages/features/types.js";
import type { DatasetHeader, EntryName, TypeInfo, ValueType } from "./format.js";
import type { DatasetConfig } from "./schema.js";
import { type Encoding, isAudioFile, OUTPUT_FORMATS } from "./writers/formats.js";

/** How one type of one track is stored. */
export interface TypeLayout {
  name: EntryName;
  /** Null for the input. */
  track: string | null;
  type: FeatureType;
  dtype: ValueType;
  channels: number;
  /** The rows of one channel. */
  bins: number;
  /** The axes before the last: the channels if there are several, and the bins if the type has any. */
  leadingShape: number[];
  /** Of all channels together. */
  rows: number;
  encoding: Encoding;
  columnsOf(samples: number): number;
}

export const VALUE_BYTES: Record<ValueType, number> = { float32: 4, float16: 2, complex64: 8 };

function encodingOf(type: FeatureType, { features, output }: DatasetConfig): Encoding {
  const { arrays, codecs } = OUTPUT_FORMATS[output.format];
  const [usual] = codecs;
  if (type !== "waveform" || !usual) return arrays as Encoding;
  if (output.codec) return output.codec;
  // Beside features, a tar holds the waveform as an array too.
  if (output.format === "tar" && features) return "npy";
  return output.bit_depth === 32 ? "wav" : usual;
}

/** The input's types, and then those of each track. */
export function typeLayouts(config: DatasetConfig): TypeLayout[] {
  const { features, output } = config;
  const framing = features && buildFraming(features);
  // The config of an earlier release has no such key.
  const { channels = 1 } = config.audio;
  const layoutOf = (track: string | null, type: FeatureType): TypeLayout => {
    const { bins: binsIn, complex, perSample } = FEATURE_TYPES[type];
    const bins = features ? binsIn(features) : null;
    return {
      name: track === null ? type : `${track}.${type}`,
      track,
      type,
      dtype: complex ? "complex64" : output.dtype,
      channels,
      bins: bins ?? 1,
      leadingShape: [...(channels > 1 ? [channels] : []), ...(bins === null ? [] : [bins])],
      rows: channels * (bins ?? 1),
      encoding: encodingOf(type, config),
      columnsOf: (samples) => (framing && !perSample ? frameCount(framing, samples) : samples),
    };
  };
  return [null, ...trackNames(config)].flatMap((track) => outputTypes(config).map((type) => layoutOf(track, type)));
}

const WAV_TYPES = { 16: "int16", 24: "int24", 32: "float32" } as const;

export function describeTypes(config: DatasetConfig): Partial<Record<EntryName, TypeInfo>> {
  const length = clipLength(config.audio);
  return Object.fromEntries(
    typeLayouts(config).map((layout) => [
      layout.name,
      {
        dtype: isAudioFile(layout.encoding) ? WAV_TYPES[config.output.bit_depth] : layout.dtype,
        shape: [...layout.leadingShape, length === null ? null : layout.columnsOf(length)],
      },
    ]),
  );
}

/** "log_mel (80, 125) float32" for each type. */
export function typeLines(types: DatasetHeader["types"]): string[] {
  return Object.entries(types as Record<string, TypeInfo>).map(([type, { shape, dtype }]) => {
    const axes = shape.map((axis) => axis ?? (type.endsWith("waveform") ? "samples" : "frames"));
    return `${type} (${axes.join(", ")}${axes.length === 1 ? "," : ""}) ${dtype}`;
  });
}
