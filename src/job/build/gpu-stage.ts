import type { Config } from "../../config/config.js";
import { type Clip, channelsOf, withChannels } from "../../core/clip.js";
import { InputError } from "../../core/errors.js";
import { ClipEncoder } from "../../dataset/encoder.js";
import { Scratch } from "../../kernels/heap.js";
import {
  type Chunk,
  ChunkCursor,
  type ChunkEvent,
  ChunkWriter,
  type ClipEvent,
  releaseChunk,
  type SourceEvent,
} from "../../runtime/chunk.js";
import type { Backend } from "../../stages/features/backend.js";
import { FeatureExtractor, type FeatureRequest } from "../../stages/features/extractor.js";
import type { FeaturesConfig } from "../../stages/features/schema.js";
import { runStages, type Stage } from "../../stages/stage.js";
import { finishingStages } from "../../stages/stages.js";

/** Bounds the results held at once, where a front end writes far more than it reads. */
const BATCH_VALUES = 2 ** 24;

interface Item {
  event: ChunkEvent;
  /** With its samples still in the worker's memory. */
  clip: Clip | null;
  /** The values that its samples and results take. */
  room: number;
}

type Consume = (chunk: Chunk) => Promise<void>;

/** A batch that the device has been given. */
interface Submitted {
  items: readonly Item[];
  requests: FeatureRequest[][];
  computed: Promise<void>;
  consume: Consume;
}

function clipOf({ info: { id, ...row }, tracks = [] }: ClipEvent, bytes: Uint8Array): Clip {
  const all = new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  const channels = channelsOf(tracks).map((_, index) => all.subarray(index * row.samples, (index + 1) * row.samples));
  return { id: { source: id }, row, tracks: withChannels(tracks, channels), unpadded: null };
}

/**
 * Computes the features of the workers' waveforms on a device, in the main thread, while the workers go on decoding.
 * The device works on one batch while the one before is encoded and written.
 */
export class GpuStage {
  private readonly extractor: FeatureExtractor;
  private readonly stages: Stage[];
  private readonly encoder: ClipEncoder;
  private readonly out: ChunkWriter;
  private readonly storages: [Scratch, Scratch] = [new Scratch(), new Scratch()];
  private submitted: Submitted | undefined;

  constructor(
    private readonly backend: Backend,
    config: Config,
  ) {
    this.extractor = new FeatureExtractor(config.features as FeaturesConfig, config.audio.sample_rate);
    this.stages = finishingStages(config);
    this.encoder = new ClipEncoder(config);
    this.out = new ChunkWriter(this.encoder.streamCount);
  }

  /** The chunk is free again afterwards, but its last results reach `consume` only in the next call, or in `flush`. */
  async process(waveforms: Chunk, consume: Consume): Promise<void> {
    const cursor = new ChunkCursor(waveforms);
    let batch: Item[] = [];
    let values = 0;
    for (const event of waveforms.events) {
      const clip = event.kind === "clip" ? clipOf(event, cursor.take(event)[0] as Uint8Array) : null;
      const room = clip ? clip.row.samples * channelsOf(clip.tracks).length + this.extractor.roomFor(clip) : 0;
      batch.push({ event, clip, room });
      values += room;
      if (values < BATCH_VALUES && event !== waveforms.events.at(-1)) continue;
      const requests = this.prepare(batch, this.storages[0].floats(values));
      this.storages.reverse();
      const previous = this.submitted;
      await previous?.computed;
      this.submitted = { items: batch, requests, computed: this.backend.compute(requests.flat()), consume };
      // A failure is met when the batch's turn comes.
      this.submitted.computed.catch(() => {});
      if (previous) await this.deliver(previous);
      [batch, values] = [[], 0];
    }
  }

  async flush(): Promise<void> {
    const last = this.submitted;
    this.submitted = undefined;
    if (last) await this.deliver(last);
  }

  async close(): Promise<void> {
    // The device may still be writing to the storage.
    await this.submitted?.computed.catch(() => {});
    this.out.close();
    for (const storage of this.storages) storage.release();
  }

  /** Kernels reach only this thread's memory, and the waveform may be one of the types, so the samples are copied. */
  private requestsFor(clip: Clip, storage: Float32Array): FeatureRequest[] {
    const { samples } = clip.row;
    const channels = channelsOf(clip.tracks).map((channel, index) => {
      storage.set(channel, index * samples);
      return storage.subarray(index * samples, (index + 1) * samples);
    });
    clip.tracks = withChannels(clip.tracks, channels);
    return this.extractor.requestsFor(clip, storage.subarray(channels.length * samples));
  }

  private prepare(batch: readonly Item[], storage: Float32Array): FeatureRequest[][] {
    let used = 0;
    return batch.map((item) => {
      used += item.room;
      try {
        return item.clip ? this.requestsFor(item.clip, storage.subarray(used - item.room, used)) : [];
      } catch (error) {
        [item.event, item.clip] = [skipFor(item.event, error), null];
        return [];
      }
    });
  }

  private async deliver({ items, requests, computed, consume }: Submitted): Promise<void> {
    const { out } = this;
    await computed;
    for (const [index, { event, clip }] of items.entries()) {
      const add = (next: SourceEvent): void => out.add(event.source, next);
      if (!clip) add(event);
      else {
        const featured = this.extractor.withFeatures(clip, requests[index] as FeatureRequest[]);
        await runStages(this.stages, featured, add, async (last) => add(await this.encoder.take(last, out))).catch(
          (error: unknown) => add(skipFor(event, error)),
        );
      }
    }
    await out.send((chunk) => consume(chunk).finally(() => releaseChunk(chunk)), false);
  }
}

function skipFor({ source }: ChunkEvent, error: unknown): ChunkEvent {
  if (error instanceof InputError) return { source, kind: "skip", reason: error.message };
  throw error;
}
