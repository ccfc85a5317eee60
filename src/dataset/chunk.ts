// How encoded clips travel from a worker to the thread that writes shards: the bytes stay in the worker's shared
// memory, and a flag there tells the worker when it may use them again.
import type { StreamWarning } from "../codecs/stream.js";
import { intTable, Scratch } from "../kernels/heap.js";
import type { ClipInfo } from "./format.js";

export interface ClipEvent {
  kind: "clip";
  info: ClipInfo;
  /** The clip's bytes in each stream. */
  sizes: number[];
  clippedSamples: number;
}

export type SourceEvent =
  | ClipEvent
  /** The source cannot be used: its earlier clips are taken back, and later ones ignored. */
  | { kind: "skip"; reason: string }
  | { kind: "left_out"; reason: string }
  | { kind: "warning"; warning: StreamWarning }
  | { kind: "trimmed" };

/** `source` is an index into the shard's sources. */
export type ChunkEvent = SourceEvent & { source: number };

export interface Chunk {
  events: ChunkEvent[];
  /** Consecutive clips' bytes: a stream for each type, then one of their statistics. */
  streams: Uint8Array[];
  inUse: Int32Array;
  endsTask: boolean;
  /** Its worker can do nothing until a chunk is released. */
  blocksWorker: boolean;
}

export function releaseChunk({ inUse }: Chunk): void {
  Atomics.sub(inUse, 0, 1);
  Atomics.notify(inUse, 0);
}

/** Walks through a chunk's streams clip by clip. */
export class ChunkCursor {
  private readonly offsets: number[];

  constructor(private readonly chunk: Chunk) {
    this.offsets = chunk.streams.map(() => 0);
  }

  take({ sizes }: ClipEvent): Uint8Array[] {
    return this.chunk.streams.map((stream, index) => {
      const start = this.offsets[index] as number;
      this.offsets[index] = start + (sizes[index] as number);
      return stream.subarray(start, this.offsets[index]);
    });
  }
}

const FULL_BYTES = 2 ** 21;
const FULL_EVENTS = 1024;
const MAX_CHUNKS_OUT = 8;
/** Memory for a larger chunk is given back rather than kept for the next. */
const KEPT_BYTES = 2 ** 25;

/** Gathers clips into chunks. Chunks are released in the order they were sent, so a count says which are free. */
export class ChunkWriter {
  private readonly inUse = intTable([0]);
  private readonly sent: Scratch[][] = [];
  private readonly free: Scratch[][] = [];
  private current: Scratch[];
  private used: number[];
  private events: ChunkEvent[] = [];

  constructor(streamCount: number) {
    this.used = new Array<number>(streamCount).fill(0);
    this.current = this.used.map(() => new Scratch());
  }

  get isFull(): boolean {
    return this.events.length >= FULL_EVENTS || this.usedBytes >= FULL_BYTES;
  }

  private get usedBytes(): number {
    return this.used.reduce((sum, bytes) => sum + bytes);
  }

  /** Room for the next clip's bytes in a stream. They count once its event is added. */
  room(stream: number, bytes: number): Uint8Array {
    const start = this.used[stream] as number;
    return (this.current[stream] as Scratch).bytes(start + bytes).subarray(start);
  }

  add(source: number, event: SourceEvent): void {
    this.events.push({ source, ...event });
    if (event.kind === "clip") this.used = this.used.map((bytes, index) => bytes + (event.sizes[index] as number));
  }

  async send(deliver: (chunk: Chunk) => unknown, endsTask: boolean): Promise<void> {
    const { inUse, events } = this;
    const streams = this.current.map((scratch, index) => scratch.bytes(this.used[index] as number));
    const isLarge = this.usedBytes > KEPT_BYTES;
    const allowedOut = isLarge ? 0 : MAX_CHUNKS_OUT - 1;
    const blocksWorker = Atomics.add(inUse, 0, 1) >= allowedOut;
    this.sent.push(this.current);
    this.events = [];
    this.used = this.used.map(() => 0);
    await deliver({ events, streams, inUse, endsTask, blocksWorker });

    let out = Atomics.load(inUse, 0);
    for (; out > allowedOut; out = Atomics.load(inUse, 0)) await Atomics.waitAsync(inUse, 0, out).value;
    if (isLarge) for (const scratch of this.current) scratch.release();
    this.free.push(...this.sent.splice(0, this.sent.length - out));
    this.current = this.free.pop() ?? this.used.map(() => new Scratch());
  }

  close(): void {
    for (const scratch of [this.current, ...this.sent, ...this.free].flat()) scratch.release();
  }
}
