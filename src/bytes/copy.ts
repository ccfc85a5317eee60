/** Below this, the call costs more than it saves. */
const LONG_BYTES = 256;

/**
 * `target.set(source, offset)` for views that do not overlap. Where either lies in shared memory, V8 copies a byte or a
 * word at a time, while Node fills a buffer from another with memcpy.
 */
export function copyInto(target: Uint8Array, source: Uint8Array, offset = 0): void {
  if (source.length < LONG_BYTES) target.set(source, offset);
  else Buffer.prototype.fill.call(target, source, offset, offset + source.length);
}

/** Fills `target` with chunks that add up to its length. */
export function gatherInto(target: Buffer, chunks: Iterable<Uint8Array>): Buffer {
  let filled = 0;
  for (const chunk of chunks) {
    copyInto(target, chunk, filled);
    filled += chunk.length;
  }
  return target;
}
