import { id3Bytes } from "./sniff.js";

/** Whether the bytes start one of the tags that programs append to MP3 and FLAC files. */
export function startsWithTag(bytes: Buffer): boolean {
  return id3Bytes(bytes) > 0 || /^(TAG|APETAGEX|LYRICSBEGIN)/.test(bytes.toString("latin1", 0, 11));
}
