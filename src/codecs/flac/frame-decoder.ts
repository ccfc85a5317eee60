import { intTable, Scratch } from "../../kernels/heap.js";
import { kernels, laneCount, MAX_LANES } from "../../kernels/kernels.js";
import { lazyKernels } from "../../kernels/load.js";
import type { Block } from "../block-stream.js";
import { crcTable } from "../crc.js";
import { Pool } from "../pool.js";
import type { FrameHeader } from "./headers.js";

/** See src/kernels/assembly/flac.ts. */
interface FlacKernels {
  mirror(source: number, bytes: number, origin: number): void;
  readSubframes(
    origin: number,
    startByte: number,
    endByte: number,
    count: number,
    assignment: number,
    bits: number,
    work: number,
    rows: number,
    rowBytes: number,
    predictors: number,
  ): number;
  crc16(origin: number, startByte: number, endByte: number, table: number, work: number): number;
  toFloats(
    rows: number,
    rowBytes: number,
    predictors: number,
    count: number,
    assignment: number,
    bits: number,
    target: number,
    planeBytes: number,
  ): void;
}

const parser = lazyKernels<FlacKernels>("flac");
const OVERRUN = -2;
const COEFFICIENT_BYTES = 256;
const PREDICTOR_BYTES = 64;
const CRC_BYTES = 2;
const CRC_REST_BYTES = 256;
const MIRROR_MARGIN_BYTES = 64;
const CACHE_LINE_BYTES = 64;
const MAX_CHANNELS = 8;

// A run is read and turned into samples without a pause, so all decoders share these.
const work = new Scratch();
const rows = new Scratch();
const predictors = new Scratch().reserve(PREDICTOR_BYTES * MAX_LANES);
let crcBytes: Int32Array | undefined;

export interface Frame {
  header: FrameHeader;
  bytes: number;
}

/** Why a frame gives no samples. All but `incomplete` can follow "frame N" in a message. */
export type FrameFault = "incomplete" | "is not valid FLAC" | "fails its checksum";

/** Decodes a run of frames, one subframe in each lane, from the bytes that it was last given. */
export class FrameDecoder {
  private readonly mirrored = new Scratch();
  private readonly samples = new Scratch();
  private origin = 0;
  private length = 0;
  private run: FrameHeader[] = [];
  private rowBytes = 0;
  private rows = 0;

  /** `bytes` lie in kernel memory. */
  load(bytes: Uint8Array): void {
    this.length = bytes.length;
    this.origin = this.mirrored.reserve(MIRROR_MARGIN_BYTES + bytes.length) + MIRROR_MARGIN_BYTES + bytes.length - 8;
    parser().mirror(bytes.byteOffset, bytes.length, this.origin);
  }

  /** Begins a run with this frame. */
  readFirst(header: FrameHeader, offset: number): Frame | FrameFault {
    this.run = [];
    // With one line more, rows of a power of two do not compete for the same places in the cache.
    this.rowBytes = CACHE_LINE_BYTES * (Math.ceil((4 * header.samples) / CACHE_LINE_BYTES) + 1);
    this.rows = rows.reserve(this.rowBytes * Math.max(laneCount(), MAX_CHANNELS));
    return this.read(header, offset);
  }

  /** Adds a frame to the run. Null if it has no room there, or any fault. */
  readNext(header: FrameHeader, offset: number): Frame | null {
    const { channels, samples } = this.run[0] as FrameHeader;
    const hasLanes = (this.run.length + 1) * channels <= laneCount();
    if (!hasLanes || header.channels !== channels || header.samples > samples) return null;
    const frame = this.read(header, offset);
    return typeof frame === "string" ? null : frame;
  }

  /** The samples of the run. */
  finish(): Block {
    const { run, rowBytes } = this;
    const { channels, samples } = run[0] as FrameHeader;
    kernels().flacRestore(this.rows, run.length * channels, rowBytes / 4, samples, predictors);
    const planeBytes = run.length * rowBytes;
    const address = this.samples.reserve(channels * planeBytes);
    let frames = 0;
    for (let index = 0; index < run.length; index++) {
      const { samples, assignment, bits } = run[index] as FrameHeader;
      const first = this.rows + index * channels * rowBytes;
      const own = predictors + index * channels * PREDICTOR_BYTES;
      parser().toFloats(first, rowBytes, own, samples, assignment, bits, address + 4 * frames, planeBytes);
      frames += samples;
    }
    return { address, frames, channelStrideBytes: planeBytes };
  }

  private read(header: FrameHeader, offset: number): Frame | FrameFault {
    const { origin, rowBytes } = this;
    const row = this.run.length * header.channels;
    const end = parser().readSubframes(
      origin,
      offset + header.bytes,
      this.length,
      header.samples,
      header.assignment,
      header.bits,
      work.reserve(COEFFICIENT_BYTES + 3 * rowBytes),
      this.rows + row * rowBytes,
      rowBytes,
      predictors + row * PREDICTOR_BYTES,
    );
    if (end === OVERRUN || end + CRC_BYTES > this.length) return "incomplete";
    if (end < 0) return "is not valid FLAC";
    const bytes = end + CRC_BYTES - offset;
    crcBytes ??= intTable(crcTable(16, 0x8005));
    if (parser().crc16(origin, offset, offset + bytes, crcBytes.byteOffset, work.reserve(bytes + CRC_REST_BYTES)) !== 0)
      return "fails its checksum";
    this.run.push(header);
    return { header, bytes };
  }
}

export const frameDecoders = new Pool(() => new FrameDecoder());
