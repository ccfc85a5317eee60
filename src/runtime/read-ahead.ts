import { setImmediate } from "node:timers/promises";
import { doubtSlowness, isStorageSlow } from "../bytes/latency.js";
import { forgetFetched, isPacked, startFetching } from "../inputs/bytes-of.js";
import type { FileSource, Source } from "../inputs/source.js";

const MAX_SOURCES_AHEAD = 48;
/** Timing the storage again costs a wait, which this many sources make up for. */
const SOURCES_BETWEEN_DOUBTS = 256;
const MAX_BYTES_AHEAD = 2 ** 25;
/** Of a longer recording only the start is fetched. */
const MAX_SOURCE_BYTES = 2 ** 23;

function isWorthFetching(source: Source | undefined): source is FileSource {
  // A segment lies anywhere in its file, and a gzip file is read in one stream.
  if (source?.kind !== "file" || source.offsetSeconds !== undefined || source.member?.kind === "gzip") return false;
  return !isPacked(source) || source.sizeInBytes <= MAX_SOURCE_BYTES;
}

const bytesFetched = ({ sizeInBytes }: FileSource): number => Math.min(sizeInBytes, MAX_SOURCE_BYTES);

let sourcesFetched = 0;

/** Once the storage has proved slow, has a task's next files read by libuv's threads while this one computes. */
export class ReadAhead {
  private readonly started = new Map<number, FileSource>();
  private next = 0;
  private bytes = 0;

  constructor(private readonly sources: readonly Source[]) {}

  /** To be awaited before each source. */
  reach(position: number): Promise<void> | undefined {
    const done = this.started.get(position - 1);
    if (done) {
      forgetFetched(done);
      this.started.delete(position - 1);
      this.bytes -= bytesFetched(done);
    }
    if (!isStorageSlow()) return this.started.size > 0 ? setImmediate() : undefined;
    const end = Math.min(this.sources.length, position + MAX_SOURCES_AHEAD);
    for (this.next = Math.max(this.next, position); this.next < end && this.bytes < MAX_BYTES_AHEAD; this.next++) {
      const source = this.sources[this.next];
      if (!isWorthFetching(source)) continue;
      startFetching(source, MAX_SOURCE_BYTES);
      this.started.set(this.next, source);
      this.bytes += bytesFetched(source);
      if (++sourcesFetched % SOURCES_BETWEEN_DOUBTS === 0) doubtSlowness();
    }
    // A fetch takes its next step only when the event loop turns.
    return setImmediate();
  }

  close(): void {
    for (const source of this.started.values()) forgetFetched(source);
  }
}
