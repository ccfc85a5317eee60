// Inflates gzip (RFC 1952) or bare DEFLATE from the start of any block, which zlib in Node cannot.

import { InputError } from "../../core/errors.js";
import { Scratch } from "../../kernels/heap.js";
import { lazyKernels } from "../../kernels/load.js";
import { copyInto } from "../copy.js";
import { BitInput, CutShortError } from "./bit-input.js";
import { crc32 } from "./crc32.js";
import { HISTORY_BYTES } from "./history.js";

const kernel = lazyKernels<{
  workBytes(): number;
  useFixedCodes(work: number): void;
  readCodes(work: number, input: number, bit: number): number;
  decode(work: number, input: number, bit: number, bitLimit: number, output: number, at: number, limit: number): number;
}>("inflate");

const [RESULT_BIT, RESULT_OUT, WATCHED_END] = [0, 1, 2];
const OUTPUT_BYTES = 2 ** 18;
const OVERSHOOT_BYTES = 512;
const NONE_USED = new Uint8Array(HISTORY_BYTES);
const GZIP_MAGIC = 0x8b1f;
const [HAS_HEADER_CRC, HAS_EXTRA, HAS_NAME, HAS_COMMENT] = [2, 4, 8, 16];

/** All that is needed to go on from the start of a block. */
export interface BlockStart {
  bit: number;
  position: number;
  history: Uint8Array;
}

const damaged = (why: string): InputError => new InputError(`it is damaged: ${why}. Download it again`);

export class Inflater {
  /** Of the next byte that `read` gives. */
  position = 0;
  /** Called before each block. The history is valid during the call. */
  onBlock: ((start: BlockStart) => void) | undefined;
  private readonly input: BitInput;
  private readonly scratches = [new Scratch(), new Scratch()] as const;
  private readonly work = this.scratches[0].ints(kernel().workBytes() / 4).fill(0);
  private readonly output = this.scratches[1].bytes(OUTPUT_BYTES + OVERSHOOT_BYTES);
  private given = 0;
  private filled = 0;
  private state: "header" | "block" | "stored" | "coded" | "trailer" | "end" = "header";
  private isLastBlock = false;
  private storedLeft = 0;
  /** Null after a jump, when the bytes before are not known. */
  private crc: number | null = 0;

  /** It stands at the start of a gzip file. Bare DEFLATE is begun with `jumpTo`. */
  constructor(
    path: string,
    private readonly format: "gzip" | "deflate",
  ) {
    this.input = new BitInput(path);
  }

  get packedPosition(): number {
    return Math.floor(this.input.bitInFile / 8);
  }

  /** A 1 for each byte of the watched history that has been copied from. */
  get usedHistory(): Buffer {
    const { buffer, byteOffset, byteLength } = this.work;
    return Buffer.from(buffer, byteOffset + byteLength - HISTORY_BYTES, HISTORY_BYTES);
  }

  /** Watches the history of the block that is beginning. */
  watchHistory(): void {
    copyInto(this.usedHistory, NONE_USED);
    this.work[WATCHED_END] = this.filled;
  }

  jumpTo({ bit, position, history }: BlockStart): void {
    this.input.seek(bit);
    copyInto(this.output, history);
    [this.position, this.given, this.filled] = [position, history.length, history.length];
    [this.state, this.crc] = ["block", null];
  }

  /** Up to `most` bytes, valid until the next call, and none only at the end. */
  read(most: number): Uint8Array {
    while (this.given === this.filled && this.state !== "end") this.step();
    const bytes = this.output.subarray(this.given, Math.min(this.filled, this.given + most));
    this.given += bytes.length;
    this.position += bytes.length;
    return bytes;
  }

  close(): void {
    this.input.close();
    for (const scratch of this.scratches) scratch.release();
  }

  private step(): void {
    if (this.filled >= OUTPUT_BYTES) {
      copyInto(this.output, this.output.subarray(this.filled - HISTORY_BYTES, this.filled));
      this.work[WATCHED_END] = Math.max(0, (this.work[WATCHED_END] as number) - this.filled + HISTORY_BYTES);
      this.given = this.filled = HISTORY_BYTES;
    }
    if (this.state === "header") this.readHeader();
    else if (this.state === "block") this.beginBlock();
    else if (this.state === "trailer") this.readTrailer();
    else {
      if (this.state === "stored" ? this.copyStored() : this.decode())
        this.state = this.isLastBlock ? "trailer" : "block";
      if (this.crc !== null) this.crc = crc32(this.output.subarray(this.given, this.filled), this.crc);
    }
  }

  private readHeader(): void {
    const { input } = this;
    if (input.bits(16) !== GZIP_MAGIC || input.bits(8) !== 8) throw damaged("it has no gzip header");
    const flags = input.bits(8);
    const skip = (bytes: number): void => input.seek(input.bitInFile + 8 * bytes);
    skip(6);
    if (flags & HAS_EXTRA) skip(input.bits(16));
    for (const text of [HAS_NAME, HAS_COMMENT]) if (flags & text) while (input.bits(8) !== 0);
    if (flags & HAS_HEADER_CRC) skip(2);
    this.state = "block";
  }

  private readTrailer(): void {
    const { input } = this;
    this.state = "end";
    if (this.format === "deflate") return;
    input.toNextByte();
    const [crc] = [input.bits(32), input.bits(32)];
    if (this.crc !== null && crc !== this.crc) throw damaged("it fails its checksum");
    this.crc &&= 0;
    // Another gzip file may follow. Anything else is padding, as it is to gzip.
    if (input.hasMore() && input.window[input.bit >> 3] === (GZIP_MAGIC & 255)) this.state = "header";
  }

  private beginBlock(): void {
    const { input, filled } = this;
    const history = this.output.subarray(Math.max(0, filled - HISTORY_BYTES), filled);
    this.onBlock?.({ bit: input.bitInFile, position: this.position, history });
    this.isLastBlock = input.bits(1) === 1;
    const type = input.bits(2);
    this.state = type === 0 ? "stored" : "coded";
    if (type === 0) {
      input.toNextByte();
      this.storedLeft = input.bits(16);
      if (input.bits(16) !== (this.storedLeft ^ 0xffff)) throw damaged("a block has two lengths");
    } else if (type === 1) kernel().useFixedCodes(this.work.byteOffset);
    else {
      input.require();
      const after = type === 2 ? kernel().readCodes(this.work.byteOffset, input.window.byteOffset, input.bit) : -1;
      if (after < 0) throw input.isPastEnd(8 * 600) ? new CutShortError() : damaged("a block has no valid code");
      input.bit = after;
    }
  }

  /** True at the block's end. */
  private copyStored(): boolean {
    if (this.storedLeft === 0) return true;
    const bytes = this.input.bytes(Math.min(this.storedLeft, OUTPUT_BYTES - this.filled));
    copyInto(this.output, bytes, this.filled);
    this.filled += bytes.length;
    this.storedLeft -= bytes.length;
    return false;
  }

  /** True at the block's end. */
  private decode(): boolean {
    const { input, work, output } = this;
    input.require();
    const [source, target] = [input.window.byteOffset, output.byteOffset];
    const status = kernel().decode(
      work.byteOffset,
      source,
      input.bit,
      input.safeBits,
      target,
      this.filled,
      OUTPUT_BYTES,
    );
    input.bit = work[RESULT_BIT] as number;
    if (input.isPastEnd(status < 0 ? 48 : 0)) throw new CutShortError();
    if (status < 0) throw damaged("its compressed data is invalid");
    this.filled = work[RESULT_OUT] as number;
    return status === 1;
  }
}
