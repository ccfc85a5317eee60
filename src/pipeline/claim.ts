// Decides whether a job may write into a folder, and keeps a note of which job the folder belongs to.
import { existsSync, readdirSync, statSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join, sep } from "node:path";
import { type Config, portableConfig } from "../config/config.js";
import { differences } from "../config/diff.js";
import { readJson } from "../dataset/files.js";
import { type DatasetInfo, MANIFEST_FILE, SKIPPED_FILE } from "../dataset/format.js";
import { isShardPath } from "../dataset/names.js";
import type { DatasetStore } from "../dataset/store.js";
import { UsageError } from "../errors.js";
import { DATASET_FILE } from "../sources/dataset-folder.js";
import { listAudioFiles } from "../sources/folder.js";
import type { Plan } from "./plan.js";

/** Local facts, which is why they lie in the state folder and not in dataset.json. */
export interface JobNote {
  config: Config;
  /** The inputs as they were written, and the folder that they start from. */
  input: string[] | null;
  manifestRoot: string | null;
  workingDir: string;
  /** Some of the absolute inputs, enough to tell one corpus from another. */
  roots: string[];
}

const JOB_FILE = "job.json";
const MAX_ROOTS = 100;
const MAX_LISTED = 12;
const OWN_FILES = [DATASET_FILE, MANIFEST_FILE, SKIPPED_FILE];

export function readJobNote(store: DatasetStore): JobNote | null {
  const note = readJson<JobNote>(join(store.stateDir, JOB_FILE));
  return note?.config && Array.isArray(note.roots) ? note : null;
}

function refuseOwnInput({ dir }: DatasetStore, plan: Plan): void {
  const isOurs = (path: string): boolean => {
    const name = path.startsWith(dir + sep) ? path.slice(dir.length + 1).replaceAll(sep, "/") : "";
    return path === dir || OWN_FILES.includes(name) || isShardPath(name) || isShardPath(`${name}.tar`);
  };
  const paths =
    plan.roots.find(isOurs) ??
    plan.shards.find(({ sources }) => sources.some((source) => "path" in source && isOurs(source.path)));
  if (paths) throw new UsageError(`${dir} is both an input and the output folder. Give -o another folder`);
}

/** More inputs, and inputs that are gone, are the same job. One that is there but no longer named makes another. */
function droppedInput(note: JobNote, roots: readonly string[]): string | undefined {
  const named = new Set(roots);
  const isNamed = (path: string): boolean =>
    path.split(sep).some((_, depth, parts) => named.has(parts.slice(0, depth + 1).join(sep)));
  return note.roots.find((root) => !isNamed(root) && existsSync(root));
}

/** Throws unless the folder is new, holds this same job, or may be overwritten. It changes nothing. */
export function checkFolder(store: DatasetStore, plan: Plan, overwrite: boolean): void {
  const { dir } = store;
  refuseOwnInput(store, plan);
  const stats = statSync(dir, { throwIfNoEntry: false });
  if (!stats) return;
  if (!stats.isDirectory()) throw new UsageError(`${dir} is a file. Give -o a folder`);
  // Listed before the note is read, because another part writes the note before any of these.
  const names = readdirSync(dir);
  const note = readJobNote(store);
  const hasShards = store.recordedShards().some((name) => store.readRecord(name)?.clips);
  if (note || hasShards) {
    const changed = note ? differences(note.config, portableConfig(plan.config)) : [];
    const dropped = note && droppedInput(note, plan.roots);
    if (dropped) changed.unshift(`input: ${dropped} is no longer among the inputs`);
    if (changed.length > 0 && hasShards && !overwrite) refuseChange(dir, changed);
    return;
  }
  const info = readJson<DatasetInfo>(join(dir, DATASET_FILE));
  if (info?.tool === "artifex-audio") {
    const changed = differences(info.config, portableConfig(plan.config));
    if (!overwrite)
      refuseChange(dir, changed.length > 0 ? changed : ["input: unknown, because its .artifex folder is gone"]);
    return;
  }
  // Walks pass over a dataset's folder, so recordings in it would vanish from this job and from later ones.
  if (plan.roots.some((root) => dir.startsWith(root + sep)) && listAudioFiles(dir).length > 0) {
    throw new UsageError(`${dir} lies in the input and holds recordings. Give -o a new folder`);
  }
  const planned = new Set(plan.shards.map(({ name }) => name));
  const foreign = names.find((name) => OWN_FILES.includes(name) || planned.has(name.split(".")[0] as string));
  if (foreign)
    throw new UsageError(
      `${join(dir, foreign)} was not written by artifex-audio, and would be replaced. Move it, or give -o another folder`,
    );
}

function refuseChange(dir: string, changed: string[]): never {
  const lines =
    changed.length > MAX_LISTED
      ? [...changed.slice(0, MAX_LISTED), `and ${changed.length - MAX_LISTED} more`]
      : changed;
  throw new UsageError(
    `${dir} holds a dataset that was made another way. Give -o another folder, or replace it with --overwrite\n  ${lines.join("\n  ")}`,
  );
}

/** Removes every file that this tool wrote, and no other. */
export async function clearFolder(store: DatasetStore): Promise<void> {
  const info = readJson<DatasetInfo>(join(store.dir, DATASET_FILE));
  // Without records, dataset.json is the only list of our files, so it must outlast them.
  if (store.recordedShards().length === 0) await store.removeFiles(Object.keys(info?.files ?? {}));
  await store.markIncomplete();
  for (const name of store.recordedShards()) await store.removeShard(name);
  for (const name of OWN_FILES) await rm(join(store.dir, name), { force: true });
}

export async function writeJobNote(store: DatasetStore, plan: Plan, tempDir: string): Promise<void> {
  const { config, roots } = plan;
  const note: JobNote = {
    config: portableConfig(config),
    input: config.input,
    manifestRoot: config.manifest.root,
    workingDir: process.cwd(),
    roots: roots.toSorted().slice(0, MAX_ROOTS),
  };
  const text = `${JSON.stringify(note)}\n`;
  if (text !== `${JSON.stringify(readJobNote(store))}\n`)
    await store.replace(join(store.stateDir, JOB_FILE), [text], tempDir);
}
