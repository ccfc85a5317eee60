// Finds the values of a large page through a small window. On the Hub, one page often holds a hundred recordings.

import { isStorageSlow } from "../latency.js";
import { fetchInto } from "../ranges.js";
import { type Page, type Place, pageBuffers } from "./page.js";
import { BLOCK_BYTES, fillFromSnappy, firstElement, MAX_PACKED_BLOCK_BYTES } from "./snappy.js";

const WINDOW_BYTES = { fast: 2 ** 20, slow: 2 ** 23 };
export const LENGTH_BYTES = 4;

/** Follows runs of bytes that each start with their length. */
class RunFinder {
  readonly places: Place[] = [];
  private readonly prefix = Buffer.alloc(LENGTH_BYTES);
  private prefixBytes = 0;
  private position = 0;
  /** The next byte of a length. */
  private wanted = 0;

  constructor(private readonly page: Page) {}

  get endsWithRun(): boolean {
    return this.prefixBytes === 0 && this.wanted === this.page.length && this.position === this.page.length;
  }

  add(bytes: Uint8Array): void {
    while (this.wanted < this.position + bytes.length) {
      this.prefix[this.prefixBytes++] = bytes[this.wanted++ - this.position] as number;
      if (this.prefixBytes < LENGTH_BYTES) continue;
      const length = this.prefix.readUInt32LE();
      this.places.push({ page: this.page, offset: this.wanted, length });
      this.wanted += length;
      this.prefixBytes = 0;
    }
    this.position += bytes.length;
  }
}

/**
 * The `maxRuns` or fewer runs that make up an uncompressed or Snappy page, whose `restarts` it fills in. Null if the
 * page is anything else, or its Snappy blocks depend on one another.
 */
export async function scanPage(path: string, page: Page, maxRuns: number): Promise<Place[] | null> {
  const finder = new RunFinder(page);
  const buffer = pageBuffers.take(WINDOW_BYTES[isStorageSlow() ? "slow" : "fast"]);
  const block = Buffer.allocUnsafe(BLOCK_BYTES);
  try {
    let position = 0;
    for (let done = 0; done < page.packedLength; ) {
      const window = await fetchInto(path, page.start + done, buffer.subarray(0, page.packedLength - done));
      const isLast = done + window.length === page.packedLength;
      let at = !page.decompress ? window.length : done === 0 ? firstElement(window) : 0;
      if (!page.decompress) finder.add(window);
      while (at < window.length - (isLast ? 0 : MAX_PACKED_BLOCK_BYTES)) {
        const content = block.subarray(0, page.length - position);
        page.restarts.push({ packed: done + at, position });
        at = fillFromSnappy(window, at, content);
        if (at < 0 || content.length === 0) return null;
        finder.add(content);
        position += content.length;
      }
      if (finder.places.length > maxRuns) return null;
      done += at;
    }
    page.restarts.push({ packed: page.packedLength, position });
    return finder.endsWithRun ? finder.places : null;
  } finally {
    pageBuffers.giveBack(buffer);
  }
}
