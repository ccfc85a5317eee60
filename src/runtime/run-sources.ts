// Runs groups of sources through a pipeline on every core, and hands on what comes out in the sources' own order.

import { ArtifexError } from "../core/errors.js";
import type { Chunk } from "./chunk.js";
import { type Batch, divide, type SourceGroup } from "./divide.js";
import type { Executors } from "./executors.js";
import { spooledChoice } from "./open-recording.js";
import { Sequencer, type Starter } from "./sequencer.js";
import { Spools } from "./spool.js";
import { type Executor, type Job, SourceFault, type Task } from "./task.js";
import { wholeGroups } from "./whole-groups.js";

export interface RunContext {
  job: Job;
  executors: Executors;
  tempDir: string;
  signal: AbortSignal | undefined;
}

/** Has one worker write a whole group. `send` starts its task, and passes on what that worker says. */
export type WholeRunner<Group> = (
  group: Group,
  send: (shard: Task["shard"], listen: (message: never) => void) => Promise<void>,
) => Promise<void>;

/**
 * Reads the chunks that `start` gives, and removes from `unfinished` each group that it is done with. `fail` ends the
 * chunks early. With a `WholeRunner`, only the groups that are shared among workers come as chunks.
 */
export type Consumer<Group> = (
  start: (runWhole?: WholeRunner<Group>) => AsyncIterable<[Batch<Group>, Chunk]>,
  fail: (error: unknown) => void,
) => Promise<void>;

/** This many crashes with no group finished in between point at the machine or at us, not at the files. */
const MAX_FAULTS_IN_A_ROW = 20;

async function* tasksOf<Group extends SourceGroup>(
  groups: readonly Group[],
  { job, executors, tempDir }: RunContext,
  executor: Executor,
  faults: Map<string, string>,
  runWhole: WholeRunner<Group> | undefined,
): AsyncGenerator<[Batch<Group> | null, Starter]> {
  // A crash loses every group that is under way, so after one they are built one at a time.
  const takesWhole = runWhole && executor.capacity > 1 && faults.size === 0;
  const whole = new Set(takesWhole ? wholeGroups(groups, job.config, executors.workers) : []);
  const shared = groups.filter((group) => !whole.has(group));
  const inOrder = [...whole, ...shared].flatMap(({ sources }) => sources);
  const spools = new Spools(inOrder, spooledChoice(job.config.audio), executor, tempDir);
  for (const group of whole) {
    const { sources, split } = group;
    const task = { sources, firstIndex: 0, split, spooled: await spools.readyFor(sources), faults };
    const start = async (): Promise<void> => {
      await runWhole?.(group, (shard, listen) => executor.run({ ...task, shard }, listen as (chunk: Chunk) => void));
      await spools.doneWith(sources);
    };
    yield [null, start];
  }
  for await (const batch of divide(shared, job.config, executors.workers)) {
    const { sources, firstIndex, pieces, group } = batch;
    const task = { sources, firstIndex, pieces, split: group.split, spooled: await spools.readyFor(sources), faults };
    const start: Starter = async (deliver) => {
      await executor.run(task, deliver);
      if (batch.endsSources) await spools.doneWith(sources);
    };
    yield [batch, start];
  }
}

async function attempt<Group extends SourceGroup>(
  groups: readonly Group[],
  context: RunContext,
  faults: Map<string, string>,
  consume: Consumer<Group>,
): Promise<void> {
  const { job, tempDir, signal } = context;
  const executor = await context.executors.start(
    job,
    groups.flatMap(({ sources }) => sources),
  );
  const sequencer = new Sequencer<Batch<Group>>(executor.capacity, tempDir);
  const abort = (): void => sequencer.fail(signal?.reason);
  signal?.addEventListener("abort", abort);
  try {
    signal?.throwIfAborted();
    await consume(
      (runWhole) => sequencer.chunks(tasksOf(groups, context, executor, faults, runWhole)),
      (error) => sequencer.fail(error),
    );
  } finally {
    signal?.removeEventListener("abort", abort);
    await executor.close();
  }
}

/** When a source brings a worker down, the unfinished groups start again with new workers, and skip it. */
export async function runSources<Group extends SourceGroup>(
  unfinished: ReadonlySet<Group>,
  context: RunContext,
  consume: Consumer<Group>,
): Promise<void> {
  const faults = new Map<string, string>();
  for (let faultsInARow = 0; unfinished.size > 0; ) {
    const before = unfinished.size;
    try {
      await attempt([...unfinished], context, faults, consume);
    } catch (error) {
      if (!(error instanceof SourceFault)) throw error;
      faults.set(error.source.id, error.message);
      faultsInARow = unfinished.size < before ? 1 : faultsInARow + 1;
      if (faultsInARow >= MAX_FAULTS_IN_A_ROW) {
        const last = `${error.source.source}: ${error.message}`;
        throw new ArtifexError(`${faultsInARow} inputs in one shard stopped a worker. The last was ${last}`, {
          cause: error.cause,
        });
      }
    }
  }
}
