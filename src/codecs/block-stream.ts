import { Downmix } from "./downmix.js";
import type { AudioStream, ChannelChoice, Layout, StreamWarning } from "./stream.js";

/** Planar float32 in kernel memory, valid until the decoder is next used. */
export interface Block {
  address: number;
  frames: number;
  channelStrideBytes: number;
}

/** A codec that gives its samples in blocks of its own choosing. */
export interface BlockDecoder extends Layout {
  readonly format: string;
  readonly frames: number | null;
  /** Null at the end, and from then on. A block may be empty. The caller will use the next `wanted` frames. */
  next(wanted: number): Block | null;
  /** Moves to a block that starts at or before `frame`, and returns where it starts. */
  seekBefore?(frame: number): number;
  /** Set once the decoder has met an end that came too early. */
  readonly cutShort: StreamWarning | null;
  close(): void;
}

/** Serves reads of any size from a decoder's blocks. */
class BlockStream implements AudioStream {
  readonly format: string;
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames: number | null;
  readonly seek?: (frame: number) => void;
  private readonly downmix: Downmix;
  private block: Block = { address: 0, frames: 0, channelStrideBytes: 0 };
  private blockStart = 0;
  private position = 0;
  private isClosed = false;

  constructor(
    private readonly decoder: BlockDecoder,
    channel: ChannelChoice,
  ) {
    this.downmix = new Downmix(decoder, channel);
    this.format = decoder.format;
    this.sampleRate = decoder.sampleRate;
    this.channels = decoder.channels;
    this.frames = decoder.frames;
    const seekBefore = decoder.seekBefore?.bind(decoder);
    if (seekBefore) {
      this.seek = (frame) => {
        this.position = frame;
        if (frame >= this.blockStart && frame <= this.blockStart + this.block.frames) return;
        this.block = { ...this.block, frames: 0 };
        this.blockStart = seekBefore(frame);
      };
    }
  }

  get planes(): number {
    return this.downmix.planes;
  }

  async read(target: Float32Array): Promise<number> {
    const frameRoom = this.downmix.roomIn(target);
    let written = 0;
    while (written < frameRoom) {
      const { address, frames, channelStrideBytes } = this.block;
      const offset = this.position - this.blockStart;
      if (offset < frames) {
        const count = Math.min(frames - offset, frameRoom - written);
        this.downmix.floats(address + 4 * offset, count, target.byteOffset + 4 * written, 4, channelStrideBytes);
        written += count;
        this.position += count;
      } else {
        this.blockStart += frames;
        this.block = { address, frames: 0, channelStrideBytes };
        const block = this.decoder.next(this.position - this.blockStart + frameRoom - written);
        if (!block) break;
        this.block = block;
      }
    }
    return written;
  }

  warnings(): StreamWarning[] {
    return [...(this.decoder.cutShort ? [this.decoder.cutShort] : []), ...this.downmix.warnings()];
  }

  close(): void {
    if (!this.isClosed) this.decoder.close();
    this.isClosed = true;
  }
}

/** The stream owns the decoder, and closes it even if the channel is refused. */
export function streamBlocks(decoder: BlockDecoder, channel: ChannelChoice): AudioStream {
  try {
    return new BlockStream(decoder, channel);
  } catch (error) {
    decoder.close();
    throw error;
  }
}
