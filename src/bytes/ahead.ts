import { open } from "node:fs/promises";
import { type Allocator, allocateAnew } from "./buffer-pool.js";
import { shrank, unreadable } from "./faults.js";
import { JUMP_READ_BYTES, OPEN_FLAGS } from "./reader.js";
import { type Ahead, type ByteSource, type SourceOrPath, startOf, toSource } from "./source.js";

async function fetchHead(
  source: ByteSource & { path: string },
  maxBytes: number,
  allocate: Allocator,
): Promise<Ahead | undefined> {
  const file = await open(source.path, OPEN_FLAGS);
  try {
    // A range has no time: its file may be one that is still being added to.
    const { size, mtimeMs } = source.kind === "range" ? { size: source.length, mtimeMs: null } : await file.stat();
    // Pipes and devices have no size either. The reader tells them from an empty file.
    if (size === 0) return undefined;
    const head = allocate(Math.min(size, maxBytes));
    for (let filled = 0; filled < head.length; ) {
      const { bytesRead } = await file.read(head, filled, head.length - filled, startOf(source) + filled);
      if (bytesRead === 0) throw shrank();
      filled += bytesRead;
    }
    return { head, size, modifiedMs: mtimeMs };
  } finally {
    await file.close();
  }
}

/**
 * The source with its first `maxBytes` in memory, and at least a reader's first window. They are read on libuv's
 * threads, and no file is left open. A reader makes no system call until its window moves past them.
 * Never rejects: a fault is thrown by the reader, if the source is ever used.
 */
export async function fetchAhead(given: SourceOrPath, maxBytes: number, allocate = allocateAnew): Promise<ByteSource> {
  const source = toSource(given);
  if (source.kind === "buffer" || source.ahead) return source;
  const ahead = await fetchHead(source, Math.max(maxBytes, JUMP_READ_BYTES), allocate).catch((error: unknown) => ({
    fault: unreadable(error).message,
  }));
  return ahead ? { ...source, ahead } : source;
}
