import { existsSync, mkdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import type { Config } from "../config/config.js";
import { UsageError } from "../core/errors.js";
import type { Part } from "../dataset/lock.js";
import { DatasetStore } from "../dataset/store.js";
import { type JobOptions, loadConfig } from "../job/options.js";
import { digest, type Plan, planDigest } from "../job/plan/plan.js";
import { outputDirOf, withPlan } from "../job/run-job.js";
import { settleModel } from "../stages/cut/segment/model-file.js";
import { prepareFolder, surveyFolder } from "./folder.js";
import { afterAny, checkCount, type Resources, taskOptions } from "./resources.js";
import { arrayScript, MERGE_SUFFIX, mergeScript, type ScriptSetting } from "./scripts.js";
import { cancel, type QueuedJob, queuedJobs, release, requireSlurm, sendHeld } from "./slurm.js";

export interface SubmitOptions extends Omit<JobOptions, "part" | "stdin">, Resources {
  /** Into how many parts the shards are divided. */
  parts: number;
  /** The default is the dataset's folder with ".logs" added. */
  logDir?: string;
  /** Only returns the scripts. It needs no Slurm, and so does not look at the queue. */
  dryRun?: boolean;
}

/** What was sent. `--json` prints it as it is. */
export interface Submission {
  dir: string;
  log_dir: string;
  /** With `queued`, an earlier submission's jobs already cover all that is missing. */
  status: "submitted" | "queued" | "up_to_date" | "dry_run";
  /** The parts in the new array. */
  parts: number[];
  /** The parts whose tasks were queued or running already. */
  queued_parts: number[];
  array_job: string | null;
  /** The job that completes the dataset. */
  merge_job: string | null;
  /** Jobs that the dataset waits for, and that will not start until someone acts. */
  stalled_jobs: string[];
  /** In a dry run, the scripts that would be sent: the array's, if there is one, then that of the merge job. */
  scripts?: string[];
}

/** No Slurm can be configured for a larger array. */
const MAX_PARTS = 4_000_001;

function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPathOf(dirname(path)), basename(path));
}

function refuseStreams({ input }: Config): void {
  const isStream = (path: string): boolean =>
    /^(?:-|\/dev\/stdin|\/dev\/fd\/\d+|\/proc\/self\/.*)$/.test(path) || (existsSync(path) && statSync(path).isFIFO());
  const stream = input?.find(isStream);
  if (stream) {
    throw new UsageError(
      `the input ${stream} is a stream, which queued jobs cannot read. Name files, folders or a manifest`,
    );
  }
}

function logDirOf(dir: string, chosen: string | undefined): string {
  const logDir = resolve(chosen ?? `${dir}.logs`);
  if ((realPathOf(logDir) + sep).startsWith(realPathOf(dir) + sep)) {
    throw new UsageError(`${logDir} lies in the dataset's folder. Give --log-dir a folder outside it`);
  }
  if (existsSync(logDir) && !statSync(logDir).isDirectory()) {
    throw new UsageError(`${logDir} is a file. Give --log-dir a folder`);
  }
  return logDir;
}

const idsOf = (jobs: readonly QueuedJob[]): string[] => [...new Set(jobs.map(({ id }) => id))];

const taskIdOf = ({ id, index }: QueuedJob): string => (index === null ? id : `${id}_${index}`);

/** One warning for each cause. */
function warnOfStalls(jobs: readonly QueuedJob[], outcome: string, warn: (message: string) => void): void {
  for (const [code, stall] of new Map(jobs.flatMap(({ stall }) => (stall ? [[stall.code, stall] as const] : [])))) {
    const ids = idsOf(jobs.filter((job) => job.stall?.code === code));
    // scancel takes its ids apart, and scontrol as a list.
    const remedy = stall.remedy.replace("JOBS", ids.join(stall.remedy.includes("scancel") ? " " : ","));
    warn(`job ${ids.join(", ")} ${outcome}: ${stall.cause} (${code}). ${remedy}`);
  }
}

/** A job's name says which folder it writes and what it makes, so the queue itself is the record of what was sent. */
function jobNames(dir: string, plan: Plan, count: number): { prefix: string; name: string } {
  const prefix = `artifex-${digest(realPathOf(dir)).slice(0, 12)}-`;
  return { prefix, name: prefix + digest(planDigest(plan), count).slice(0, 8) };
}

/** `doomed` jobs will never start, and are in none of the other lists. */
type Queue = Record<"tasks" | "merges" | "ending" | "doomed", QueuedJob[]>;

const NO_JOBS: Queue = { tasks: [], merges: [], ending: [], doomed: [] };
const isDoomed = ({ stall }: QueuedJob): boolean => stall?.isReplaceable ?? false;

