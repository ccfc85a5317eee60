// A recording that cannot seek, or lies compressed in a container, is decoded once, to a temporary WAV file, for all its segments.

import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { openAudio } from "../codecs/open.js";
import type { ChannelChoice, StreamWarning } from "../codecs/stream.js";
import { bytesOf, isPacked } from "../inputs/bytes-of.js";
import { type FileSource, recordingsOf, type Source, type Stored } from "../inputs/source.js";
import { Scratch } from "../kernels/heap.js";
import { kernels } from "../kernels/kernels.js";
import { type DecoderWatch, type StreamFacts, StreamSignal } from "../stages/signals/stream-signal.js";
import type { Executor } from "./task.js";

export interface Spooled {
  path: string;
  bytes: number;
  stream: StreamFacts;
  warnings: StreamWarning[];
}

export interface SpoolRequest extends Stored {
  channel: ChannelChoice;
  target: string;
  untilSeconds: number;
}

/** Each channel that rows name has a spool of its own. */
export function spoolKey({ path, channel }: Pick<FileSource, "path" | "channel">): string {
  return channel === undefined ? path : `${path}\0${channel}`;
}

const BLOCK_SAMPLES = 2 ** 18;
const block = new Scratch();
const interleaved = new Scratch();

/** The header of a float32 WAV whose sizes say "to the end of the file", as a pipe's do. */
function streamedWavHeader({ sampleRate, planes }: StreamSignal): Buffer {
  const header = Buffer.from(
    "RIFF\xff\xff\xff\xffWAVEfmt \x10\0\0\0\x03\0\x01\0rate....\x04\0\x20\0data\xff\xff\xff\xff",
    "latin1",
  );
  header.writeUInt32LE(sampleRate, 24);
  header.writeUInt16LE(planes, 22);
  header.writeUInt32LE(4 * planes * sampleRate, 28);
  header.writeUInt16LE(4 * planes, 32);
  return header;
}

async function decodeTo(signal: StreamSignal, { target, untilSeconds }: SpoolRequest): Promise<number> {
  const { planes } = signal;
  const wanted = Math.ceil(untilSeconds * signal.sampleRate) + 2;
  const descriptor = openSync(target, "w");
  let written = 0;
  try {
    writeFileSync(descriptor, streamedWavHeader(signal));
    for (let count = 1; count > 0 && written < wanted; written += count) {
      const frames = Math.min(Math.floor(BLOCK_SAMPLES / planes), wanted - written);
      const samples = block.floats(planes * frames);
      count = await signal.read(samples);
      const stored = planes > 1 ? interleaved.floats(samples.length) : samples;
      if (planes > 1) kernels().transpose(samples.byteOffset, planes, frames, stored.byteOffset);
      writeFileSync(descriptor, stored.subarray(0, planes * count));
    }
  } finally {
    closeSync(descriptor);
  }
  return 4 * planes * written;
}

/** Spooling only saves time. Where it fails, each segment reads the recording itself and reports what it finds. */
export async function spoolRecording(request: SpoolRequest, watch?: DecoderWatch): Promise<Spooled | null> {
  const { channel } = request;
  let signal: StreamSignal | undefined;
  try {
    const bytes = await bytesOf(request);
    const seekable = isPacked(request) ? null : await openAudio(bytes, channel, { seekableOnly: true });
    seekable?.close();
    if (seekable) return null;
    signal = await StreamSignal.open(() => openAudio(bytes, channel), watch);
    return {
      path: request.target,
      bytes: await decodeTo(signal, request),
      stream: signal.facts,
      warnings: signal.warnings(),
    };
  } catch {
    rmSync(request.target, { force: true });
    return null;
  } finally {
    signal?.close();
  }
}

/** Beyond this much on disk at once, which only a shuffle reaches, segments decode their recording themselves. */
const MAX_SPOOLED_BYTES = 16 * 2 ** 30;

interface Shared extends Stored {
  channel?: number;
  order: number;
  segmentsLeft: number;
  untilSeconds: number;
  spooled?: Promise<Spooled | null>;
}

function* segmentsIn(sources: Iterable<Source>): Generator<FileSource> {
  for (const source of sources)
    if (source.kind === "file" && source.offsetSeconds !== undefined) yield* recordingsOf(source);
}

/** Has each recording with several segments decoded once, a little before they are due, and deleted after them. */
export class Spools {
  private readonly byPath = new Map<string, Shared>();
  private readonly inOrder: Shared[] = [];
  private requested = 0;
  private bytes = 0;

  constructor(
    sources: Iterable<Source>,
    private readonly channel: ChannelChoice,
    private readonly executor: Executor,
    private readonly tempDir: string,
  ) {
    for (const source of segmentsIn(sources)) {
      const { path, member, channel, offsetSeconds = 0, durationSeconds = Infinity } = source;
      const shared = this.byPath.get(spoolKey(source)) ?? {
        path,
        member,
        channel,
        order: 0,
        segmentsLeft: 0,
        untilSeconds: 0,
      };
      shared.segmentsLeft++;
      shared.untilSeconds = Math.max(shared.untilSeconds, offsetSeconds + durationSeconds);
      this.byPath.set(spoolKey(source), shared);
    }
    for (const shared of this.byPath.values()) {
      if (shared.segmentsLeft === 1) this.byPath.delete(spoolKey(shared));
      else shared.order = this.inOrder.push(shared) - 1;
    }
  }

  async readyFor(sources: readonly Source[]): Promise<Map<string, Spooled>> {
    const ready = new Map<string, Spooled>();
    for (const shared of this.sharedBy(sources)) {
      this.requestUpTo(shared.order + this.executor.capacity);
      const spooled = await shared.spooled;
      if (spooled) ready.set(spoolKey(shared), spooled);
    }
    return ready;
  }

  async doneWith(sources: readonly Source[]): Promise<void> {
    for (const shared of this.sharedBy(sources)) {
      const spooled = --shared.segmentsLeft === 0 ? await shared.spooled : null;
      if (!spooled) continue;
      this.bytes -= spooled.bytes;
      await rm(spooled.path, { force: true });
    }
  }

  private sharedBy(sources: readonly Source[]): Shared[] {
    if (this.byPath.size === 0) return [];
    return [...segmentsIn(sources)].flatMap((source) => this.byPath.get(spoolKey(source)) ?? []);
  }

  private requestUpTo(end: number): void {
    for (const shared of this.inOrder.slice(this.requested, end)) {
      const target = join(this.tempDir, `spool-${this.requested++}.wav`);
      if (this.bytes >= MAX_SPOOLED_BYTES) continue;
      shared.spooled = this.executor
        .spool({
          path: shared.path,
          member: shared.member,
          channel: shared.channel ?? this.channel,
          target,
          untilSeconds: shared.untilSeconds,
        })
        .then((spooled) => {
          this.bytes += spooled?.bytes ?? 0;
          return spooled;
        });
    }
  }
}
