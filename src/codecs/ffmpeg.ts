// Everything that we have no reader for, through the user's ffmpeg.
import { type ChildProcessByStdio, spawn } from "node:child_process";
import { resolve } from "node:path";
import type { Readable } from "node:stream";
import { codeOf, InputError, messageOf } from "../errors.js";
import { Scratch } from "../kernels/heap.js";
import { Downmix } from "./downmix.js";
import { cutShort, damaged } from "./faults.js";
import { convertFrames, type PcmFormat } from "./pcm/convert.js";
import type { AudioStream, ChannelChoice, StreamWarning } from "./stream.js";

/** ffmpeg sends Sun AU, whose header is six 32-bit fields: magic, data offset, size, encoding, rate and channels. */
const AU_HEADER_BYTES = 24;
const MAX_LOG_CHARACTERS = 8192;
const CUT_SHORT = /partial file|ended prematurely|Packet corrupt|corrupt input packet|truncat/i;
const DAMAGED = /Error while decoding|Error submitting packet to decoder|Decoding error|corrupt decoded frame/i;

const staging = new Scratch();

function argumentsFor(url: string, container: string): string[] {
  return [
    ...["-nostdin", "-hide_banner", "-loglevel", "level+warning", "-threads", "1"],
    // Naming the demuxer keeps a file from being taken for a playlist, which could name other files.
    ...["-protocol_whitelist", "file", "-f", container, "-i", url],
    ...["-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32be", "-f", "au", "pipe:1"],
  ];
}

/** A running ffmpeg. The pipe holds it back, so memory stays bounded. */
class Transcoder {
  isCutShort = false;
  private readonly url: string;
  private readonly child: ChildProcessByStdio<null, Readable, Readable>;
  private readonly chunks: AsyncIterator<Buffer>;
  private readonly ended: Promise<Error | number | null>;
  private pending: Buffer = Buffer.alloc(0);
  private log = "";
  private isDamaged = false;

  constructor(
    path: string,
    private readonly container: string,
  ) {
    this.url = `file:${resolve(path)}`;
    this.child = spawn("ffmpeg", argumentsFor(this.url, container), {
      stdio: ["ignore", "pipe", "pipe"],
      env: { ...process.env, AV_LOG_FORCE_NOCOLOR: "1" },
      windowsHide: true,
    });
    this.ended = new Promise((settle) => this.child.on("error", settle).on("close", settle));
    this.child.stderr.setEncoding("utf8").on("data", (text: string) => this.note(text));
    this.chunks = this.child.stdout[Symbol.asyncIterator]();
  }

  /** The next whole units of `unitBytes`, at most `maxUnits` of them. Empty at a good end; a bad end throws. */
  async take(unitBytes: number, maxUnits: number): Promise<Buffer> {
    while (this.pending.length < unitBytes) {
      const chunk = await this.chunks.next();
      if (chunk.done) {
        await this.checkEnd();
        return Buffer.alloc(0);
      }
      this.pending = this.pending.length > 0 ? Buffer.concat([this.pending, chunk.value]) : chunk.value;
    }
    const taken = this.pending.subarray(0, unitBytes * Math.min(maxUnits, Math.floor(this.pending.length / unitBytes)));
    this.pending = this.pending.subarray(taken.length);
    return taken;
  }

  stop(): void {
    this.child.kill("SIGKILL");
    this.child.stdout.destroy();
    this.child.stderr.destroy();
  }

  private note(text: string): void {
    const log = (this.log + text).replaceAll(`${this.url}: `, "").replaceAll(this.url, "");
    this.isCutShort ||= CUT_SHORT.test(log);
    this.isDamaged ||= DAMAGED.test(log);
    this.log = log.slice(-MAX_LOG_CHARACTERS);
  }

  private async checkEnd(): Promise<void> {
    const status = await this.ended;
    if (status instanceof Error) {
      const cause = codeOf(status) === "ENOENT" ? "is not on the PATH" : `does not start (${messageOf(status)})`;
      throw new InputError(
        `this kind of ${this.container} file needs ffmpeg, which ${cause}. Install ffmpeg, or convert the file to WAV or FLAC`,
      );
    }
    if (/matches no streams/.test(this.log)) throw new InputError("it has no audio track. Leave it out of the input");
    if (status === 0 && (!this.isDamaged || this.isCutShort)) return;
    const reason = /\[(?:error|fatal)\] (.*?)\.?\r?$/m.exec(this.log)?.[1] ?? "it stopped without a message";
    throw damaged(`ffmpeg cannot decode it: ${reason.replace(/\p{Cc}/gu, "")}`);
  }
}

class FfmpegStream implements AudioStream {
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames = null;
  private readonly downmix: Downmix;
  private isAtEnd = false;

  constructor(
    readonly format: string,
    private readonly transcoder: Transcoder,
    private readonly pcm: PcmFormat,
    channel: ChannelChoice,
  ) {
    this.downmix = new Downmix(pcm, channel);
    this.sampleRate = pcm.sampleRate;
    this.channels = pcm.channels;
  }

  async read(target: Float32Array): Promise<number> {
    const frameBytes = 4 * this.channels;
    let written = 0;
    while (written < target.length && !this.isAtEnd) {
      const bytes = await this.transcoder.take(frameBytes, target.length - written);
      const stored = staging.bytes(bytes.length);
      stored.set(bytes);
      const frames = bytes.length / frameBytes;
      convertFrames(this.pcm, this.downmix, stored.byteOffset, frames, target.byteOffset + 4 * written);
      written += frames;
      this.isAtEnd = frames === 0;
    }
    return written;
  }

  warnings(): StreamWarning[] {
    const isCut = this.isAtEnd && this.transcoder.isCutShort;
    return [...(isCut ? [cutShort("ffmpeg finds its data incomplete")] : []), ...this.downmix.warnings()];
  }

  close(): void {
    this.transcoder.stop();
  }
}

export async function openWithFfmpeg(path: string, container: string, channel: ChannelChoice): Promise<AudioStream> {
  const transcoder = new Transcoder(path, container);
  try {
    const header = await transcoder.take(AU_HEADER_BYTES, 1);
    if (header.length === 0) throw damaged("ffmpeg finds no audio in it");
    const annotationBytes = header.readUInt32BE(4) - AU_HEADER_BYTES;
    if (annotationBytes > 0) await transcoder.take(annotationBytes, 1);
    const layout = { sampleRate: header.readUInt32BE(16), channels: header.readUInt32BE(20) };
    const pcm: PcmFormat = { ...layout, encoding: "float", bytesPerSample: 4, bigEndian: true };
    return new FfmpegStream(container, transcoder, pcm, channel);
  } catch (error) {
    transcoder.stop();
    throw error;
  }
}
