// The entry point of a worker thread. Each export is a kind of task for the pool.
import type { MessagePort } from "node:worker_threads";
import { workerData } from "node:worker_threads";
import { ArtifexError } from "../errors.js";
import { spoolRecording } from "./spool.js";
import { type Job, Pulse, type Spooled, type SpoolRequest, type Task } from "./task.js";
import { TaskRunner } from "./task-runner.js";

export { factsOfFile as measureFile } from "../dataset/files.js";

const job = workerData as Job;
let runner: TaskRunner | undefined;

/** Returns the message of a failure that ends the job. Anything thrown is taken for a crash. */
export async function runTask({
  task,
  port,
  pulse,
}: {
  task: Task;
  port: MessagePort;
  pulse: Int32Array;
}): Promise<string | null> {
  runner ??= new TaskRunner(job);
  try {
    await runner.run(task, (chunk) => port.postMessage(chunk), new Pulse(pulse));
    return null;
  } catch (error) {
    if (error instanceof ArtifexError) return error.message;
    throw error;
  }
}

export function spool({ request, pulse }: { request: SpoolRequest; pulse: Int32Array }): Promise<Spooled | null> {
  return spoolRecording(request, job.config.audio.channel, new Pulse(pulse));
}
