import { Scratch } from "../../kernels/heap.js";
import type { Block } from "../block-stream.js";
import { Pool } from "../pool.js";
import { type BandLayouts, bandLayouts, LINES } from "./bands.js";
import { FilterBank } from "./filter-bank.js";
import type { FrameDecoder } from "./frame-decoder.js";
import { Granule, SHORT_BLOCKS } from "./granule.js";
import { type FrameHeader, HEADER_BYTES, sideInfoBytes } from "./header.js";
import { mp3Kernels } from "./kernels.js";
import { undoIntensity, undoMidSide } from "./stereo.js";

const CRC_BYTES = 2;
const CHANNEL_STRIDE_BYTES = 4 * 2 * LINES;

const reordered = new Scratch().reserve(4 * LINES);
/** Those that the kernels were last given. */
let layoutsInUse: BandLayouts | undefined;

function useLayouts({ sampleRate, isMpeg1 }: FrameHeader): BandLayouts {
  const layouts = bandLayouts(sampleRate);
  const { long, short, mixed } = layouts;
  if (layouts !== layoutsInUse)
    mp3Kernels.useBands(isMpeg1, long.ends.byteOffset, short.ends.byteOffset, mixed.ends.byteOffset);
  layoutsInUse = layouts;
  return layouts;
}

class Channel {
  readonly granule = new Granule();
  readonly filterBank = new FilterBank();

  transform(index: number, layouts: BandLayouts): void {
    const { granule } = this;
    const isShort = granule.blockType === SHORT_BLOCKS;
    if (isShort) mp3Kernels.reorder(granule.lines.byteOffset, granule.bandsIn(layouts).order.byteOffset, reordered);
    this.filterBank.addGranule(index, granule, isShort ? reordered : granule.lines.byteOffset);
  }
}

function undoStereo(header: FrameHeader, layouts: BandLayouts, left: Granule, right: Granule): void {
  if (!header.usesIntensity && !header.usesMidSide) return;
  left.count = Math.max(left.count, right.count);
  right.count = left.count;
  if (header.usesIntensity) undoIntensity(header, right.bandsIn(layouts), left.lines, right);
  else undoMidSide(left.lines, right.lines, 0, left.count);
}

class Layer3Decoder implements FrameDecoder {
  private readonly left = new Channel();
  private readonly right = new Channel();
  private readonly samples = new Scratch().reserve(2 * CHANNEL_STRIDE_BYTES);
  private readonly mainData = new Scratch().reserve(mp3Kernels.mainDataBytes());
  private mainBytes = 0;

  reset(): this {
    this.mainBytes = 0;
    for (const channel of [this.left, this.right]) {
      channel.granule.factors.fill(0);
      channel.filterBank.reset();
    }
    return this;
  }

  decode(header: FrameHeader, bytes: Uint8Array, offset: number, length: number): Block | null {
    const { left, right, mainData } = this;
    const { channels } = header;
    const layouts = useLayouts(header);
    const sideStart = HEADER_BYTES + (header.hasCrc ? CRC_BYTES : 0);
    const sideBytes = sideInfoBytes(header);
    const side = bytes.byteOffset + offset + sideStart;
    const held = mp3Kernels.beginFrame(
      side,
      sideBytes,
      length - sideStart - sideBytes,
      channels,
      mainData,
      this.mainBytes,
    );
    if (held < 0) return null;
    this.mainBytes = held;
    const granules = header.samples / LINES;
    for (let index = 0; index < granules; index++) {
      left.granule.read(channels * index, false);
      if (channels === 2) {
        right.granule.read(2 * index + 1, header.usesIntensity);
        undoStereo(header, layouts, left.granule, right.granule);
        right.transform(index, layouts);
      }
      left.transform(index, layouts);
    }
    left.filterBank.synthesize(granules, this.samples);
    if (channels === 2) right.filterBank.synthesize(granules, this.samples + CHANNEL_STRIDE_BYTES);
    return { address: this.samples, frames: header.samples, channelStrideBytes: CHANNEL_STRIDE_BYTES };
  }

  forgetEarlierData(): void {
    this.mainBytes = 0;
  }

  close(): void {
    decoders.give(this);
  }
}

const decoders = new Pool(() => new Layer3Decoder());

export const createLayer3Decoder = (): FrameDecoder => decoders.take().reset();
