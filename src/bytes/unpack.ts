// From a compressed member to bytes that a decoder can seek in.

import { randomUUID } from "node:crypto";
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { AttemptError, codeOf } from "../core/errors.js";
import { LIMITS } from "../core/limits.js";
import { type Allocator, allocateAnew } from "./buffer-pool.js";
import { gatherInto } from "./copy.js";
import { gzipMemberChunks } from "./gzip-member.js";
import type { ArchiveMember, GzipMember, ZipMember } from "./member.js";
import { readRange } from "./ranges.js";
import { Recent } from "./recent.js";
import type { ByteSource } from "./source.js";
import { fetchZipMember, zipDataStart, zipMemberChunks } from "./zip-member.js";

const CHUNK_BYTES = 2 ** 20;

/** A member's bytes in order. Each chunk may be overwritten by the next. */
export function* memberChunks(member: ArchiveMember): Generator<Uint8Array> {
  if (member.kind === "gzip") return yield* gzipMemberChunks(member);
  if (member.kind === "zip") return yield* zipMemberChunks(member);
  for (let done = 0; done < member.length; done += CHUNK_BYTES) {
    yield readRange(member.container.path, member.start + done, Math.min(CHUNK_BYTES, member.length - done));
  }
}

/** A recording is opened again for each of its segments, channels and passes, and may have partner tracks. */
const unpacked = new Recent<string, ByteSource>(4, (source) => {
  if (source.kind === "file") rmSync(source.path, { force: true });
});

function toFile(member: ArchiveMember, folder: string): string {
  const path = join(folder, `member-${randomUUID()}`);
  try {
    for (const chunk of memberChunks(member)) appendFileSync(path, chunk);
    return path;
  } catch (error) {
    rmSync(path, { force: true });
    const code = codeOf(error);
    if (code === undefined) throw error;
    throw new AttemptError(`it cannot be unpacked to a temporary file (${code}). Point TMPDIR at a folder with room`);
  }
}

async function toMemory(member: ZipMember | GzipMember, allocate: Allocator): Promise<ByteSource> {
  const bytes =
    member.kind === "zip"
      ? await fetchZipMember(member, allocate)
      : gatherInto(allocate(member.length), gzipMemberChunks(member));
  return { kind: "buffer", bytes };
}

async function unpackAnew(member: ZipMember | GzipMember): Promise<ByteSource> {
  const { container, length } = member;
  if (length <= LIMITS.maxMemberBytesInMemory) return toMemory(member, allocateAnew);
  if (member.kind === "zip" && !member.isDeflated) {
    return { kind: "range", path: container.path, start: zipDataStart(member), length };
  }
  return { kind: "file", path: toFile(member, container.tempDir as string) };
}

/** What lies in borrowed memory is not kept for other callers. */
export async function unpack(member: ZipMember | GzipMember, borrow?: Allocator): Promise<ByteSource> {
  if (borrow && member.length <= LIMITS.maxMemberBytesInMemory) return toMemory(member, borrow);
  const { path, version, tempDir } = member.container;
  const key = [member.kind === "zip" ? member.headerStart : member.start, version, path, tempDir].join(" ");
  return unpacked.get(key) ?? unpacked.set(key, await unpackAnew(member));
}