function readQueue(dir: string, prefix: string, name: string): Queue {
  const jobs = queuedJobs(prefix);
  const live = jobs.filter(({ isEnding }) => !isEnding);
  if (live.some((job) => !job.name.startsWith(name))) {
    throw new UsageError(
      `${dir} has jobs in the queue with another config, other inputs or other --parts. Wait for them, or run: scancel ${idsOf(live).join(" ")}`,
    );
  }
  return {
    tasks: live.filter((job) => job.name === name && !isDoomed(job)),
    merges: live.filter((job) => job.name === name + MERGE_SUFFIX && !isDoomed(job)),
    doomed: live.filter(isDoomed),
    ending: jobs.filter(({ isEnding }) => isEnding),
  };
}

/** Slurm accepts some requests that it can never meet. The jobs are sent, so a failure to look is no failure. */
function justSent(prefix: string, ids: readonly string[]): QueuedJob[] {
  try {
    return queuedJobs(prefix).filter(({ id }) => ids.includes(id));
  } catch {
    return [];
  }
}

async function submitPlan(
  config: Config,
  plan: Plan,
  place: Omit<ScriptSetting, "name">,
  options: SubmitOptions,
): Promise<Submission> {
  const { parts: count, maxRunning, dryRun, onWarning = () => {} } = options;
  const { dir, logDir } = place;
  const store = new DatasetStore(dir);
  const { prefix, name } = jobNames(dir, plan, count);
  // The queue is read before the folder, so a task that finishes in between shows in one of them.
  const { tasks, merges, ending, doomed } = dryRun ? NO_JOBS : readQueue(dir, prefix, name);
  const state = await surveyFolder(store, plan, count, options);
  const reportStalled = (jobs: readonly QueuedJob[]): string[] => {
    warnOfStalls(jobs, "will not go on by itself", onWarning);
    return idsOf(jobs.filter(({ stall }) => stall));
  };
  const queued = new Set(tasks.flatMap(({ index }) => index ?? []));
  const isIdle = ({ index }: Part): boolean => !queued.has(index);
  const [unbuilt, built] = [state.unbuilt.filter(isIdle), state.built.filter(isIdle)];
  const indices = unbuilt.map(({ index }) => index);
  const result = {
    dir,
    log_dir: logDir,
    parts: indices,
    queued_parts: [...queued].sort((a, b) => a - b),
    array_job: null,
    merge_job: null,
    stalled_jobs: [],
  };
  if (state.isMerged) return { ...result, status: "up_to_date" };
  if (indices.length === 0 && doomed.length === 0 && merges[0]) {
    return { ...result, status: "queued", merge_job: merges[0].id, stalled_jobs: reportStalled([...tasks, ...merges]) };
  }

  const setting = { ...place, name };
  const array = indices.length > 0 ? arrayScript(setting, { indices, count, maxRunning }, config, options) : null;
  const merge = mergeScript(setting);
  if (dryRun) return { ...result, status: "dry_run", scripts: array ? [array.text, merge.text] : [merge.text] };

  // Both jobs are held until the folder is ready, so a request that Slurm refuses costs no dataset.
  mkdirSync(logDir, { recursive: true });
  const sent: string[] = [];
  try {
    const dying = [...ending, ...merges].map(taskIdOf);
    if (array) sent.push(sendHeld(array, afterAny(dying, array.options), onWarning));
    sent.push(sendHeld(merge, afterAny([...sent, ...idsOf(tasks), ...dying], merge.options), onWarning));
    // An earlier merge job does not wait for the new tasks.
    cancel(idsOf(merges));
    cancel(doomed.map(taskIdOf));
    warnOfStalls(doomed, "would never have started, and is replaced", onWarning);
    await prepareFolder(store, plan, { ...state, unbuilt, built }, options);
    release(sent);
  } catch (error) {
    cancel(sent);
    throw error;
  }
  const jobs = { array_job: array && (sent[0] ?? null), merge_job: sent.at(-1) ?? null };
  return {
    ...result,
    ...jobs,
    status: "submitted",
    stalled_jobs: reportStalled([...tasks, ...justSent(prefix, sent)]),
  };
}

/** Sends `run` to Slurm: a job array for the parts that are missing or stale, and a merge job that follows it. */
export async function submit(options: SubmitOptions): Promise<Submission> {
  checkCount("--parts", options.parts ?? 0);
  checkCount("--max-running", options.maxRunning);
  if (options.parts > MAX_PARTS) {
    throw new UsageError(`--parts is ${options.parts}, but a Slurm array holds ${MAX_PARTS} tasks at most`);
  }
  const config = await loadConfig("run", options);
  refuseStreams(config);
  settleModel(config);
  const dir = outputDirOf(config);
  const place = { dir, logDir: logDirOf(dir, options.logDir), taskOptions: taskOptions(options) };
  if (!options.dryRun) requireSlurm();
  return withPlan(config, options, (plan) => submitPlan(config, plan, place, options));
}
