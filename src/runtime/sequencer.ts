import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Chunk, releaseChunk } from "./chunk.js";

/** How far workers may run ahead of the oldest unfinished task, in tasks for each one under way. */
const LEAD = 16;

interface Held {
  chunk: Chunk;
  /** Where its bytes are, once they have been moved out of the worker's memory. */
  spill?: { path: string; sizes: number[] };
}

/** Starts a task, which delivers its chunks in order. */
export type Starter = (deliver: (chunk: Chunk) => void) => Promise<void>;

/**
 * Runs tasks side by side, and hands on their chunks in the order of the tasks. A worker that has run out of room
 * behind a long task gets it back by having its chunks moved to disk, but only while nothing else is being written.
 */
export class Sequencer<Label> {
  private readonly queue: { label: Label; held: Held[] }[] = [];
  private running = 0;
  private allStarted = false;
  private stopped = false;
  private failure: { error: unknown } | undefined;
  private readonly waiting: (() => void)[] = [];
  private spills = 0;

  constructor(
    private readonly capacity: number,
    private readonly tempDir: string,
  ) {}

  fail(error: unknown): void {
    this.failure ??= { error };
    this.wake();
  }

  /** A chunk is valid until the next is asked for. A task without a label delivers none, and keeps none waiting. */
  async *chunks(tasks: AsyncIterable<[Label | null, Starter]>): AsyncGenerator<[Label, Chunk]> {
    this.startAll(tasks).catch((error: unknown) => this.fail(error));
    try {
      while (!this.allStarted || this.queue.length + this.running > 0) {
        if (this.failure) throw this.failure.error;
        const [head] = this.queue;
        const next = head?.held[0];
        if (!head || !next) {
          await this.spillOrWait();
          continue;
        }
        yield [head.label, await restored(next)];
        head.held.shift();
        if (!next.spill) releaseChunk(next.chunk);
        if (next.chunk.endsTask) this.queue.shift();
        this.wake();
      }
      if (this.failure) throw this.failure.error;
    } finally {
      this.stopped = true;
      for (const { chunk } of this.inMemory()) releaseChunk(chunk);
      this.wake();
    }
  }

  private async startAll(tasks: AsyncIterable<[Label | null, Starter]>): Promise<void> {
    for await (const [label, start] of tasks) {
      while (!this.stopped && (this.running >= this.capacity || this.queue.length >= LEAD * this.capacity))
        await this.change();
      if (this.stopped) return;
      const held: Held[] = [];
      if (label !== null) this.queue.push({ label, held });
      this.running++;
      start((chunk) => {
        if (this.stopped) releaseChunk(chunk);
        else held.push({ chunk });
        this.wake();
      }).then(
        () => {
          this.running--;
          this.wake();
        },
        (error: unknown) => this.fail(error),
      );
    }
    this.allStarted = true;
    this.wake();
  }

  private inMemory(): Held[] {
    return this.queue.flatMap(({ held }) => held.filter(({ spill }) => !spill));
  }

  private async spillOrWait(): Promise<void> {
    const held = this.inMemory();
    if (!held.some(({ chunk }) => chunk.blocksWorker)) return this.change();
    for (const entry of held) {
      const path = join(this.tempDir, `spill-${this.spills++}`);
      await writeFile(path, entry.chunk.streams);
      entry.spill = { path, sizes: entry.chunk.streams.map(({ length }) => length) };
      releaseChunk(entry.chunk);
    }
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private wake(): void {
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}

async function restored({ chunk, spill }: Held): Promise<Chunk> {
  if (!spill) return chunk;
  let rest = await readFile(spill.path);
  await rm(spill.path);
  const streams = spill.sizes.map((size) => {
    // A copy starts at its own buffer's first byte, which views of wider values need.
    const stream = new Uint8Array(rest.subarray(0, size));
    rest = rest.subarray(size);
    return stream;
  });
  return { ...chunk, streams };
}
