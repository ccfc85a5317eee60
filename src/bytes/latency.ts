// Whether this thread's reads wait on the storage. Reading ahead costs time where they do not.

const SLOW_MS = 1;
/** One slow read may be the scheduler's doing. */
const SLOW_IN_A_ROW = 4;
/** A longer read takes its time on any storage. */
const SHORT_READ_BYTES = 2 ** 19;

let slowReads = 0;

export const isStorageSlow = (): boolean => slowReads >= SLOW_IN_A_ROW;

/** Has the next read timed anew, since a slow spell may have passed. */
export function doubtSlowness(): void {
  slowReads = Math.min(slowReads, SLOW_IN_A_ROW - 1);
}

export function noteRead(bytes: number, startedAtMs: number): void {
  if (isStorageSlow() || bytes > SHORT_READ_BYTES) return;
  slowReads = performance.now() - startedAtMs > SLOW_MS ? slowReads + 1 : 0;
}
