import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import type { Notice } from "../dataset/shard-builder.js";
import type { DatasetStore } from "../dataset/store.js";
import type { PlannedShard } from "./plan.js";

function allows(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

function hasFfmpeg(): boolean {
  const name = process.platform === "win32" ? "ffmpeg.exe" : "ffmpeg";
  return (process.env.PATH ?? "").split(delimiter).some((folder) => allows(join(folder, name), constants.X_OK));
}

/** The causes of a skip that a user can mend without touching the file: permissions, ffmpeg, the time limit. */
export function circumstancesOf(shard: PlannedShard, notices: readonly Notice[], decodeTimeoutSeconds: number): string {
  const skips = notices.filter(({ kind }) => kind === "skip");
  const blames = (word: string): boolean => skips.some(({ reason }) => reason.includes(word));
  const forbidden = skips.filter(({ index }) => {
    const source = shard.sources[index];
    return source && "path" in source && !allows(source.path, constants.R_OK);
  });
  return JSON.stringify([
    forbidden.map(({ index }) => index),
    blames("ffmpeg") && hasFfmpeg(),
    blames("--decode-timeout") && decodeTimeoutSeconds,
  ]);
}

export interface ResumeOptions {
  repair: boolean;
  decodeTimeoutSeconds: number;
  signal: AbortSignal | undefined;
  onKept(notices: readonly Notice[]): void;
}

/** The shards that are missing, damaged, or were made from other inputs. */
export async function shardsToBuild(
  store: DatasetStore,
  shards: readonly PlannedShard[],
  options: ResumeOptions,
): Promise<PlannedShard[]> {
  const stale: PlannedShard[] = [];
  for (const shard of shards) {
    options.signal?.throwIfAborted();
    const record = store.readRecord(shard.name);
    const current =
      record?.fingerprint === shard.fingerprint &&
      record.circumstances === circumstancesOf(shard, record.notices, options.decodeTimeoutSeconds);
    if (current && (await store.isIntact(record, options.repair))) options.onKept(record.notices);
    else stale.push(shard);
  }
  return stale;
}
