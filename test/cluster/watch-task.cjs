// Loaded into Slurm's tasks through NODE_OPTIONS. It logs each worker thread, and holds one task until it is cancelled.
const { isMainThread } = require("node:worker_threads");

const { SLURM_ARRAY_TASK_ID: index, STALLED_TASK: stalled } = process.env;
if (isMainThread && index !== undefined) {
  process.on("worker", () => console.error("started a worker"));
  if (index === stalled) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}
