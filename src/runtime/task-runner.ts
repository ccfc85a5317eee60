// One source after another through a pipeline, in whichever thread this runs.
import { AttemptError, InputError } from "../core/errors.js";
import type { Source } from "../inputs/source.js";
import type { DecoderWatch } from "../stages/signals/stream-signal.js";
import type { Remarker } from "../stages/stage.js";
import { type Chunk, ChunkWriter, type SourceEvent } from "./chunk.js";
import { changedSinceListed } from "./open-source.js";
import { ReadAhead } from "./read-ahead.js";
import type { Task } from "./task.js";
import type { WorkerStatus } from "./watchdog.js";

/** What a pipeline has at hand while it reads one source. */
export interface SourceContext {
  task: Task;
  watch: DecoderWatch;
  remark: Remarker;
  /** Adds an event, whose bytes `write` puts into the chunk. */
  emit(write: (out: ChunkWriter) => SourceEvent | Promise<SourceEvent>): Promise<void>;
}

/** Makes events of sources. An `InputError` from it skips the source. */
export interface Pipeline {
  /** How many streams of bytes its chunks have. */
  readonly streamCount: number;
  run(source: Source, context: SourceContext): Promise<void>;
  close(): void;
}

export class TaskRunner {
  private readonly out: ChunkWriter;

  constructor(private readonly pipeline: Pipeline) {
    this.out = new ChunkWriter(pipeline.streamCount);
  }

  async run(task: Task, deliver: (chunk: Chunk) => void, status: WorkerStatus): Promise<void> {
    const { out } = this;
    let index = 0;
    const context: SourceContext = {
      task,
      watch: status,
      remark: (remark) => out.add(index, remark),
      emit: async (write) => {
        if (out.isFull) await out.send(deliver, false);
        out.add(index, await write(out));
      },
    };
    const ahead = new ReadAhead(task.sources);
    for (const [position, source] of task.sources.entries()) {
      await ahead.reach(position);
      status.position = position;
      index = task.firstIndex + position;
      try {
        const fault = task.faults.get(source.id);
        if (fault) throw new AttemptError(fault);
        await this.pipeline.run(source, context);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const failure = changedSinceListed(source) ?? error;
        out.add(index, {
          kind: "skip",
          reason: failure.message,
          passing: failure instanceof AttemptError || undefined,
        });
      }
    }
    ahead.close();
    status.position = -1;
    await out.send(deliver, true);
  }

  close(): void {
    this.pipeline.close();
    this.out.close();
  }
}
