// The main thread's side of a shard that one worker writes: see own-shard.ts for the worker's.

import { mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Config } from "../../config/config.js";
import type { Notice, ShardContent } from "../../dataset/record.js";
import { totalWeight } from "../../runtime/divide.js";
import type { WholeRunner } from "../../runtime/run-sources.js";
import type { PlannedShard } from "../plan/plan.js";
import { FolderSync } from "./folder-sync.js";
import type { ShardNews } from "./own-shard.js";

/** The attempt that a shard is part of. */
export interface Attempt {
  hasEnded(): boolean;
  end(error: unknown): void;
  onNotice(notice: Notice): void;
  /** `weight` is in the units of `totalWeight`. */
  advance(weight: number, clips: number, samples: number): void;
  publish(shard: PlannedShard, content: Promise<ShardContent>, dir: string): Promise<void>;
}

export function wholeShardRunner(config: Config, tempDir: string, attempt: Attempt): WholeRunner<PlannedShard> {
  return async (shard, send) => {
    // A worker that was told to stop may write on for a moment, so no two attempts share a file.
    const dir = mkdtempSync(join(tempDir, "shard-"));
    const weightOfSource = totalWeight([shard], config) / shard.sources.length;
    const syncs = new FolderSync(dir);
    let last: ShardNews | undefined;
    const listen = (news: ShardNews): void => {
      if (attempt.hasEnded()) return;
      try {
        if (news.writeFailure) throw Object.assign(new Error(), news.writeFailure);
        for (const notice of news.notices) attempt.onNotice(notice);
        attempt.advance(weightOfSource * (news.sources - (last?.sources ?? 0)), news.clips, news.samples);
        last = news;
        syncs.poke();
      } catch (error) {
        attempt.end(error);
      }
    };
    try {
      await send({ name: shard.name, dir }, listen);
      const content = last?.content;
      if (!content || attempt.hasEnded()) return;
      const synced = syncs.finish().then(() => content);
      await attempt.publish(shard, synced, dir);
    } finally {
      await syncs.close();
    }
    // If this fails, the folder goes with the job's own.
    await rm(dir, { recursive: true }).catch(() => {});
  };
}
