// Writes the files that describe a whole dataset, from the records of its shards. Records are read one at a time,
// so memory does not grow with the dataset.

import { join } from "node:path";
import { TRAIN_SPLIT } from "../core/clip.js";
import { ArtifexError } from "../core/errors.js";
import { packageVersion } from "../package-files.js";
import { factsOf, syncFolder } from "./files.js";
import { addTolls } from "./filtered.js";
import { DATASET_FILE } from "./folder.js";
import { type DatasetHeader, type FileFacts, MANIFEST_FILE, SKIPPED_FILE, type SkippedInput } from "./format.js";
import { METADATA_FILE } from "./hub/own-files.js";
import { publishCard } from "./hub/publish.js";
import { describeTypes, typeLayouts } from "./layout.js";
import type { ShardRecord } from "./record.js";
import type { DatasetConfig } from "./schema.js";
import { MomentTotals } from "./statistics.js";
import type { DatasetStore } from "./store.js";
import { formatVersionOf } from "./version.js";
import { OUTPUT_FORMATS } from "./writers/formats.js";

export interface DatasetOutline {
  /** As the dataset records it. */
  config: DatasetConfig;
  /** In order. */
  shards: string[];
  /** Inputs that were passed over before any shard was planned. */
  skipped: SkippedInput[];
}

type Pieces = () => Iterable<string | Uint8Array>;

function* recordsOf(store: Pick<DatasetStore, "dir" | "readRecord">, names: readonly string[]): Generator<ShardRecord> {
  for (const name of names) {
    const record = store.readRecord(name);
    if (!record)
      throw new ArtifexError(`${store.dir}: the record of ${name} is gone. Run the command again to rebuild it`);
    yield record;
  }
}

function skippedIn(record: ShardRecord): SkippedInput[] {
  return record.notices.filter(({ kind }) => kind === "skip" || kind === "left_out");
}

function skippedLines(inputs: readonly SkippedInput[]): string {
  return inputs.map(({ source, reason, filtered }) => `${JSON.stringify({ source, reason, ...filtered })}\n`).join("");
}

export function summarizeShards(
  store: Pick<DatasetStore, "dir" | "readRecord">,
  { config, shards, skipped }: DatasetOutline,
): DatasetHeader {
  const layouts = typeLayouts(config);
  const [all, train] = [new MomentTotals(layouts), new MomentTotals(layouts)];
  const devices = new Set<string>();
  const splits = new Map<string, number>();
  const totals = { clips: 0, samples: 0, shards: 0, skipped: skipped.length, trimmed: 0, clipped_samples: 0 };
  let cutText = 0;
  const filtered = addTolls({}, skipped);
  for (const record of recordsOf(store, shards)) {
    cutText += record.cutText ?? 0;
    addTolls(filtered, record.notices);
    totals.skipped += skippedIn(record).length;
    if (record.clips === 0) continue;
    totals.clips += record.clips;
    totals.samples += record.samples;
    totals.shards++;
    totals.trimmed += record.trimmed;
    totals.clipped_samples += record.clippedSamples;
    devices.add(record.device);
    all.add(record.moments);
    if (record.split === TRAIN_SPLIT) train.add(record.moments);
    if (record.split !== undefined) splits.set(record.split, (splits.get(record.split) ?? 0) + record.clips);
  }
  return {
    format_version: formatVersionOf(config),
    tool: "artifex-audio",
    version: packageVersion(),
    device: [...devices].sort().join(" + "),
    ...totals,
    ...(cutText > 0 && { cut_text: cutText }),
    ...(config.filter && { filtered }),
    splits: splits.size > 0 ? Object.fromEntries(splits) : null,
    types: describeTypes(config),
    config,
    stats: (splits.has(TRAIN_SPLIT) ? train : all).statistics(),
  };
}

function fileLines(files: Record<string, FileFacts>): string[] {
  return Object.entries(files).map(([name, facts]) => `\n    ${JSON.stringify(name)}: ${JSON.stringify(facts)}`);
}

export interface Finished {
  header: DatasetHeader;
  /** The folder was already just so. */
  unchanged: boolean;
}

export async function finishDataset(store: DatasetStore, outline: DatasetOutline, tempDir: string): Promise<Finished> {
  const planned = new Set(outline.shards);
  for (const name of store.recordedShards().filter((name) => !planned.has(name))) {
    await store.markIncomplete();
    await store.removeShard(name);
  }
  const header = summarizeShards(store, outline);
  let unchanged = true;
  const publish = async (name: string, pieces: Pieces): Promise<FileFacts> => {
    const facts = factsOf(pieces());
    if (await store.holds(name, facts)) return facts;
    unchanged = false;
    await store.markIncomplete();
    await store.replace(join(store.dir, name), pieces(), tempDir);
    return facts;
  };

  const skipped = await publish(SKIPPED_FILE, function* () {
    yield skippedLines(outline.skipped);
    for (const record of recordsOf(store, outline.shards)) yield skippedLines(skippedIn(record));
  });
  if (header.clips === 0) {
    throw new ArtifexError(
      `no clip was made: every input was passed over. The reasons are in ${join(store.dir, SKIPPED_FILE)}`,
    );
  }
  const manifest = await publish(MANIFEST_FILE, function* () {
    for (const record of recordsOf(store, outline.shards)) yield record.rows;
  });
  const { arrays, codecs } = OUTPUT_FORMATS[outline.config.output.format];
  const hub =
    codecs.length > 0
      ? new (await import("./hub/hub-files.js")).HubFiles(header, recordsOf(store, outline.shards))
      : null;
  const metadata: Record<string, FileFacts> = {};
  for (const record of hub && !arrays ? recordsOf(store, outline.shards) : []) {
    if (!hub || record.clips === 0) continue;
    const [name, pieces] = [`${record.name}/${METADATA_FILE}`, hub.metadataOf(record)];
    metadata[name] = await publish(name, () => pieces);
    if (!unchanged) await syncFolder(join(store.dir, record.name));
  }
  await publishCard(store, hub?.card ?? null, tempDir);
  if (!unchanged) await syncFolder(store.dir);
  await publish(DATASET_FILE, function* () {
    const text = JSON.stringify(header, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, (numbers) =>
      numbers.replace(/\s+/g, ""),
    );
    yield `${text.slice(0, -2)},\n  "files": {${fileLines({ [MANIFEST_FILE]: manifest, [SKIPPED_FILE]: skipped })}`;
    for (const record of recordsOf(store, outline.shards)) yield ["", ...fileLines(record.files)].join();
    if (!arrays) yield `\n  },\n  "metadata_files": {${fileLines(metadata)}`;
    yield "\n  }\n}\n";
  });
  if (!unchanged) await syncFolder(store.dir);
  return { header, unchanged };
}
