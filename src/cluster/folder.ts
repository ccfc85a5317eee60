// What a job still lacks in its folder, and what submit does there before the tasks start.
import { join } from "node:path";
import { portableConfig } from "../config/config.js";
import { readIfPresent, readJson } from "../dataset/files.js";
import { summarizeShards } from "../dataset/finish.js";
import { type DatasetInfo, MANIFEST_FILE, SKIPPED_FILE } from "../dataset/format.js";
import { FolderLock, type Part } from "../dataset/lock.js";
import type { Notice } from "../dataset/shard-builder.js";
import type { DatasetStore } from "../dataset/store.js";
import { UsageError } from "../errors.js";
import { checkFolder, clearFolder, writeJobNote } from "../pipeline/claim.js";
import { checkLosses } from "../pipeline/losses.js";
import { DEFAULT_DECODE_TIMEOUT_SECONDS, type RunOptions } from "../pipeline/options.js";
import { planDigest, readPartNotes, removePartNotes, shareOf, writePartNote } from "../pipeline/parts.js";
import type { Plan } from "../pipeline/plan.js";
import { shardsToBuild } from "../pipeline/resume.js";
import { failIfStrict } from "../pipeline/run-job.js";
import { DATASET_FILE } from "../sources/dataset-folder.js";
import type { SkippedInput } from "../sources/source.js";

export interface FolderState {
  /** It holds another dataset, which --overwrite lets us remove. */
  mustClear: boolean;
  /** Parts with a shard that is missing, damaged or stale. */
  unbuilt: Part[];
  /** The other parts, some of which may have no shard at all. */
  built: Part[];
  isMerged: boolean;
}

function holdsAnotherDataset(store: DatasetStore, plan: Plan, options: RunOptions): boolean {
  checkFolder(store, plan, options.overwrite ?? false);
  try {
    checkFolder(store, plan, false);
    checkLosses(store, plan, options);
    return false;
  } catch (error) {
    if (error instanceof UsageError && options.overwrite) return true;
    throw error;
  }
}

/** Whether a merge would change nothing, given that every shard is current. */
async function isMerged(store: DatasetStore, plan: Plan): Promise<boolean> {
  const info = readJson<DatasetInfo>(join(store.dir, DATASET_FILE));
  if (!info?.files || store.recordedShards().length !== plan.shards.length) return false;
  const { files, ...header } = info;
  const shards = plan.shards.map(({ name }) => name);
  const expected = summarizeShards(store, { config: portableConfig(plan.config), shards, skipped: plan.skipped });
  if (JSON.stringify(header) !== JSON.stringify(expected)) return false;
  for (const name of [MANIFEST_FILE, SKIPPED_FILE]) {
    if (!files[name] || !(await store.holds(name, files[name]))) return false;
  }
  const lines = String(readIfPresent(join(store.dir, SKIPPED_FILE))).split("\n");
  return plan.skipped.every(({ source }, row) => (JSON.parse(lines[row] as string) as SkippedInput).source === source);
}

/** It changes nothing, and throws if the job may not write into the folder. */
export async function surveyFolder(
  store: DatasetStore,
  plan: Plan,
  count: number,
  options: RunOptions,
): Promise<FolderState> {
  const { repair = false, decodeTimeoutSeconds = DEFAULT_DECODE_TIMEOUT_SECONDS, signal } = options;
  const mustClear = holdsAnotherDataset(store, plan, options);
  // What is known already would fail the tasks, or go unseen in a part that needs none.
  const onKept = (notices: readonly Omit<Notice, "index">[]): void => {
    for (const notice of notices) failIfStrict(notice, options);
  };
  onKept(plan.skipped.map((input) => ({ kind: "skip", ...input })));
  const stale = new Set(
    mustClear ? plan.shards : await shardsToBuild(store, plan.shards, { repair, decodeTimeoutSeconds, signal, onKept }),
  );
  const state: FolderState = { mustClear, unbuilt: [], built: [], isMerged: false };
  for (let index = 0; index < count; index++) {
    const part = { index, count };
    (shareOf(plan.shards, part).some((shard) => stale.has(shard)) ? state.unbuilt : state.built).push(part);
  }
  return { ...state, isMerged: stale.size === 0 && (await isMerged(store, plan)) };
}

/**
 * Leaves a note for each built part, so that it needs no task, and none for an unbuilt one, so that `merge` names it
 * if its task fails. The state must leave out the parts whose tasks are in the queue.
 */
export async function prepareFolder(
  store: DatasetStore,
  plan: Plan,
  { mustClear, built, unbuilt }: FolderState,
  options: RunOptions,
): Promise<void> {
  const locked = async (part: Part | null, change: (tempDir: string) => Promise<void>): Promise<void> => {
    const lock = new FolderLock(store.stateDir, part);
    try {
      await lock.acquire(options.onWarning ?? (() => {}), options.signal);
      await change(lock.tempDir);
    } finally {
      lock.release();
    }
  };
  if (mustClear) {
    await locked(null, async (tempDir) => {
      await clearFolder(store);
      await removePartNotes(store, null);
      await writeJobNote(store, plan, tempDir);
    });
  }
  const notes = new Map(
    readPartNotes(store).map(({ part, planDigest }) => [`${part.index}/${part.count}`, planDigest]),
  );
  const notedDigest = ({ index, count }: Part): string | undefined => notes.get(`${index}/${count}`);
  const current = planDigest(plan);
  for (const part of built.filter((part) => notedDigest(part) !== current)) {
    await locked(part, async (tempDir) => {
      await removePartNotes(store, part);
      await writeJobNote(store, plan, tempDir);
      await writePartNote(store, plan, part, tempDir);
    });
  }
  for (const part of unbuilt.filter(notedDigest)) await removePartNotes(store, part);
}
