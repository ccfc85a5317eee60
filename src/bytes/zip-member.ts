import { inflateRawSync } from "node:zlib";
import { InputError } from "../core/errors.js";
import type { Allocator } from "./buffer-pool.js";
import { gatherInto } from "./copy.js";
import { crc32 } from "./deflate/crc32.js";
import { Inflater } from "./deflate/inflater.js";
import { isStorageSlow } from "./latency.js";
import type { ZipMember } from "./member.js";
import { fetchInto, readRange } from "./ranges.js";

const HEADER_BYTES = 30;
const HEADER_MAGIC = 0x04034b50;
/** Room for a usual name and extra field, so that one read gets the header and the data. */
const HEADER_GUESS_BYTES = 1024;
const CHUNK_BYTES = 2 ** 20;
const BARELY_PACKED = 0.97;

const damaged = (why: string): InputError => new InputError(`${why}, so its archive is damaged. Download it again`);

function dataOffset(header: Buffer): number {
  if (header.length < HEADER_BYTES || header.readUInt32LE(0) !== HEADER_MAGIC) throw damaged("its header is missing");
  return HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
}

function check(member: ZipMember, length: number, crc: number): void {
  if (length !== member.length || crc !== member.crc) throw damaged("it fails its checksum");
}

function unpack(member: ZipMember, read: Buffer): Buffer {
  const { container, headerStart, packedLength, length } = member;
  const offset = dataOffset(read);
  let bytes = read.subarray(offset, offset + packedLength);
  if (bytes.length < packedLength) bytes = readRange(container.path, headerStart + offset, packedLength, 0);
  try {
    if (member.isDeflated) bytes = inflateRawSync(bytes, { maxOutputLength: length + 1, chunkSize: length + 64 });
  } catch {
    throw damaged("it does not inflate to its stated size");
  }
  check(member, bytes.length, crc32(bytes));
  return bytes;
}

const rangeOf = ({ container, headerStart, packedLength }: ZipMember) =>
  [container.path, headerStart, HEADER_GUESS_BYTES + packedLength, 0] as const;

/** The whole of a member that fits in memory. */
export async function fetchZipMember(member: ZipMember, allocate: Allocator): Promise<Buffer> {
  // On compressed audio, zlib's new buffer costs more than its inflating. It is the faster on anything else.
  if (member.isDeflated && member.packedLength > BARELY_PACKED * member.length && !isStorageSlow())
    return gatherInto(allocate(member.length), streamedChunks(member));
  const [path, start, length, minLength] = rangeOf(member);
  return unpack(member, await fetchInto(path, start, allocate(length), minLength));
}

export function zipDataStart({ container, headerStart }: ZipMember): number {
  return headerStart + dataOffset(readRange(container.path, headerStart, HEADER_BYTES, 0));
}

/** A member's bytes in order. Each chunk is overwritten by the next. */
export function zipMemberChunks(member: ZipMember): Iterable<Uint8Array> {
  const isSmall = Math.max(member.length, member.packedLength) <= CHUNK_BYTES;
  return isSmall ? [unpack(member, readRange(...rangeOf(member)))] : streamedChunks(member);
}

function* streamedChunks(member: ZipMember): Generator<Uint8Array> {
  const { path } = member.container;
  const start = zipDataStart(member);
  const inflater = member.isDeflated ? new Inflater(path, "deflate") : undefined;
  try {
    inflater?.jumpTo({ bit: 8 * start, position: 0, history: new Uint8Array() });
    let [length, crc] = [0, 0];
    while (length < member.length) {
      const wanted = Math.min(CHUNK_BYTES, member.length - length);
      const bytes = inflater ? inflater.read(wanted) : readRange(path, start + length, wanted, 0);
      if (bytes.length === 0) break;
      [length, crc] = [length + bytes.length, crc32(bytes, crc)];
      yield bytes;
    }
    check(member, length, crc);
  } finally {
    inflater?.close();
  }
}
