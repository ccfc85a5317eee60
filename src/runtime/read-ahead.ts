import { setImmediate } from "node:timers/promises";
import { doubtSlowness, isStorageSlow } from "../bytes/latency.js";
import { isPacked, Loan } from "../inputs/bytes-of.js";
import type { FileSource, Source } from "../inputs/source.js";

const MAX_SOURCES_AHEAD = 48;
/** Timing the storage again costs a wait, which this many sources make up for. */
const SOURCES_BETWEEN_DOUBTS = 256;
const MAX_BYTES_AHEAD = 2 ** 25;
/** Of a longer recording only the start is fetched. */
const MAX_SOURCE_BYTES = 2 ** 23;

/** A segment lies anywhere in its file, and shares it with others. */
function isWhole(source: Source | undefined): source is FileSource {
  return source?.kind === "file" && source.offsetSeconds === undefined;
}

/** A large one may lie in a temporary file, which does not last as long as a loan. */
function isSmallMember(source: Source | undefined): source is FileSource {
  return isWhole(source) && isPacked(source) && source.sizeInBytes <= MAX_SOURCE_BYTES;
}

function isWorthFetching(source: Source | undefined): source is FileSource {
  // A gzip file is read in one stream.
  return isWhole(source) && source.member?.kind !== "gzip" && (!isPacked(source) || isSmallMember(source));
}

let sourcesFetched = 0;

/**
 * Lends each of a task's recordings memory for its turn. Once the storage has proved slow, it has the next ones read by
 * libuv's threads while this one computes.
 */
export class ReadAhead {
  private readonly loans = new Map<number, { loan: Loan; bytes: number }>();
  private next = 0;
  private bytes = 0;

  constructor(private readonly sources: readonly Source[]) {}

  /** To be awaited before each source, once the one before is closed. */
  reach(position: number): Promise<void> | undefined {
    this.endLoan(position - 1);
    if (isStorageSlow()) this.fetchFrom(position);
    const source = this.sources[position];
    if (isSmallMember(source) && !this.loans.has(position))
      this.loans.set(position, { loan: new Loan(source), bytes: 0 });
    // A fetch takes its next step only when the event loop turns.
    return this.bytes > 0 ? setImmediate() : undefined;
  }

  close(): void {
    for (const position of this.loans.keys()) this.endLoan(position);
  }

  private fetchFrom(position: number): void {
    const end = Math.min(this.sources.length, position + MAX_SOURCES_AHEAD);
    for (this.next = Math.max(this.next, position); this.next < end && this.bytes < MAX_BYTES_AHEAD; this.next++) {
      const source = this.sources[this.next];
      if (!isWorthFetching(source)) continue;
      const [loan, bytes] = [new Loan(source), Math.min(source.sizeInBytes, MAX_SOURCE_BYTES)];
      loan.startFetching(MAX_SOURCE_BYTES);
      this.loans.set(this.next, { loan, bytes });
      this.bytes += bytes;
      if (++sourcesFetched % SOURCES_BETWEEN_DOUBTS === 0) doubtSlowness();
    }
  }

  private endLoan(position: number): void {
    const held = this.loans.get(position);
    if (!held) return;
    held.loan.end();
    this.loans.delete(position);
    this.bytes -= held.bytes;
  }
}
