import type { ByteReader } from "../../bytes/reader.js";
import { InputError } from "../../core/errors.js";
import { type Block, type BlockDecoder, streamBlocks } from "../block-stream.js";
import { checkSameLayout } from "../downmix.js";
import { cutShort, damaged, fewerThanStated } from "../faults.js";
import { speakersInComments } from "../speakers.js";
import type { AudioStream, ChannelChoice, StreamWarning } from "../stream.js";
import { ID3V1_BYTES, skipTags, tagBytes } from "../tags.js";
import type { Frame } from "./frame-decoder.js";
import { FrameReader } from "./frame-reader.js";
import {
  type FrameHeader,
  MAX_HEADER_BYTES,
  parseFrameHeader,
  parseStreamInfo,
  STREAM_INFO_BYTES,
  type StreamInfo,
} from "./headers.js";

const MARKER_BYTES = 4;
const BLOCK_HEADER_BYTES = 4;
const COMMENT_BLOCK = 4;
const SEARCHED_COMMENT_BYTES = 2 ** 15;
/** Only near silence packs tighter. A length beyond this is not passed on, so that no caller allocates by it. */
const MAX_SAMPLES_A_BYTE = 64;

class FlacDecoder implements BlockDecoder {
  readonly format = "flac";
  readonly sampleRate: number;
  readonly channels: number;
  readonly speakers: number | undefined;
  readonly frames: number | null;
  cutShort: StreamWarning | null = null;
  private readonly reader: FrameReader;
  /** A piece of a longer stream does not count from 0. */
  private readonly firstNumber: number;
  private readonly samplesPerNumber: number;
  private readonly statedSamples: number;
  private position: number;
  private sample = 0;

  constructor(
    private readonly file: ByteReader,
    info: StreamInfo,
    private readonly audioStart: number,
  ) {
    this.sampleRate = info.sampleRate;
    this.channels = info.channels;
    this.speakers = info.speakers;
    this.position = audioStart;
    const first = parseFrameHeader(file.from(audioStart, MAX_HEADER_BYTES), 0, info);
    this.reader = new FrameReader(file, info);
    this.firstNumber = first?.number ?? 0;
    this.samplesPerNumber = first && this.numbersFrames(first, info) ? first.samples : 1;
    this.statedSamples = this.firstNumber === 0 ? info.totalSamples : 0;
    const isCredible = this.statedSamples > 0 && this.statedSamples <= MAX_SAMPLES_A_BYTE * (file.size - audioStart);
    this.frames = isCredible ? this.statedSamples : null;
  }

  /** A run ends before a frame with a fault, which is found again if its samples are ever wanted. */
  next(wanted: number): Block | null {
    const { file, reader } = this;
    const first = this.position < file.size ? reader.frameAt(this.position) : "has no valid header";
    if (typeof first === "string") return this.end(first);
    checkSameLayout(this, first.header);
    if (this.firstSampleOf(first.header) !== this.sample) throw this.fault("is missing or out of order");
    const follows = (header: FrameHeader): boolean =>
      header.sampleRate === this.sampleRate && this.firstSampleOf(header) === this.sample;
    const enough = this.sample + wanted;
    for (let frame: Frame | null = first; frame; ) {
      this.position += frame.bytes;
      this.sample += frame.header.samples;
      frame = this.sample < enough && this.position < file.size ? reader.nextAt(this.position, frame, follows) : null;
    }
    return reader.finishRun();
  }

  /** Bisects the file. Only frames that pass both checksums count, so audio data is never taken for a header. */
  seekBefore(target: number): number {
    this.position = this.audioStart;
    this.sample = 0;
    let low = this.audioStart;
    let high = target > 0 ? this.file.size : low;
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      const frame = this.reader.find(middle, high);
      const sample = frame ? this.firstSampleOf(frame.header) : -1;
      if (frame && sample >= this.sample && sample <= target) {
        this.position = frame.position;
        this.sample = sample;
        low = target < sample + frame.header.samples ? high : frame.position + frame.bytes;
      } else {
        high = middle;
      }
    }
    return this.sample;
  }

  close(): void {
    this.reader.close();
    this.file.close();
  }

  /** Early encoders numbered the samples of variable blocks without setting the flag, which the next frame reveals. */
  private numbersFrames(first: FrameHeader, info: StreamInfo): boolean {
    if (first.numbersSamples) return false;
    if (info.hasOneBlockSize) return true;
    return this.reader.find(this.audioStart + 1, this.file.size)?.header.number !== first.number + first.samples;
  }

  private firstSampleOf(header: FrameHeader): number {
    return (header.number - this.firstNumber) * this.samplesPerNumber;
  }

  /** Decides whether the lack of a good frame is the end, a cut or damage. */
  private end(fault: string): null {
    const { file, position } = this;
    const isAtTag = tagBytes(file.from(position, ID3V1_BYTES)) > 0;
    if (file.text(isAtTag ? skipTags(file, position) : position, MARKER_BYTES) === "fLaC") {
      throw new InputError(
        "it is several FLAC files joined end to end. Join their audio instead, for example with sox",
      );
    }
    const isWhole = this.statedSamples > 0 && this.sample >= this.statedSamples;
    if (isWhole) return null;
    const restBytes = file.size - position;
    if (isAtTag) {
      // A seek would find the frames after it, so it cannot count as the end.
      if (this.reader.find(position + 1, file.size)) throw this.fault(fault);
    } else if (restBytes > 0) {
      const endsInFrame = fault === "incomplete" || (fault === "has no valid header" && restBytes < MAX_HEADER_BYTES);
      if (!endsInFrame) throw this.fault(fault);
      if (this.reader.find(position + 1, file.size)) throw this.fault("is not valid FLAC");
      this.cutShort = cutShort("its last frame is incomplete");
    }
    if (this.statedSamples > 0) this.cutShort = fewerThanStated(this.sample, this.statedSamples);
    return null;
  }

  private fault(what: string): InputError {
    const seconds = (this.sample / this.sampleRate).toFixed(2);
    const name = this.samplesPerNumber > 1 ? `frame ${Math.floor(this.sample / this.samplesPerNumber)}` : "the frame";
    return damaged(`${name} ${what}, at ${seconds} s`);
  }
}

export function openFlacDecoder(file: ByteReader, start: number): FlacDecoder {
  let position = start + MARKER_BYTES;
  const info = parseStreamInfo(file.at(position + BLOCK_HEADER_BYTES, STREAM_INFO_BYTES));
  for (let isLast = false; !isLast; ) {
    const header = file.from(position, BLOCK_HEADER_BYTES);
    if (header.length < BLOCK_HEADER_BYTES) throw damaged("it ends within its FLAC metadata, so it holds no audio");
    isLast = header.readUInt8(0) >= 0x80;
    const bytes = header.readUIntBE(1, 3);
    position += BLOCK_HEADER_BYTES;
    if (info.channels > 2 && (header.readUInt8(0) & 0x7f) === COMMENT_BLOCK) {
      const comments = file.at(position, Math.min(bytes, SEARCHED_COMMENT_BYTES)).toString("latin1");
      info.speakers = speakersInComments(comments) ?? info.speakers;
    }
    position += bytes;
  }
  return new FlacDecoder(file, info, position);
}

export function openFlac(file: ByteReader, start: number, channel: ChannelChoice): AudioStream {
  return streamBlocks(openFlacDecoder(file, start), channel);
}
