// What a dataset holds, apart from its values.

import { join } from "node:path";
import type { Dataset } from "../../config/stored.js";
import { isRecord } from "../../core/json.js";
import { readIfPresent } from "../../dataset/files.js";
import { type ManifestRow, SKIPPED_FILE, type SkippedInput } from "../../dataset/format.js";
import { valueCount } from "../../dataset/npy.js";
import { DamagedFileError } from "../../dataset/reader.js";
import type { Notice } from "../../dataset/record.js";
import { DatasetStore } from "../../dataset/store.js";
import { STORED_BYTES } from "../../dataset/stored-values.js";
import { NO_META } from "../../inputs/source.js";
import { outputTypes } from "../../stages/config.js";
import type { FeatureType } from "../../stages/features/types.js";
import type { DatasetFacts } from "../result.js";
import { SPECTRAL_TYPES, type StoredSource } from "./item.js";

/** The stored feature that says most about a clip. Undefined where there are only waveforms. */
export function bestFeature({ info }: Dataset): FeatureType | undefined {
  const types = outputTypes(info.config);
  const features = types.filter((type) => type !== "waveform");
  return [...SPECTRAL_TYPES, "mfcc" as const, "f0" as const].find((type) => types.includes(type)) ?? features[0];
}

export function measuredType(dataset: Dataset): FeatureType {
  return dataset.types.includes("waveform") ? "waveform" : (bestFeature(dataset) ?? "waveform");
}

export async function storedSource(dataset: Dataset, row: ManifestRow, type: FeatureType): Promise<StoredSource> {
  const { path, byteOffset, flacBytes, dtype, shape, fortranOrder } = await dataset.locate(row, type);
  const { source, samples, start, augment } = row;
  const { output, audio } = dataset.info.config;
  return {
    ...{ kind: "dataset", id: `${dataset.dir}/${row.id}`, source, meta: NO_META, samples, start, augment },
    ...{ path, byteOffset, flacBytes, shape, fortranOrder, type, format: output.format, sampleRate: audio.sample_rate },
    ...(dtype === "complex64" ? { dtype: "float32", parts: 2 } : { dtype, parts: 1 }),
    ...{ version: "", prepared: true, continuesSource: false, validSamples: Math.min(row.valid_samples, samples) },
    ...(audio.channels > 1 && { channels: audio.channels }),
    ...(fortranOrder && { interleaved: true }),
    sizeInBytes: valueCount(shape) * STORED_BYTES[dtype],
  };
}

function readSkipped({ dir }: Dataset): SkippedInput[] {
  const bytes = readIfPresent(join(dir, SKIPPED_FILE));
  if (!bytes) throw new DamagedFileError(dir, SKIPPED_FILE, "it is missing");
  const lines = bytes.toString().split("\n").filter(Boolean);
  return lines.map((line, index) => {
    try {
      const row: unknown = JSON.parse(line);
      if (isRecord(row) && typeof row.source === "string" && typeof row.reason === "string")
        return { source: row.source, reason: row.reason };
    } catch {}
    throw new DamagedFileError(dir, SKIPPED_FILE, `line ${index + 1} is not a skipped input`);
  });
}

/** What the job noticed of its inputs. Null if its records are gone, as in a copy without the hidden folder. */
export function recordedNotices({ dir, info }: Dataset): Notice[] | null {
  const store = new DatasetStore(dir);
  const notices = store.recordedShards().map((name) => store.readRecord(name)?.notices);
  return notices.length >= info.shards && notices.every((some) => some !== undefined) ? notices.flat() : null;
}

export function datasetFacts(dataset: Dataset): DatasetFacts {
  const { config, types, shards, files } = dataset.info;
  return {
    dir: dataset.dir,
    format: config.output.format,
    preset: config.features?.preset ?? null,
    types,
    shards,
    bytes: Object.values(files).reduce((sum, { size }) => sum + size, 0),
    skipped: readSkipped(dataset),
  };
}
