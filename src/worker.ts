// The entry point of a worker thread.

import type { MessagePort } from "node:worker_threads";
import { ArtifexError } from "./core/errors.js";
import { factsOfFile } from "./dataset/files.js";
import { buildOwnShard } from "./job/build/own-shard.js";
import { shardPipeline, waveformPipeline } from "./runtime/pipeline.js";
import { spoolRecording } from "./runtime/spool.js";
import type { Job, Task } from "./runtime/task.js";
import { type Pipeline, TaskRunner } from "./runtime/task-runner.js";
import { WorkerStatus } from "./runtime/watchdog.js";

/** What a job can make of its sources. */
const PIPELINES: Record<string, (job: Job) => Promise<Pipeline>> = {
  shards: shardPipeline,
  waveforms: waveformPipeline,
  inspect: async (job) => (await import("./inspect/scan/pipeline.js")).inspectPipeline(job),
  rehearsal: async (job) => (await import("./inspect/scan/rehearsal-pipeline.js")).rehearsalPipeline(job),
};

let started: Promise<[Job, TaskRunner]> | undefined;

async function start(text: Uint8Array): Promise<[Job, TaskRunner]> {
  const job = JSON.parse(Buffer.from(text).toString()) as Job;
  return [job, new TaskRunner(await (PIPELINES[job.pipeline] as (typeof PIPELINES)[string])(job))];
}

/** Returns the message of a failure that ends the job. Anything thrown is taken for a crash. */
async function runTask(
  { job: text, task, port }: { job: Uint8Array; task: Task; port: MessagePort },
  status: WorkerStatus,
): Promise<string | null> {
  try {
    started ??= start(text);
    const [job, runner] = await started;
    const post = (message: unknown): void => port.postMessage(message);
    if (task.shard) await buildOwnShard(job, task, (deliver) => runner.run(task, deliver, status), post);
    else await runner.run(task, post, status);
    return null;
  } catch (error) {
    if (error instanceof ArtifexError) return error.message;
    throw error;
  }
}

/** What `WorkerPool.call` can ask for. */
const CALLS: Record<string, (request: never, status: WorkerStatus) => unknown> = {
  greet: () => {},
  runTask,
  spoolRecording,
  factsOfFile,
  loadViews: async (request, status) => (await import("./inspect/samples/load.js")).loadViews(request, status),
};

export function run({ name, request, status }: { name: string; request: never; status?: Int32Array }): unknown {
  return CALLS[name]?.(request, new WorkerStatus(status));
}
