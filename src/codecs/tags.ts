// The tags that programs add to MP3 and FLAC files, and that end up between frames when files are joined.
import type { InputFile } from "./input-file.js";
import { id3Bytes } from "./sniff.js";

export const ID3V1_BYTES = 128;
const APE_HEADER_BYTES = 32;
const APE_IS_HEADER = 1 << 29;

/** The size of the tag that starts the bytes, or 0. */
export function tagBytes(bytes: Buffer): number {
  const text = bytes.toString("latin1", 0, 8);
  if (text.startsWith("TAG")) return ID3V1_BYTES;
  if (text !== "APETAGEX" || bytes.length < APE_HEADER_BYTES) return id3Bytes(bytes);
  return APE_HEADER_BYTES + (bytes.readUInt32LE(20) & APE_IS_HEADER ? bytes.readUInt32LE(12) : 0);
}

/** The first position from this one that holds neither a tag nor a zero. */
export function skipTags(file: InputFile, position: number): number {
  for (;;) {
    const bytes = file.from(position, APE_HEADER_BYTES);
    const firstNonZero = bytes.findIndex((byte) => byte !== 0);
    const skipped = firstNonZero < 0 ? bytes.length : firstNonZero || tagBytes(bytes);
    if (skipped === 0) return position;
    position += skipped;
  }
}
