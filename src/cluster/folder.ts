// What a job still lacks in its folder, and what submit does there before the tasks start.
import { join } from "node:path";
import type { DatasetInfo } from "../config/stored.js";
import { readIfPresent, readJson } from "../dataset/files.js";
import { summarizeShards } from "../dataset/finish.js";
import { DATASET_FILE } from "../dataset/folder.js";
import { MANIFEST_FILE, SKIPPED_FILE, type SkippedInput } from "../dataset/format.js";
import { FolderLock, type Part } from "../dataset/lock.js";
import { Staging } from "../dataset/staging.js";
import type { DatasetStore } from "../dataset/store.js";
import type { RunOptions } from "../job/options.js";
import { readPartNotes, removePartNotes, shareOf, writePartNote } from "../job/parts.js";
import { type Plan, type PlannedShard, planDigest } from "../job/plan/plan.js";
import { checkFolder, claimFolder, resumesOverwrite } from "../job/resume/claim.js";
import { checkPlannedLosses } from "../job/resume/losses.js";
import { finishedByAnotherRelease, surveyShards } from "../job/resume/survey.js";
import { failIfStrict } from "../job/run-job.js";

export interface FolderState {
  /** The job may replace whatever the folder holds. */
  overwrite: boolean;
  stale: PlannedShard[];
  /** Parts with a shard that is missing, damaged or stale. */
  unbuilt: Part[];
  /** The other parts, some of which may have no shard at all. */
  built: Part[];
  isMerged: boolean;
}

/** Whether a merge would change nothing, given that every shard is current. */
async function isMerged(store: DatasetStore, plan: Plan): Promise<boolean> {
  const info = readJson<DatasetInfo>(join(store.dir, DATASET_FILE));
  if (!info?.files || store.recordedShards().length !== plan.shards.length) return false;
  const { files, ...header } = info;
  const shards = plan.shards.map(({ name }) => name);
  const expected = summarizeShards(store, { config: plan.recordedConfig, shards, skipped: plan.skipped });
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
  const staging = new Staging(store);
  const overwrite = options.overwrite || resumesOverwrite(staging, plan);
  checkFolder(store, plan, overwrite);
  const earlier = overwrite ? null : await finishedByAnotherRelease(staging, plan, options);
  if (!overwrite) checkPlannedLosses(store, plan, options);
  const survey = earlier ? { ...earlier, stale: [] } : await surveyShards(staging, plan.shards, options);
  const stale = new Set<PlannedShard>(survey.stale);
  // What is known already would fail the tasks, or go unseen in a part that needs none.
  for (const input of plan.skipped) if (!input.filtered) failIfStrict({ kind: "skip", ...input }, options);
  for (const [shard, notices] of survey.kept) {
    if (!earlier && notices.some(({ passing }) => passing)) stale.add(shard);
    else for (const notice of notices) failIfStrict(notice, options);
  }
  const state: FolderState = { overwrite, stale: [...stale], unbuilt: [], built: [], isMerged: false };
  for (let index = 0; index < count; index++) {
    const part = { index, count };
    (shareOf(plan.shards, part).some((shard) => stale.has(shard)) ? state.unbuilt : state.built).push(part);
  }
  return {
    ...state,
    isMerged: earlier !== null || (stale.size === 0 && !staging.exists && (await isMerged(store, plan))),
  };
}

/**
 * Leaves a note for each built part, so that it needs no task, and none for an unbuilt one, so that `merge` names it
 * if its task fails. The state must leave out the parts whose tasks are in the queue.
 */
export async function prepareFolder(
  store: DatasetStore,
  plan: Plan,
  { overwrite, stale, built, unbuilt }: FolderState,
  options: RunOptions,
): Promise<void> {
  const locked = async (part: Part | null, change: (tempDir: string) => Promise<unknown>): Promise<void> => {
    const lock = new FolderLock(store.stateDir, part);
    try {
      await lock.acquire(options.onWarning ?? (() => {}), options.signal);
      await change(lock.tempDir);
    } finally {
      lock.release();
    }
  };
  const staging = new Staging(store);
  const claim = (tempDir: string): Promise<unknown> => claimFolder(staging, plan, stale, overwrite, tempDir);
  // The tasks have no --overwrite of their own, and find it in the folder.
  if (overwrite && unbuilt[0]) await locked(unbuilt[0], claim);
  const notes = new Map(
    readPartNotes(store).map(({ part, planDigest }) => [`${part.index}/${part.count}`, planDigest]),
  );
  const notedDigest = ({ index, count }: Part): string | undefined => notes.get(`${index}/${count}`);
  const current = planDigest(plan);
  for (const part of built.filter((part) => notedDigest(part) !== current)) {
    await locked(part, async (tempDir) => {
      await removePartNotes(store, part);
      await claim(tempDir);
      await writePartNote(store, plan, part, options, tempDir);
    });
  }
  for (const part of unbuilt.filter(notedDigest)) await removePartNotes(store, part);
}
