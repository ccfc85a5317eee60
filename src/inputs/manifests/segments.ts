import { InputError, UsageError } from "../../core/errors.js";
import type { Layout } from "./columns.js";
import type { ManifestFile, Row } from "./row.js";
import { SecondsReader } from "./seconds.js";
import { statedUnit, type TimeColumns, type TimeUnit } from "./time-columns.js";
import { ROUNDING_SECONDS, type StatedTimes } from "./time-evidence.js";

export type Segment = [offset: number, duration: number | undefined];
export type Units = Record<keyof TimeColumns, TimeUnit | null>;

export function unitsOf(columns: readonly string[], times: TimeColumns, file: ManifestFile): Units {
  const unitAt = (index: number): TimeUnit | null => (index < 0 ? null : statedUnit(columns[index] ?? "", file));
  return { offset: unitAt(times.offset), duration: unitAt(times.duration), end: unitAt(times.end) };
}

/** Turns the times of one manifest's rows into segments in seconds. */
export class SegmentReader {
  readonly numbers: SecondsReader;
  /** Only whole numbers can be milliseconds or samples in disguise. */
  allWhole = true;

  constructor(private readonly file: ManifestFile) {
    this.numbers = new SecondsReader(file);
  }

  /** Null where the cells hold no times, such as dates. */
  stated(row: Row, times: TimeColumns): StatedTimes | null {
    const numbers = new SecondsReader(this.file);
    try {
      const start = numbers.read(row, times.offset);
      const end = runsToEnd(row, times) ? undefined : numbers.read(row, times.end);
      return start === undefined ? null : { start, end, duration: numbers.read(row, times.duration) };
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  }

  /** `sampleRate` is needed only for times in samples. */
  read(row: Row, layout: Layout, units: Units, sampleRate: number): Segment {
    const seconds = (role: keyof TimeColumns): number | undefined => {
      const value = this.numbers.read(row, layout[role]);
      if (value === undefined) return undefined;
      const isClock = `${row.values[layout[role]]}`.includes(":");
      this.allWhole &&= !isClock && Number.isInteger(value);
      if (isClock || units[role] === null || units[role] === "seconds") return value;
      return value / (units[role] === "samples" ? sampleRate : 1000);
    };
    const offset = seconds("offset");
    if (runsToEnd(row, layout)) return [offset ?? 0, undefined];
    const end = seconds("end");
    if (end !== undefined) {
      // Rounded to nanoseconds, so that 0.3 - 0.1 is 0.2 in the id.
      const duration = Number((end - (offset ?? 0)).toFixed(9));
      if (duration <= 0) throw new InputError(`the segment ends at ${end} s, which is not after its start`);
      if (layout.duration >= 0 && units.end === null && units.duration === null) this.compare(row, layout, duration);
      return [offset ?? 0, duration];
    }
    if (offset === undefined && !layout.loneDurationCuts) return [0, undefined];
    const duration = seconds("duration");
    if (duration === undefined && layout.spareEnd !== undefined) {
      const byEnd = { ...layout, duration: -1, end: layout.spareEnd, spareEnd: undefined };
      if (this.stated(row, byEnd)?.end) return this.read(row, byEnd, { ...units, end: units.offset }, sampleRate);
    }
    if (offset === undefined && layout.offset >= 0 && duration !== undefined) {
      this.file.warn(row.line, "this row has a duration and an empty offset. Such rows start at 0.");
    }
    if (duration !== 0) return [offset ?? 0, duration];
    // NeMo reads to the end when the duration is 0. Elsewhere it is an empty segment.
    if (row.columns[layout.path]?.toLowerCase() !== "audio_filepath") throw new InputError("the duration is 0");
    return [offset ?? 0, undefined];
  }

  /** A duration that is shorter than its start and end allow shows that they are not in its unit. */
  private compare(row: Row, layout: Layout, span: number): void {
    const duration = this.stated(row, layout)?.duration;
    if (!duration || span <= duration + ROUNDING_SECONDS) return;
    throw new UsageError(
      `${this.file.name}:${row.line}: "${row.columns[layout.end]}" lies ${span} after "${row.columns[layout.offset]}", but "${row.columns[layout.duration]}" is ${duration}. Set manifest.time_unit to their unit: samples, milliseconds or seconds.`,
    );
  }
}

/** As in Kaldi, an end of -1 is the file's end. */
function runsToEnd(row: Row, { end }: TimeColumns): boolean {
  return end >= 0 && Number(`${row.values[end]}`.replace(",", ".")) === -1;
}
