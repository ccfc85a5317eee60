// A shard's record: one line of JSON about the shard, then its manifest rows. Resuming and merging read only these.
import { factsOf } from "./files.js";
import type { FileFacts } from "./format.js";
import type { Notice } from "./shard-builder.js";
import type { Moments } from "./statistics.js";

export interface ShardContent {
  clips: number;
  samples: number;
  trimmed: number;
  clippedSamples: number;
  notices: Notice[];
  files: Record<string, FileFacts>;
  moments: Moments;
  /** Lines of manifest.jsonl. */
  rows: Uint8Array;
}

export interface ShardRecord extends ShardContent {
  name: string;
  split?: string;
  /** A hash of the config and of every input that the shard was made from. */
  fingerprint: string;
  /** What outside the inputs could have caused a skip. When it changes, the skipped inputs get another try. */
  circumstances: string;
  device: string;
}

const CHECKSUM_BYTES = 65;

export function encodeRecord({ rows, ...summary }: ShardRecord): (string | Uint8Array)[] {
  const pieces = [`${JSON.stringify(summary)}\n`, rows];
  return [...pieces, `${factsOf(pieces).sha256}\n`];
}

/** Null for a record that fails its own checksum. */
export function decodeRecord(bytes: Buffer): ShardRecord | null {
  const body = bytes.subarray(0, -CHECKSUM_BYTES);
  if (bytes.subarray(-CHECKSUM_BYTES).toString() !== `${factsOf([body]).sha256}\n`) return null;
  const rowsStart = body.indexOf("\n") + 1;
  return { ...(JSON.parse(body.subarray(0, rowsStart).toString()) as ShardRecord), rows: body.subarray(rowsStart) };
}
