import { hasAudioExtension } from "../../codecs/sniff.js";
import { UsageError } from "../../core/errors.js";
import type { JsonValue, Meta } from "../../core/json.js";
import { columnKey } from "../../core/transcripts.js";
import { fillTemplate, templateColumns } from "./path-template.js";
import type { ManifestFile, Row } from "./row.js";
import type { ManifestConfig } from "./schema.js";
import { type FoundTimes, type TimeColumns, timeColumnsOf } from "./time-columns.js";

/** The usual names of the path column, in order of preference. */
const PATH_COLUMNS = [
  "audio_filepath",
  "file_name",
  "path",
  "file",
  "filename",
  "audio",
  "wav",
  "audio_path",
  "audio_file",
  "wav_path",
  "wav_filename",
];

/** NeMo's and Hugging Face's path columns. In their manifests, a duration alone is the file's rounded length. */
const WHOLE_FILE_COLUMNS = ["audio_filepath", "file_name"];

/** Where each thing is in a row, with -1 for what it lacks. */
export interface Layout extends TimeColumns, Omit<FoundTimes, "certain"> {
  path: number;
  channel: number;
  split: number;
  loneDurationCuts: boolean;
}

export { columnKey };

function pathColumns(config: ManifestConfig): string[] {
  if (config.path_template !== null) return templateColumns(config.path_template);
  return config.path_column === null ? PATH_COLUMNS : [config.path_column];
}

export function isPathColumn(name: string, config: ManifestConfig): boolean {
  return pathColumns(config).some((usual) => columnKey(usual) === columnKey(name));
}

export function noPathColumn({ name, config }: ManifestFile, columns: readonly string[]): UsageError {
  const found = `Its columns are: ${columns.join(", ").slice(0, 300)}.`;
  if (config.path_template !== null) {
    const absent = pathColumns(config).find((column) => !columns.map(columnKey).includes(columnKey(column)));
    const fault = absent
      ? `${name} has no column "${absent}", which manifest.path_template names`
      : "manifest.path_template names no {column}";
    return new UsageError(`${fault}. ${found}`);
  }
  if (config.path_column === null && columns.includes("slice_file_name")) {
    return new UsageError(
      `${name} is UrbanSound8K's table, whose rows have no whole path. ` +
        "Name the corpus's folder or archive, and add --layout urbansound8k. " +
        'For a table of your own, set manifest.path_template, as in "../audio/fold{fold}/{slice_file_name}".',
    );
  }
  return new UsageError(
    config.path_column === null
      ? `${name} has no column of paths named ${PATH_COLUMNS.slice(0, 7).join(", ")} or the like. ${found} ` +
          "Set manifest.path_column, or manifest.columns if it has no header."
      : `${name} has no column "${config.path_column}", which manifest.path_column names. ${found}`,
  );
}

/** The path in a cell. Hugging Face exports it as `{"path": ...}`. */
export function pathIn(value: JsonValue | undefined): string {
  const path = typeof value === "object" && value !== null && !Array.isArray(value) ? value.path : value;
  return typeof path === "string" ? path : "";
}

/** The path that a row names. */
export function pathOf(row: Row, column: number, { path_template: template }: ManifestConfig): string {
  return template === null ? pathIn(row.values[column]) : fillTemplate(template, row);
}

export function layoutOf({ columns, values, line }: Row, file: ManifestFile): Layout {
  const { config } = file;
  const keys = columns.map(columnKey);
  const find = (name: string): number =>
    columns.includes(name) ? columns.indexOf(name) : keys.indexOf(columnKey(name));

  const named = [...new Set(pathColumns(config).map(find))].filter((index) => index >= 0);
  const holdingAudio = named.filter((index) => hasAudioExtension(pathIn(values[index]).trim()));
  const [path = -1, rival] = holdingAudio.length > 0 ? holdingAudio : named;
  const lacksField = config.path_template !== null && pathColumns(config).some((name) => find(name) < 0);
  if (config.path_template === null && rival !== undefined && pathIn(values[rival]) !== pathIn(values[path])) {
    const choice = `paths are read from "${columns[path]}", not "${columns[rival]}"`;
    file.warn(line, `${choice}. Set manifest.path_column to choose.`);
  }
  const { certain, doubtful, spareEnd } = timeColumnsOf(columns, file);
  const isWholeFileFormat = WHOLE_FILE_COLUMNS.some((name) => columns[path]?.toLowerCase() === name);
  return {
    path: lacksField ? -1 : path,
    ...certain,
    doubtful,
    spareEnd,
    channel: config.channel_column === false ? -1 : find(config.channel_column ?? "channel"),
    split: find("split"),
    loneDurationCuts: config.lone_duration === "auto" ? !isWholeFileFormat : config.lone_duration === "cut",
  };
}

/** Sharing stops at this many different values: beyond it they are ids or sentences, not labels. */
const MOST_SHARED = 20_000;

/** Makes the `meta` of rows that have the same columns. Equal rows share one object, and equal values one string. */
export class MetaMaker {
  private readonly kept: { name: string; index: number; strings: Map<string, string> }[];
  private readonly template: Meta;
  private readonly shared = new Map<string, Meta>();

  constructor(columns: readonly string[], used: readonly number[]) {
    this.kept = columns
      .map((name, index) => ({ name, index, strings: new Map<string, string>() }))
      .filter(({ index }) => !used.includes(index));
    // With `__proto__` already an own property, assigning to it sets a value and not the prototype.
    this.template = Object.fromEntries(this.kept.map(({ name }) => [name, null]));
  }

  of(values: readonly JsonValue[]): Meta {
    const meta = { ...this.template };
    let repeats = true;
    for (const { name, index, strings } of this.kept) {
      let value = values[index] ?? null;
      if (typeof value === "string") {
        const known = strings.get(value);
        if (known === undefined) {
          // Starting again keeps up with a column that is sorted, such as a speaker's id.
          if (strings.size >= MOST_SHARED) strings.clear();
          strings.set(value, value);
          repeats = false;
        } else value = known;
      }
      meta[name] = value;
    }
    if (!repeats) return meta;
    const key = JSON.stringify(meta);
    const known = this.shared.get(key);
    if (!known && this.shared.size < MOST_SHARED) this.shared.set(key, meta);
    return known ?? meta;
  }
}
