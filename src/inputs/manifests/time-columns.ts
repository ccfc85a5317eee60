// Which columns of a manifest hold a segment's times, and in what unit.
import { UsageError } from "../../core/errors.js";
import { columnKey } from "../../core/transcripts.js";
import type { ManifestFile } from "./row.js";

export type TimeUnit = "seconds" | "milliseconds" | "samples";

/** Places in a row, with -1 for what it lacks. */
export interface TimeColumns {
  offset: number;
  duration: number;
  end: number;
}

export interface FoundTimes {
  certain: TimeColumns;
  /** Columns such as `start` and `end`, which may count in another recording. The other rows settle that. */
  doubtful: TimeColumns | null;
  /** An end in the offset's unit, which counts only in rows whose duration is empty. */
  spareEnd?: number;
}

const TIME_NAME =
  /^(?:segment|seg|clip|event|utterance|utt|audio|time|t)?(onset|offset|start|begin|beg|[tx]min|end|stop|[tx]max|duration|dur|length)(?:time)?(?:in)?(s|secs?|seconds?|ms|msecs?|millis|milliseconds?|samples?|frames?)?$/;

function parseName(name: string): { word: string; suffix: string } {
  const [, word = "", suffix = ""] = TIME_NAME.exec(columnKey(name).replace(/[()[\].]/g, "")) ?? [];
  return { word, suffix };
}

/** The unit in a column's name. */
export function namedUnit(column: string): TimeUnit | null {
  const { suffix } = parseName(column);
  if (suffix === "" || suffix.startsWith("frame")) return null;
  if (suffix.startsWith("sample")) return "samples";
  return suffix.startsWith("m") ? "milliseconds" : "seconds";
}

/** The unit that a column's name or the config states. The name wins, since it speaks of one column. */
export function statedUnit(column: string, { name, config }: ManifestFile): TimeUnit | null {
  const { suffix } = parseName(column);
  if (suffix.startsWith("frame") && config.time_unit === null) {
    throw new UsageError(
      `${name}: "${column}" counts frames, whose length is not known. If they are samples, set manifest.time_unit: samples. If they cut nothing, set manifest.offset_column: false.`,
    );
  }
  return namedUnit(column) ?? config.time_unit;
}

export function timeColumnsOf(columns: readonly string[], { name, config }: ManifestFile): FoundTimes {
  const none = { offset: -1, duration: -1, end: -1 };
  if (config.offset_column === false) return { certain: none, doubtful: null };
  const named = (column: string | null): number => {
    if (column === null) return -1;
    return columns.includes(column) ? columns.indexOf(column) : columns.map(columnKey).indexOf(columnKey(column));
  };
  const set = [config.offset_column, config.duration_column, config.end_column].map(named);
  const names = columns.map((column, index) => parseName(set.includes(index) ? "" : column));
  const usual = (pattern: RegExp): number => {
    const bare = names.findIndex(({ word, suffix }) => suffix === "" && pattern.test(word));
    return bare >= 0 ? bare : names.findIndex(({ word }) => pattern.test(word));
  };
  const [onset, offset, start] = [usual(/^onset/), usual(/^offset/), usual(/^(?:start|beg|.min)/)];
  const loneDuration = config.end_column === null ? named(config.duration_column ?? "duration") : -1;
  const duration = loneDuration >= 0 || config.end_column !== null ? loneDuration : usual(/^(?:dur|length)/);
  const usualEnd = config.duration_column === null ? usual(/^(?:end|stop|.max)/) : -1;
  const end = config.end_column === null ? usualEnd : named(config.end_column);
  const certain = (first: number, last = end): FoundTimes => ({
    certain: { offset: first, duration, end: last },
    doubtful: null,
  });

  // In lists of sound events, the offset is where an event ends.
  const endAfterOnset = end < 0 && config.duration_column === null ? offset : end;
  if (config.offset_column !== null) {
    const first = named(config.offset_column);
    return certain(
      first,
      parseName(config.offset_column).word === "onset"
        ? endAfterOnset
        : loneDuration < 0 || config.time_unit !== null
          ? end
          : -1,
    );
  }
  if (onset >= 0 && (endAfterOnset >= 0 || duration >= 0)) return certain(onset, endAfterOnset);
  if (offset >= 0) {
    const isAlike = end >= 0 && names[end]?.suffix === names[offset]?.suffix;
    if (duration >= 0) return { ...certain(offset, -1), spareEnd: isAlike ? end : undefined };
    if (start < 0 || config.end_column !== null) return certain(offset);
    throw new UsageError(
      `${name} has both "${columns[start]}" and "${columns[offset]}". Set manifest.offset_column to the one where a segment starts, and manifest.end_column to its end.`,
    );
  }
  const first = Math.max(start, onset);
  const isAsked = config.end_column !== null || config.time_unit !== null;
  if (first >= 0 && isAsked) return certain(first);
  return {
    certain: { offset: -1, duration: loneDuration, end: named(config.end_column) },
    doubtful: first < 0 ? null : { offset: first, duration, end },
  };
}
