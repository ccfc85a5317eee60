import { intTable, Scratch } from "../../kernels/heap.js";
import { lazyKernels } from "../../kernels/load.js";
import type { Block } from "../block-stream.js";
import { crcTable } from "../crc.js";
import { Pool } from "../pool.js";
import type { FrameHeader } from "./headers.js";

interface FlacKernels {
  mirror(source: number, bytes: number, origin: number): void;
  decodeSubframes(
    origin: number,
    startByte: number,
    endByte: number,
    count: number,
    assignment: number,
    bits: number,
    work: number,
    target: number,
    stride: number,
  ): number;
  crc16(origin: number, startByte: number, endByte: number, tables: number): number;
}

const kernels = lazyKernels<FlacKernels>("flac");
const OVERRUN = -2;
const MAX_ORDER = 32;
const CRC_BYTES = 2;
const MIRROR_MARGIN_BYTES = 64;
const work = new Scratch();
let crcTables: Int32Array | undefined;

function slicedCrcTables(): Int32Array {
  const table = crcTable(16, 0x8005);
  const rows = [table];
  for (let row = table; rows.length < 8; rows.push(row)) {
    row = row.map((crc) => ((crc << 8) & 0xffff) ^ (table[crc >> 8] as number));
  }
  return intTable(rows.flatMap((row) => [...row]));
}

export interface Frame {
  header: FrameHeader;
  block: Block;
  bytes: number;
}

/** Why a frame gives no samples. All but `incomplete` can follow "frame N" in a message. */
export type FrameFault = "incomplete" | "is not valid FLAC" | "fails its checksum";

/** Decodes frames from the bytes that it was last given. */
export class FrameDecoder {
  private readonly mirrored = new Scratch();
  private readonly samples = new Scratch();
  private origin = 0;
  private length = 0;

  /** `bytes` lie in kernel memory. */
  load(bytes: Uint8Array): void {
    this.length = bytes.length;
    this.origin = this.mirrored.reserve(MIRROR_MARGIN_BYTES + bytes.length) + MIRROR_MARGIN_BYTES + bytes.length - 8;
    kernels().mirror(bytes.byteOffset, bytes.length, this.origin);
  }

  decode(header: FrameHeader, offset: number): Frame | FrameFault {
    const stride = 4 * Math.ceil(header.samples / 4);
    const address = this.samples.reserve(4 * stride * header.channels);
    const rows = work.reserve(8 * (MAX_ORDER + 2 * stride + 4));
    const { samples, assignment, bits } = header;
    const end = kernels().decodeSubframes(
      this.origin,
      offset + header.bytes,
      this.length,
      samples,
      assignment,
      bits,
      rows,
      address,
      stride,
    );
    if (end === OVERRUN || end + CRC_BYTES > this.length) return "incomplete";
    if (end < 0) return "is not valid FLAC";
    crcTables ??= slicedCrcTables();
    if (kernels().crc16(this.origin, offset, end + CRC_BYTES, crcTables.byteOffset) !== 0) return "fails its checksum";
    return {
      header,
      block: { address, frames: samples, channelStrideBytes: 4 * stride },
      bytes: end + CRC_BYTES - offset,
    };
  }
}

export const frameDecoders = new Pool(() => new FrameDecoder());
