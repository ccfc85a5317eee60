import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { tempDir } from "./environment.js";
import { noise } from "./signals.js";

/** A plain WAV file of interleaved samples, as 16-bit integers or float32. */
export function wavBytes(samples: ArrayLike<number>, { rate = 16_000, channels = 1, float = false } = {}): Buffer {
  const data = float
    ? Float32Array.from(samples)
    : Int16Array.from(samples, (value) => Math.min(32767, Math.round(value * 32768)));
  const width = data.BYTES_PER_ELEMENT;
  const header = Buffer.from("RIFF....WAVEfmt \x10\0\0\0................data....", "latin1");
  header.writeUInt32LE(36 + data.byteLength, 4);
  header.writeUInt16LE(float ? 3 : 1, 20);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(rate, 24);
  header.writeUInt32LE(rate * channels * width, 28);
  header.writeUInt16LE(channels * width, 32);
  header.writeUInt16LE(8 * width, 34);
  header.writeUInt32LE(data.byteLength, 40);
  return Buffer.concat([header, new Uint8Array(data.buffer)]);
}

export function addFiles(dir: string, files: Record<string, string | Uint8Array>): string {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  return dir;
}

/** A new folder with these files in it. */
export const folderWith = (files: Record<string, string | Uint8Array>) => addFiles(tempDir(), files);

/** A folder of noise files, 000.wav and on, each a little longer than the one before. */
export function noiseCorpus(count: number, samples = 4000): string {
  const entries = Array.from({ length: count }, (_, n) => [
    `${String(n).padStart(3, "0")}.wav`,
    wavBytes(noise(samples + 37 * n, n + 1)),
  ]);
  return folderWith(Object.fromEntries(entries));
}

/** A path in a new folder, at which there is nothing yet. */
export const newPath = (name = "out") => join(tempDir(), name);
