// A page of a Parquet column, and one value out of it. A value of an uncompressed or Snappy page costs only its own bytes.

import { allocateAnew, BufferPool } from "../buffer-pool.js";
import { gatherInto } from "../copy.js";
import { fetchInto, fetchRange } from "../ranges.js";
import { Recent } from "../recent.js";
import type { Decompress } from "./compressors.js";
import { type Restart, unsnappy } from "./snappy.js";

export interface Page {
  /** Of its values in the file. */
  start: number;
  packedLength: number;
  length: number;
  /** Absent for values that are stored as they are. */
  decompress?: Decompress;
  restarts: Restart[];
}

export interface Place {
  page: Page;
  offset: number;
  length: number;
}

export const pageBuffers = new BufferPool(2);
/** The pages that were last read whole. Their buffers are used again, so values are copied out of them. */
export const heldPages = new Recent<Page, { content: Uint8Array; isLent: boolean }>(2, ({ content, isLent }) => {
  if (isLent) pageBuffers.giveBack(content);
});
/** Pages that had to be decompressed again, as their codec cannot give a single row. */
const decoded = new Recent<Page, Promise<Uint8Array>>(1);

export async function bytesAt(
  path: string,
  { page, offset, length }: Place,
  allocate = allocateAnew,
): Promise<Uint8Array> {
  const held = heldPages.get(page);
  if (held) return gatherInto(allocate(length), [held.content.subarray(offset, offset + length)]);
  let whole = decoded.get(page);
  if (!whole) {
    const { decompress, restarts } = page;
    if (!decompress) return fetchInto(path, page.start + offset, allocate(length));
    const from = restarts.findLast(({ position }) => position <= offset);
    const to = restarts.find(({ position }) => position >= offset + length);
    if (from && to) {
      const packed = await fetchInto(path, page.start + from.packed, pageBuffers.take(to.packed - from.packed));
      const blocks = unsnappy(packed, 0, allocate(to.position - from.position));
      pageBuffers.giveBack(packed);
      return blocks.subarray(offset - from.position, offset - from.position + length);
    }
    whole = fetchRange(path, page.start, page.packedLength).then((packed) => decompress(packed, page.length));
    decoded.set(page, whole).catch(() => decoded.delete(page));
  }
  return (await whole).subarray(offset, offset + length);
}
