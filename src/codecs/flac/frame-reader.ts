import type { ByteReader } from "../../bytes/reader.js";
import type { Block } from "../block-stream.js";
import { type Frame, type FrameFault, frameDecoders } from "./frame-decoder.js";
import { type FrameHeader, MAX_HEADER_BYTES, parseFrameHeader, type StreamInfo } from "./headers.js";

/** Several times the largest frame stored without compression: 65,536 samples of 8 channels and 32 bits. */
const MAX_FRAME_BYTES = 2 ** 23;

/** Decodes the frames of a native FLAC file by their byte position. */
export class FrameReader {
  private readonly decoder = frameDecoders.take();
  private window: Buffer = Buffer.alloc(0);
  private windowStart = 0;
  private generation = -1;

  constructor(
    private readonly file: ByteReader,
    private readonly info: StreamInfo,
  ) {}

  /** Begins a run of frames. `incomplete` means that the file ends within the frame. */
  frameAt(position: number): Frame | FrameFault | "has no valid header" {
    // A frame's size is known only once it is decoded, so one that outruns the window is tried again with more.
    for (let minBytes = MAX_HEADER_BYTES; minBytes <= MAX_FRAME_BYTES; ) {
      const offset = this.cover(position, minBytes);
      const header = parseFrameHeader(this.window, offset, this.info);
      if (!header) return "has no valid header";
      const frame = this.decoder.readFirst(header, offset);
      if (frame !== "incomplete" || this.windowStart + this.window.length >= this.file.size) return frame;
      minBytes = 2 * (this.window.length - offset);
    }
    return "is not valid FLAC";
  }

  /** Adds a frame to the run, unless anything speaks against that. It is likely to be about as long as `previous`. */
  nextAt(position: number, previous: Frame, follows: (header: FrameHeader) => boolean): Frame | null {
    const offset = this.cover(position, 2 * previous.bytes);
    const header = parseFrameHeader(this.window, offset, this.info);
    return header && follows(header) ? this.decoder.readNext(header, offset) : null;
  }

  finishRun(): Block {
    return this.decoder.finish();
  }

  /** The first frame with good checksums that starts from `position` and before `limit`. */
  find(position: number, limit: number): (Frame & { position: number }) | null {
    while (position < Math.min(limit, this.file.size)) {
      const offset = this.cover(position, MAX_HEADER_BYTES);
      const sync = this.window.indexOf(0xff, offset);
      position = this.windowStart + (sync < 0 ? this.window.length : sync);
      if (sync < 0 || position >= limit) continue;
      const frame = this.frameAt(position);
      if (typeof frame !== "string") return { ...frame, position };
      position++;
    }
    return null;
  }

  close(): void {
    frameDecoders.give(this.decoder);
  }

  /** Brings the bytes at `position` into the window, and returns their offset in it. */
  private cover(position: number, minBytes: number): number {
    const end = Math.min(position + minBytes, this.file.size);
    const isCovered = position >= this.windowStart && end <= this.windowStart + this.window.length;
    if (!isCovered || this.generation !== this.file.generation) {
      this.window = this.file.from(position, minBytes);
      this.windowStart = position;
      this.generation = this.file.generation;
      this.decoder.load(this.window);
    }
    return position - this.windowStart;
  }
}
