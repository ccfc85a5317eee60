import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { AttemptError } from "../core/errors.js";
import { bufferAt, Scratch } from "../kernels/heap.js";
import { copyInto } from "./copy.js";
import { shrank, unreadable } from "./faults.js";
import { noteRead } from "./latency.js";
import { type ByteSource, startOf } from "./source.js";

/** Enough for the whole of a short clip, and little for a caller that wants only the header. */
export const JUMP_READ_BYTES = 64 * 1024;
const ONWARD_READ_BYTES = 256 * 1024;
/** Without O_NONBLOCK, opening a named pipe would wait for a writer. */
export const OPEN_FLAGS = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);

const idleWindows: Scratch[] = [];

/**
 * A source seen through a window in kernel memory. The window moves alike for every kind of source, so no decoder can
 * tell them apart. A short file costs four system calls: open, two reads, close. Bytes in memory cost none.
 */
export class ByteReader {
  /** In bytes, when it was opened or fetched. */
  readonly size: number;
  /** Counts the reads, so that a decoder can tell when the window's contents have changed. */
  generation = 0;
  /** The first bytes, where they are in memory already. */
  private readonly head: Uint8Array | undefined;
  private readonly modifiedMs: number | null;
  private readonly scratch: Scratch;
  private descriptor: number | undefined;
  private isClosed = false;
  private start = 0;
  private length = 0;
  private address = 0;

  constructor(private readonly source: ByteSource) {
    const ahead =
      source.kind === "buffer" ? { head: source.bytes, size: source.bytes.length, modifiedMs: null } : source.ahead;
    if (ahead && "fault" in ahead) throw new AttemptError(ahead.fault);
    this.head = ahead?.head;
    this.modifiedMs = ahead?.modifiedMs ?? null;
    this.scratch = idleWindows.pop() ?? new Scratch();
    const startedAt = performance.now();
    try {
      const size = source.kind === "range" ? source.length : ahead?.size;
      this.load(0, Math.min(JUMP_READ_BYTES, size ?? JUMP_READ_BYTES));
      if (!ahead) noteRead(this.length, startedAt);
      this.size = size ?? (this.length < JUMP_READ_BYTES ? this.length : fstatSync(this.opened()).size);
      if (this.length !== Math.min(this.size, JUMP_READ_BYTES)) throw shrank();
    } catch (error) {
      this.close();
      throw unreadable(error);
    }
  }

  /** The bytes from `position` on: at least `minBytes` unless the source ends first. Valid until the next call. */
  from(position: number, minBytes: number): Buffer {
    if (position >= this.size) return this.view(0, 0);
    const end = this.start + this.length;
    if (position < this.start || Math.min(position + minBytes, this.size) > end) {
      const isOnward = position >= this.start && position <= end;
      const bytes = Math.max(minBytes, isOnward ? ONWARD_READ_BYTES : JUMP_READ_BYTES);
      const present = Math.min(bytes, this.size - position);
      this.load(position, present);
      if (this.length < present) throw shrank();
    }
    return this.view(position - this.start, this.start + this.length - position);
  }

  /** Exactly `bytes` bytes, unless the source ends first. Valid until the next call. */
  at(position: number, bytes: number): Buffer {
    return this.from(position, bytes).subarray(0, bytes);
  }

  /** As `at`, with one character for each byte. */
  text(position: number, bytes: number): string {
    return this.at(position, bytes).toString("latin1");
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    idleWindows.push(this.scratch);
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }

  private view(offset: number, length: number): Buffer {
    return bufferAt(this.address + offset, length);
  }

  private opened(): number {
    if (this.isClosed || this.source.kind === "buffer") throw new Error("the reader has no file");
    if (this.descriptor !== undefined) return this.descriptor;
    this.descriptor = openSync(this.source.path, OPEN_FLAGS);
    // The head of one file must not be joined to the rest of another that took its place.
    if (this.modifiedMs !== null && fstatSync(this.descriptor).mtimeMs !== this.modifiedMs)
      throw new AttemptError("it changed while it was read. Run again when nothing is writing to it");
    return this.descriptor;
  }

  private load(position: number, bytes: number): void {
    // Before a range lie another member's bytes.
    if (position < 0) throw unreadable(`byte ${position} was asked for`);
    const target = this.scratch.bytes(bytes);
    const held = this.head?.subarray(position, position + bytes);
    if (held) copyInto(target, held);
    this.address = target.byteOffset;
    this.start = position;
    this.generation++;
    this.length = held?.length ?? 0;
    try {
      // Network file systems return less than was asked for: only 0 is the end.
      for (let count = 1; count > 0 && this.length < bytes; this.length += count) {
        const offset = startOf(this.source) + position + this.length;
        count = readSync(this.opened(), target, this.length, bytes - this.length, offset);
      }
    } catch (error) {
      throw unreadable(error);
    }
  }
}

/** Lends a reader to `use`, and closes it. */
export function withReader<Result>(source: ByteSource, use: (reader: ByteReader) => Result): Result {
  const reader = new ByteReader(source);
  try {
    return use(reader);
  } finally {
    reader.close();
  }
}
