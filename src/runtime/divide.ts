// Divides groups of sources into batches. The bytes written never depend on the division, so it is free to follow the machine.

import type { Config } from "../config/config.js";
import type { Source } from "../inputs/source.js";
import { type PieceRange, pieceRanges, synthLength } from "../stages/cut/lengths.js";
import { findsSpeech } from "../stages/cut/segment/schema.js";
import { knownLength } from "./open-source.js";

/** Sources whose results are finished together, such as those of a shard. */
export interface SourceGroup {
  sources: Source[];
  split: string | undefined;
}

/** Some of a group, for one worker. */
export interface Batch<Group> {
  group: Group;
  firstIndex: number;
  sources: Source[];
  pieces?: PieceRange;
  weight: number;
  /** No later batch has any of its sources. */
  endsSources: boolean;
  endsGroup: boolean;
}

/** Opening a file and describing its clip cost about as much as this many of its bytes. */
const SOURCE_WEIGHT = 2 ** 14;
/** Some tens of milliseconds: long enough to hide a message, short enough to end together. */
const TASK_WEIGHT = 2 ** 23;
const MIN_TASKS_FOR_WORKER = 8;
/** Fixed, because the place where a range starts can show in the reason why a damaged file is skipped. */
const RANGE_SAMPLES = 2 ** 22;

/** A guess at the work in a source, in bytes of 16-bit audio. */
export function weightOf(source: Source, { audio }: Config): number {
  const bytes = source.kind === "synth" ? 2 * synthLength(audio) : source.sizeInBytes;
  return SOURCE_WEIGHT + bytes;
}

export function totalWeight(groups: readonly SourceGroup[], config: Config): number {
  return groups.reduce(
    (sum, { sources }) => sources.reduce((inner, source) => inner + weightOf(source, config), sum),
    0,
  );
}

/** Several ranges for a long recording that is split and can seek, and none for any other source. */
async function rangesOf(source: Source, config: Config): Promise<PieceRange[]> {
  const { audio } = config;
  if (audio.long_clips !== "split" || audio.trim_silence || findsSpeech(config) || source.kind !== "file") return [];
  // Each channel's clips must follow one another, and a partner may be unable to seek.
  if (audio.channel === "each" || source.partners) return [];
  const ranges = pieceRanges((await knownLength(source, config)) ?? 0, RANGE_SAMPLES, audio);
  return ranges.length > 1 ? ranges : [];
}

export async function* divide<Group extends SourceGroup>(
  groups: readonly Group[],
  config: Config,
  workers: number,
): AsyncGenerator<Batch<Group>> {
  const copies = config.augment?.copies ?? 1;
  const limit = Math.min(TASK_WEIGHT / copies, totalWeight(groups, config) / (MIN_TASKS_FOR_WORKER * workers));
  for (const group of groups) {
    const all = group.sources;
    let [firstIndex, weight] = [0, 0];
    const batchUpTo = (end: number): Batch<Group> => {
      const sources = all.slice(firstIndex, end);
      const batch = { group, firstIndex, sources, weight, endsSources: true, endsGroup: end === all.length };
      [firstIndex, weight] = [end, 0];
      return batch;
    };
    for (const [index, source] of all.entries()) {
      const ranges = source.sizeInBytes < TASK_WEIGHT ? [] : await rangesOf(source, config);
      if (ranges.length > 0 && index > firstIndex) yield batchUpTo(index);
      weight += weightOf(source, config);
      if (ranges.length > 0) {
        const whole = batchUpTo(index + 1);
        for (const pieces of ranges) {
          const last = pieces.end === null;
          yield {
            ...whole,
            pieces,
            weight: whole.weight / ranges.length,
            endsSources: last,
            endsGroup: last && whole.endsGroup,
          };
        }
      } else if (weight >= limit || index + 1 === all.length) yield batchUpTo(index + 1);
    }
  }
}
