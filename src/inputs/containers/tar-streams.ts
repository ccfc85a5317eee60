// The bytes of a tar file, plain or gzipped, as they go by once.

import { randomUUID } from "node:crypto";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { copyInto } from "../../bytes/copy.js";
import { CutShortError } from "../../bytes/deflate/bit-input.js";
import { Inflater } from "../../bytes/deflate/inflater.js";
import { isStorageSlow } from "../../bytes/latency.js";
import type { ArchiveMember } from "../../bytes/member.js";
import { readInto } from "../../bytes/ranges.js";
import { LIMITS } from "../../core/limits.js";
import { Checkpoints } from "./checkpoints.js";
import { checkExpansion, type OpenedContainer } from "./listing.js";

export interface TarStream {
  /** Whether `finish` proves that the file is whole. */
  readonly hasChecksum: boolean;
  readonly position: number;
  /** How much of the file has been read. */
  readonly packedPosition: number;
  /** The next bytes, valid until the next call. They are fewer only at the end. */
  read(length: number): Buffer;
  /** Throws if the stream ends first. */
  skipTo(position: number): void;
  /** The member whose content comes next. */
  memberHere(length: number): ArchiveMember;
  /** Reads what is left, if there is a checksum after it. */
  finish(): void;
  close(): void;
}

/** Enough for a header and a small file. Where each read waits, it is faster to read everything in a few. */
const WINDOW_BYTES = { fast: 2 ** 12, slow: 2 ** 24 };

export class PlainTar implements TarStream {
  readonly hasChecksum = false;
  position = 0;
  private readonly descriptor: number;
  private buffer = Buffer.alloc(0);
  private start = 0;
  private length = 0;

  constructor(private readonly file: OpenedContainer) {
    this.descriptor = openSync(file.container.path, "r");
  }

  get packedPosition(): number {
    return this.position;
  }

  read(length: number): Buffer {
    if (this.position + length > this.start + this.length) {
      const gap = this.position - this.start - this.length;
      const speed = isStorageSlow() && gap < WINDOW_BYTES.slow / 4 ? "slow" : "fast";
      const wanted = Math.max(length, WINDOW_BYTES[speed]);
      if (this.buffer.length < wanted) this.buffer = Buffer.allocUnsafeSlow(wanted);
      this.start = this.position;
      this.length = readInto(this.descriptor, this.start, this.buffer.subarray(0, wanted));
    }
    const offset = this.position - this.start;
    const bytes = this.buffer.subarray(offset, Math.min(offset + length, this.length));
    this.position += bytes.length;
    return bytes;
  }

  skipTo(position: number): void {
    if (position > this.file.size) throw new CutShortError();
    this.position = position;
  }

  memberHere(length: number): ArchiveMember {
    return { kind: "range", container: this.file.container, start: this.position, length };
  }

  finish(): void {}

  close(): void {
    closeSync(this.descriptor);
  }
}

export class GzippedTar implements TarStream {
  readonly hasChecksum = true;
  private readonly inflater: Inflater;
  private readonly checkpoints: Checkpoints;
  private buffer = Buffer.alloc(0);

  constructor(private readonly file: OpenedContainer) {
    this.inflater = new Inflater(file.container.path, "gzip");
    this.checkpoints = new Checkpoints(this.inflater, join(file.tempDir(), `checkpoints-${randomUUID()}`));
  }

  get position(): number {
    return this.inflater.position;
  }

  get packedPosition(): number {
    return this.inflater.packedPosition;
  }

  read(length: number): Buffer {
    if (this.buffer.length < length) this.buffer = Buffer.allocUnsafeSlow(length);
    let filled = 0;
    for (let count = 1; count > 0 && filled < length; filled += count) {
      const bytes = this.next(length - filled);
      copyInto(this.buffer, bytes, filled);
      count = bytes.length;
    }
    return this.buffer.subarray(0, filled);
  }

  skipTo(position: number): void {
    while (this.position < position) if (this.next(position - this.position).length === 0) throw new CutShortError();
  }

  memberHere(length: number): ArchiveMember {
    const { container, tempDir } = this.file;
    if (length > LIMITS.maxMemberBytesInMemory) container.tempDir = tempDir();
    return { kind: "gzip", container, checkpoint: this.checkpoints.here(), start: this.position, length };
  }

  finish(): void {
    while (this.next(Infinity).length > 0);
    this.checkpoints.save();
  }

  close(): void {
    this.checkpoints.close();
    this.inflater.close();
  }

  private next(most: number): Uint8Array {
    checkExpansion(this.packedPosition, this.position);
    return this.inflater.read(most);
  }
}
