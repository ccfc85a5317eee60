import type { FileSource } from "./source.js";

const keyOf = ({ path, offsetSeconds = 0, durationSeconds, channel }: FileSource): string =>
  JSON.stringify([path, offsetSeconds, durationSeconds, channel]);

/**
 * Keeps once a clip that two inputs give, as a corpus and one of its lists do. Of `rows`, `earlier` gives way to `later`,
 * which takes the columns and the split that it lacks. Rows that one input repeats are meant, and stay.
 */
export function mergeOverlap(rows: FileSource[], earlier: number, later: number): void {
  if (earlier === later || later === rows.length) return;
  const standIns = new Map(rows.slice(later).map((row) => [keyOf(row), row]));
  let count = earlier;
  for (let at = earlier; at < rows.length; at++) {
    const row = rows[at] as FileSource;
    const standIn = at < later ? standIns.get(keyOf(row)) : undefined;
    if (!standIn) rows[count++] = row;
    else {
      standIn.meta = { ...row.meta, ...standIn.meta };
      if (row.split !== undefined) standIn.split ??= row.split;
    }
  }
  rows.length = count;
}
