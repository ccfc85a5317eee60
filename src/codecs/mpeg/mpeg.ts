import type { InputError } from "../../errors.js";
import { type Block, type BlockDecoder, streamBlocks } from "../block-stream.js";
import { checkSameLayout } from "../downmix.js";
import { changesMidway, cutShort, damaged } from "../faults.js";
import type { InputFile } from "../input-file.js";
import type { AudioStream, ChannelChoice, StreamWarning } from "../stream.js";
import { skipTags } from "../tags.js";
import type { FrameDecoder } from "./frame-decoder.js";
import { type FrameRun, findRun, frameBytes, isAlike, MAX_FRAME_BYTES, parseHeader, RUN_BYTES } from "./header.js";
import { NO_FACTS, parseInfoFrame, type StreamFacts } from "./info-frame.js";

/** The first run of frames from `position` on, with its offset counted from the start of the file. */
function searchRun(file: InputFile, position: number): FrameRun | null {
  while (position < file.size) {
    const bytes = file.from(position, 2 * RUN_BYTES);
    const limit = position + bytes.length >= file.size ? bytes.length : bytes.length - RUN_BYTES;
    const run = findRun(bytes, limit);
    if (run) return { ...run, offset: position + run.offset };
    position += limit;
  }
  return null;
}

/** Walks the frames of an MPEG audio file, and trims the encoder's delay and padding as ffmpeg does. */
class MpegDecoder implements BlockDecoder {
  readonly format: string;
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames = null;
  cutShort: StreamWarning | null = null;
  private window: Uint8Array = new Uint8Array(0);
  private windowStart = 0;
  private framesRead = 0;
  private samplesDecoded = 0;

  constructor(
    private readonly file: InputFile,
    private readonly decoder: FrameDecoder,
    private readonly run: FrameRun,
    private readonly facts: StreamFacts,
    private position: number,
  ) {
    this.format = `mp${run.header.layer}`;
    this.sampleRate = run.header.sampleRate;
    this.channels = run.header.channels;
  }

  next(): Block | null {
    while (this.position < this.file.size) {
      if (this.position + MAX_FRAME_BYTES > this.windowStart + this.window.length) {
        this.window = this.file.from(this.position, MAX_FRAME_BYTES);
        this.windowStart = this.position;
      }
      const offset = this.position - this.windowStart;
      const header = parseHeader(this.window, offset);
      if (!isAlike(this.run.header, header)) {
        this.passGap();
        continue;
      }
      const length = frameBytes(header, this.run.freeFormatBytes);
      if (offset + length > this.window.length) {
        this.cutShort = cutShort("its last frame is incomplete");
        break;
      }
      checkSameLayout(this, header);
      const block = this.decoder.decode(header, this.window, offset, length);
      if (!block) throw this.fault("is not valid MPEG audio");
      this.position += length;
      this.framesRead++;
      return this.trim(block);
    }
    // Some encoders count the info frame too.
    if (this.framesRead + 1 < this.facts.statedFrames) {
      this.cutShort = cutShort(
        `it holds ${this.framesRead} of the ${this.facts.statedFrames} frames that its header states`,
      );
    }
    return null;
  }

  close(): void {
    this.decoder.close();
    this.file.close();
  }

  private trim(block: Block): Block {
    const { firstSample, paddingStart, statedFrames } = this.facts;
    const blockStart = this.samplesDecoded;
    this.samplesDecoded += block.frames;
    const end = Math.max(
      0,
      Math.min(block.frames, this.framesRead <= statedFrames ? paddingStart - blockStart : block.frames),
    );
    const start = Math.max(0, Math.min(end, firstSample - blockStart));
    block.address += 4 * start;
    block.frames = end - start;
    return block;
  }

  /** Tags and zeros may lie between frames, and anything may follow the last. Other bytes mean that audio was lost. */
  private passGap(): void {
    this.window = new Uint8Array(0);
    const afterTags = skipTags(this.file, this.position);
    if (afterTags > this.position) {
      this.position = afterTags;
      return;
    }
    const run = searchRun(this.file, this.position);
    if (!run) {
      this.position = this.file.size;
      return;
    }
    checkSameLayout(this, run.header);
    if (run.offset === this.position) throw changesMidway("MPEG encoding");
    throw this.fault("has no valid header");
  }

  private fault(what: string): InputError {
    return damaged(`frame ${this.framesRead} ${what}, at ${(this.samplesDecoded / this.sampleRate).toFixed(2)} s`);
  }
}

/** MPEG-1, 2 and 2.5 audio of any layer. */
export async function openMpeg(file: InputFile, start: number, channel: ChannelChoice): Promise<AudioStream> {
  const run = searchRun(file, start);
  if (!run) throw damaged("it has an ID3 tag but no audio in any known format");
  const firstBytes = frameBytes(run.header, run.freeFormatBytes);
  const facts = parseInfoFrame(file.at(run.offset, firstBytes), run.header, file.size - run.offset);
  const decoder =
    run.header.layer === 3
      ? (await import("./layer3.js")).createLayer3Decoder()
      : await (await import("./layer12.js")).createLayer12Decoder();
  return streamBlocks(
    new MpegDecoder(file, decoder, run, facts ?? NO_FACTS, run.offset + (facts ? firstBytes : 0)),
    channel,
  );
}
