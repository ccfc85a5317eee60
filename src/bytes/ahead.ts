import { open } from "node:fs/promises";
import { shrank, unreadable } from "./faults.js";
import { JUMP_READ_BYTES, OPEN_FLAGS } from "./reader.js";
import { type Ahead, type ByteSource, type SourceOrPath, startOf, toSource } from "./source.js";

async function fetchHead(source: ByteSource & { path: string }, maxBytes: number): Promise<Ahead | undefined> {
  const file = await open(source.path, OPEN_FLAGS);
  try {
    // A range has no time: its file may be one that is still being added to.
    const { size, mtimeMs } = source.kind === "range" ? { size: source.length, mtimeMs: null } : await file.stat();
    // Pipes and devices have no size either. The reader tells them from an empty file.
    if (size === 0) return undefined;
    // Not from Node's pool, so that it can be transferred.
    const head = Buffer.allocUnsafeSlow(Math.min(size, maxBytes));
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
 * Frees what was fetched, after which the source must not be read. A buffer that has waited its turn is old to the
 * collector, and would stay until a full collection: moved to a new object, it goes with the next small one.
 */
export function dropAhead(source: ByteSource): void {
  if (source.kind === "buffer" || !source.ahead || "fault" in source.ahead) return;
  const buffer = source.ahead.head.buffer as ArrayBuffer;
  structuredClone(buffer, { transfer: [buffer] });
}

/**
 * The source with its first `maxBytes` in memory, and at least a reader's first window. They are read on libuv's
 * threads, and no file is left open. A reader makes no system call until its window moves past them.
 * Never rejects: a fault is thrown by the reader, if the source is ever used.
 */
export async function fetchAhead(given: SourceOrPath, maxBytes: number): Promise<ByteSource> {
  const source = toSource(given);
  if (source.kind === "buffer" || source.ahead) return source;
  const ahead = await fetchHead(source, Math.max(maxBytes, JUMP_READ_BYTES)).catch((error: unknown) => ({
    fault: unreadable(error).message,
  }));
  return ahead ? { ...source, ahead } : source;
}
