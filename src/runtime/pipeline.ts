// A source's whole way: open it, cut it into clips, take each through the stages, and hand it to a sink.

import type { Config } from "../config/config.js";
import { type Clip, channelsOf, infoOf, withChannels } from "../core/clip.js";
import { ClipEncoder } from "../dataset/encoder.js";
import { copy } from "../dsp/vector.js";
import type { Source } from "../inputs/source.js";
import { cutClips } from "../stages/cut/cut.js";
import { cutSource } from "../stages/cut/cut-source.js";
import { SilenceError } from "../stages/cut/survey.js";
import { type Remarker, runStages, type Stage } from "../stages/stage.js";
import { featureStages, waveformStages } from "../stages/stages.js";
import type { ChunkWriter, SourceEvent } from "./chunk.js";
import { changedSinceListed, type OpenedSource, openSource } from "./open-source.js";
import type { Job } from "./task.js";
import type { Pipeline, SourceContext } from "./task-runner.js";

/** The end of a clip's way, where it becomes an event and its bytes. */
export interface Sink {
  readonly streamCount: number;
  take(clip: Clip, out: ChunkWriter): SourceEvent | Promise<SourceEvent>;
}

async function* clipsOf(
  opened: OpenedSource,
  source: Source,
  config: Config,
  context: SourceContext,
): AsyncGenerator<Clip> {
  const { task, remark } = context;
  try {
    if (opened.prepared) yield opened.prepared;
    else {
      const clips =
        source.kind === "synth"
          ? cutClips(opened, config.audio, remark)
          : await cutSource(opened, config, remark, task.pieces);
      for await (const clip of clips) {
        if (opened.lostSound()) clip.row.partial = true;
        yield clip;
      }
    }
    await opened.checkLengths?.();
    const warnings = opened.warnings();
    const change = warnings.length > 0 ? changedSinceListed(source) : null;
    if (change) throw change;
    for (const warning of warnings) remark({ kind: "warning", warning });
  } finally {
    opened.close();
  }
}

function namingChannel(channel: number, remark: Remarker): Remarker {
  return (said) => remark(said.kind === "left_out" ? { ...said, reason: `channel ${channel}: ${said.reason}` } : said);
}

export function clipPipeline(config: Config, stages: readonly Stage[], sink: Sink): Pipeline {
  return {
    streamCount: sink.streamCount,
    async run(source, context) {
      const toSink = (clip: Clip): Promise<void> => context.emit((out) => sink.take(clip, out));
      const { task, watch } = context;
      for (let index = 0, count = 1, silent = 0; index < count; index++) {
        const channel = config.audio.channel === "each" ? index : undefined;
        const opened = await openSource(source, config, { split: task.split, spooled: task.spooled, watch, channel });
        count = opened.channelCount ?? 1;
        const remark = count > 1 ? namingChannel(index, context.remark) : context.remark;
        try {
          for await (const clip of clipsOf(opened, source, config, { ...context, remark })) {
            if (opened.channel !== undefined) clip.row.channel = opened.channel;
            await runStages(stages, clip, remark, toSink);
          }
        } catch (error) {
          // A dead channel must not take the others with it.
          if (!(error instanceof SilenceError) || ++silent === count) throw error;
          remark({ kind: "left_out", reason: error.message });
        }
      }
    },
    close() {
      for (const stage of stages) stage.close?.();
    },
  };
}

/** Every stage, and then the bytes that a shard stores. */
export async function shardPipeline({ config, assets }: Job): Promise<Pipeline> {
  const stages = [...(await waveformStages(config, assets)), ...featureStages(config)];
  return clipPipeline(config, stages, new ClipEncoder(config));
}

/** A GPU computes the features, so the workers send each clip's channels, one after another. */
export async function waveformPipeline({ config, assets }: Job): Promise<Pipeline> {
  return clipPipeline(config, await waveformStages(config, assets), {
    streamCount: 1,
    take(clip, out) {
      const channels = channelsOf(clip.tracks);
      const room = out.room(0, 4 * clip.row.samples * channels.length);
      for (const [index, channel] of channels.entries()) copy(room.subarray(index * channel.byteLength), channel);
      const tracks = withChannels<null>(
        clip.tracks,
        channels.map(() => null),
      );
      return { kind: "clip", info: infoOf(clip), sizes: [room.length], clippedSamples: 0, tracks };
    },
  });
}
