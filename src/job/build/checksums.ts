// Checksums never queue for the workers of the job: those may all be waiting for the writer, which waits for this.

import { statSync } from "node:fs";
import { factsOfFile } from "../../dataset/files.js";
import type { FileFacts } from "../../dataset/format.js";
import { WORKERS_FOR_A_THREAD } from "../../runtime/whole-groups.js";
import type { WorkerPool } from "../../runtime/worker-pool.js";

const SMALL_FILE_BYTES = 2 ** 24;

export interface Checksums {
  inThisThread: boolean;
  measureFile(path: string): Promise<FileFacts>;
  close(): Promise<void>;
}

export function startChecksums(workers: number): Checksums {
  if (workers <= WORKERS_FOR_A_THREAD) return { inThisThread: true, measureFile: factsOfFile, close: async () => {} };
  let pool: Promise<WorkerPool> | undefined;
  const measureFile = async (path: string): Promise<FileFacts> => {
    // A thread takes longer to start than a small file takes to hash.
    if (statSync(path).size < SMALL_FILE_BYTES) return factsOfFile(path);
    pool ??= startPool(Math.ceil(workers / WORKERS_FOR_A_THREAD));
    return (await pool).call("factsOfFile", path);
  };
  return { inThisThread: false, measureFile, close: async () => (await pool)?.stop() };
}

async function startPool(threads: number): Promise<WorkerPool> {
  return new (await import("../../runtime/worker-pool.js")).WorkerPool(threads);
}
