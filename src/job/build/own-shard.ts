// A worker that has a whole shard writes and hashes it itself, while its clips are still in cache.

import { codeOf, messageOf } from "../../core/errors.js";
import { factsOfFile } from "../../dataset/files.js";
import type { Notice, ShardContent } from "../../dataset/record.js";
import { type Chunk, clipsAndSamples, releaseChunk } from "../../runtime/chunk.js";
import type { Job, Task } from "../../runtime/task.js";
import { nowMs } from "../summary.js";
import { foreseeClips } from "./foresee.js";
import { ShardBuilder } from "./shard-builder.js";

/** What such a worker tells the main thread, now and then and at the end. */
export interface ShardNews {
  notices: Notice[];
  /** The sources that have been begun, and what was made since the last news. */
  sources: number;
  clips: number;
  samples: number;
  content?: ShardContent;
  writeFailure?: { message: string; code: string; syscall: unknown };
}

const NEWS_EVERY_MS = 100;

/** Tells a fault of the output's disk from one of the input's. */
class WriteFailure extends Error {}

function blameOutput(cause: unknown): never {
  throw codeOf(cause) === undefined ? cause : new WriteFailure(messageOf(cause), { cause });
}

export async function buildOwnShard(
  job: Job,
  task: Task,
  run: (deliver: (chunk: Chunk) => Promise<void>) => Promise<void>,
  tell: (news: ShardNews) => void,
): Promise<void> {
  const { name, dir } = task.shard as NonNullable<Task["shard"]>;
  let news: ShardNews = { notices: [], sources: 0, clips: 0, samples: 0 };
  let toldAt = nowMs();
  const place = {
    tempDir: dir,
    foreseen: await foreseeClips(task, job.config),
    measureFile: factsOfFile,
    syncedElsewhere: true,
  };
  const builder = await ShardBuilder.open(job, { name, sources: task.sources }, place, (notice) =>
    news.notices.push(notice),
  );
  try {
    await run(async (chunk) => {
      await builder
        .add(chunk)
        .catch(blameOutput)
        .finally(() => releaseChunk(chunk));
      const [clips, samples] = clipsAndSamples(chunk);
      news.clips += clips;
      news.samples += samples;
      if (nowMs() - toldAt < NEWS_EVERY_MS) return;
      tell({ ...news, sources: chunk.events.at(-1)?.source ?? task.sources.length });
      [news, toldAt] = [{ notices: [], sources: 0, clips: 0, samples: 0 }, nowMs()];
    });
    builder.endSources();
    tell({ ...news, sources: task.sources.length, content: await builder.finish().catch(blameOutput) });
  } catch (error) {
    if (!(error instanceof WriteFailure)) throw error;
    const { message, code = "", syscall } = error.cause as NodeJS.ErrnoException;
    tell({ ...news, writeFailure: { message, code, syscall } });
  } finally {
    await builder.close();
  }
}
