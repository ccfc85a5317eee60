import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { ArtifexError } from "../core/errors.js";
import type { Source } from "../inputs/source.js";
import type { Chunk } from "./chunk.js";
import type { Spooled, SpoolRequest } from "./spool.js";
import { type Executor, type Job, SourceFault, type Task } from "./task.js";
import { WorkerFault, type WorkerPool } from "./worker-pool.js";

/** Runs a job's tasks in workers. */
export class PoolExecutor implements Executor {
  readonly capacity: number;
  /** Workers start before the job is planned, so it goes with every task, in shared memory, and is read once. */
  private readonly job: Uint8Array;

  constructor(
    private readonly pool: WorkerPool,
    job: Job,
  ) {
    this.capacity = 2 * pool.workers;
    const text = Buffer.from(JSON.stringify(job));
    this.job = new Uint8Array(new SharedArrayBuffer(text.length));
    this.job.set(text);
  }

  async run(task: Task, deliver: (chunk: Chunk) => void): Promise<void> {
    const { port1: inbox, port2: port } = new MessageChannel();
    inbox.on("message", deliver);
    try {
      const failure = await this.pool.call<string | null>("runTask", { job: this.job, task, port }, [port]);
      for (let late = receiveMessageOnPort(inbox); late; late = receiveMessageOnPort(inbox)) deliver(late.message);
      if (failure !== null) throw new ArtifexError(failure);
    } catch (error) {
      if (!(error instanceof WorkerFault)) throw error;
      throw new SourceFault(task.sources[error.position] as Source, error.message, { cause: error.cause });
    } finally {
      inbox.close();
    }
  }

  spool(request: SpoolRequest): Promise<Spooled | null> {
    return this.pool.call<Spooled | null>("spoolRecording", request).catch(() => null);
  }

  async close(): Promise<void> {
    this.pool.stop();
  }
}
