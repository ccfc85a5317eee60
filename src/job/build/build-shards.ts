import type { Notice, ShardContent } from "../../dataset/record.js";
import { clipsAndSamples } from "../../runtime/chunk.js";
import { totalWeight } from "../../runtime/divide.js";
import type { Executors } from "../../runtime/executors.js";
import { type Consumer, runSources } from "../../runtime/run-sources.js";
import type { Job } from "../../runtime/task.js";
import type { Backend } from "../../stages/features/backend.js";
import type { Plan, PlannedShard } from "../plan/plan.js";
import { startChecksums } from "./checksums.js";
import { foreseeClips } from "./foresee.js";
import { GpuStage } from "./gpu-stage.js";
import { ShardBuilder } from "./shard-builder.js";
import { wholeShardRunner } from "./whole-shard.js";

export interface BuildContext {
  plan: Plan;
  tempDir: string;
  executors: Executors;
  gpu: Backend | null;
  signal: AbortSignal | undefined;
  /** The shard's files lie in `dir`. */
  publish(shard: PlannedShard, content: ShardContent, dir: string): Promise<void>;
  onNotice(notice: Notice): void;
  /** `weightLeft` is in the units of `totalWeight`. */
  onAdvance(weightLeft: number, clips: number, samples: number): void;
}

const MAX_SHARDS_PUBLISHING = 4;

/** Writes chunks into shards until they are done or something fails. Each shard that is published leaves `unbuilt`. */
function shardWriter(unbuilt: Set<PlannedShard>, job: Job, context: BuildContext): Consumer<PlannedShard> {
  const { plan, tempDir, gpu } = context;
  const { config } = plan;
  return async (start, fail) => {
    const { measureFile, inThisThread, close: closeChecksums } = startChecksums(context.executors.workers);
    const gpuStage = gpu && new GpuStage(gpu, config);
    const publishing = new Set<Promise<void>>();
    const shared: Promise<void>[] = [];
    let weightLeft = totalWeight([...unbuilt], config);
    let open: ShardBuilder | undefined;
    let hasEnded = false;

    const openShard = async (shard: PlannedShard): Promise<ShardBuilder> => {
      const foreseen = inThisThread ? await foreseeClips(shard, config) : null;
      return ShardBuilder.open(job, shard, { tempDir, foreseen, measureFile }, context.onNotice);
    };
    const publish = (shard: PlannedShard, content: Promise<ShardContent>, dir: string): Promise<void> => {
      const published = content.then(async (finished) => {
        await context.publish(shard, finished, dir);
        unbuilt.delete(shard);
      });
      publishing.add(published);
      published.catch(fail).finally(() => publishing.delete(published));
      return published;
    };
    const advance = (weight: number, clips: number, samples: number): void => {
      weightLeft -= weight;
      context.onAdvance(weightLeft, clips, samples);
    };
    const runWhole = wholeShardRunner(config, tempDir, {
      hasEnded: () => hasEnded,
      end(error) {
        hasEnded = true;
        fail(error);
      },
      onNotice: context.onNotice,
      advance,
      publish,
    });

    try {
      for await (const [{ group: shard, weight, endsGroup }, chunk] of start(gpu ? undefined : runWhole)) {
        open ??= await openShard(shard);
        const builder = open;
        await (gpuStage ? gpuStage.process(chunk, (computed) => builder.add(computed)) : builder.add(chunk));
        advance(chunk.endsTask ? weight : 0, ...clipsAndSamples(chunk));
        if (!chunk.endsTask || !endsGroup) continue;
        await gpuStage?.flush();
        builder.endSources();
        open = undefined;
        const published = publish(
          shard,
          builder.finish().finally(() => builder.close()),
          tempDir,
        );
        if (shared.push(published) > MAX_SHARDS_PUBLISHING) await shared.shift();
      }
      await Promise.all(shared);
    } finally {
      hasEnded = true;
      await Promise.allSettled([...publishing, open?.close()]);
      await closeChecksums();
      await gpuStage?.close();
    }
  };
}

export function buildShards(shards: readonly PlannedShard[], context: BuildContext): Promise<void> {
  const { plan, gpu } = context;
  const job = {
    pipeline: gpu ? "waveforms" : "shards",
    config: plan.config,
    assets: plan.assets,
    rowTypes: plan.rowTypes,
  };
  const unbuilt = new Set(shards);
  return runSources(unbuilt, { ...context, job }, shardWriter(unbuilt, job, context));
}
