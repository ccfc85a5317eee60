import { floatTable, Scratch } from "../../kernels/heap.js";
import type { Downmix, Layout } from "../downmix.js";
import { pcmKernels } from "./kernels.js";

export interface PcmFormat extends Layout {
  encoding: "signed" | "unsigned" | "float" | "alaw" | "ulaw";
  bytesPerSample: number;
  bigEndian: boolean;
}

/** Interleaved floats are converted this many at a time, so that they are mixed while still in cache. */
const PASS_SAMPLES = 4096;
const STEREO_STEP_FRAMES = 8;
const interleaved = new Scratch();

// ITU-T G.711: a sign, a 3-bit exponent and a 4-bit mantissa, with some bits inverted.
const EXPANDERS = {
  alaw(byte: number): number {
    const code = byte ^ 0x55;
    const exponent = (code >> 4) & 7;
    const step = 16 * (code & 15) + 8;
    const magnitude = exponent === 0 ? step : (step + 256) << (exponent - 1);
    return code & 0x80 ? magnitude : -magnitude;
  },
  ulaw(byte: number): number {
    const code = byte ^ 0xff;
    const magnitude = ((8 * (code & 15) + 132) << ((code >> 4) & 7)) - 132;
    return code & 0x80 ? 0 - magnitude : magnitude;
  },
};
const expansions: Partial<Record<keyof typeof EXPANDERS, Float32Array>> = {};

function toFloats(
  { encoding, bytesPerSample, bigEndian }: PcmFormat,
  source: number,
  count: number,
  target: number,
): void {
  const kernels = pcmKernels();
  if (encoding === "alaw" || encoding === "ulaw") {
    expansions[encoding] ??= floatTable(Array.from({ length: 256 }, (_, byte) => EXPANDERS[encoding](byte) / 32768));
    kernels.fromTable(source, count, target, expansions[encoding].byteOffset);
  } else if (bytesPerSample > 4) {
    kernels.fromWide(source, count, target, bytesPerSample, bigEndian, encoding === "float");
  } else if (encoding === "float") {
    kernels.fromFloats(source, count, target, bigEndian);
  } else {
    kernels.fromIntegers(source, count, target, bytesPerSample, bigEndian, encoding === "unsigned");
  }
}

/** Turns `frames` stored frames at the address `source` into one channel of floats at the address `target`. */
export function convertFrames(
  format: PcmFormat,
  downmix: Downmix,
  source: number,
  frames: number,
  target: number,
): void {
  const { channels, encoding, bytesPerSample, bigEndian } = format;
  if (channels === 1 && encoding !== "float") {
    toFloats(format, source, frames, target);
    return;
  }
  let done = 0;
  if (channels === 2 && bytesPerSample === 2 && encoding === "signed" && !bigEndian && downmix.choice === "mix") {
    done = frames - (frames % STEREO_STEP_FRAMES);
    downmix.stereo16(source, done, target);
  }
  const floats = interleaved.reserve(4 * PASS_SAMPLES);
  const passFrames = Math.floor(PASS_SAMPLES / channels);
  for (; done < frames; done += passFrames) {
    const count = Math.min(passFrames, frames - done);
    toFloats(format, source + done * channels * bytesPerSample, count * channels, floats);
    downmix.floats(floats, count, target + 4 * done, 4 * channels, 4);
  }
}
