import type { Stats } from "node:fs";
import type { Member } from "../bytes/member.js";
import type { AppliedStep } from "../core/clip.js";
import type { Meta } from "../core/json.js";
import { versionOf } from "../core/paths.js";

interface SourceBase {
  /** Unique in the job. It is text, not a path: writers must make it safe before they name a file after it. */
  id: string;
  /** The manifest's `source`: relative to the input that named it, with forward slashes. */
  source: string;
  meta: Meta;
  /** What counts towards a shard's limit on source bytes. A segment counts its share of its file. */
  sizeInBytes: number;
  /** The split that the input itself assigns. */
  split?: string;
}

/** A recording, or a segment of one. */
export interface FileSource extends SourceBase {
  kind: "file";
  /** Absolute. That of a member is its container's path and its name, which tells it apart but cannot be opened. */
  path: string;
  /** Where a container holds it. Like `path`, it is no part of a fingerprint. */
  member?: Member;
  /** Changes when the content may have: the file's size and modification time, or a hash of standard input. */
  version: string;
  offsetSeconds?: number;
  durationSeconds?: number;
  /** How much of the duration is padding, which the recording need not have. */
  endPaddingSeconds?: number;
  /** The channel that its row names, from 0. It takes the place of `audio.channel`. */
  channel?: number;
  /** Its `meta` comes from its WebDataset sample, and not from its folder's name. */
  isSample?: true;
  /** It is a clip from one of our shards, whose row has this mark. */
  partial?: true;
  /** One for each of the job's `tracks`, in the order of their names. */
  partners?: Partner[];
}

/** A track's recording. */
export interface Partner extends Pick<FileSource, "source" | "path" | "member" | "version"> {
  name: string;
}

/** A partner as a source of its own, with the times and the channel of its input. */
export function partnerSource(input: FileSource, { source, path, member, version }: Partner): FileSource {
  return { ...input, source, path, member, version, partners: undefined };
}

/** The recordings that are opened for a source. */
export function recordingsOf(source: Source): FileSource[] {
  if (source.kind !== "file") return [];
  return source.partners ? [source, ...source.partners.map((partner) => partnerSource(source, partner))] : [source];
}

/** All that is needed to open a recording: see `bytesOf`. */
export type Stored = Pick<FileSource, "path" | "member">;

export interface SynthSource extends SourceBase {
  kind: "synth";
  index: number;
}

/** A clip of a dataset that this tool wrote. */
export interface DatasetSource extends SourceBase {
  kind: "dataset";
  /** The absolute path and the checksum of the file that holds the clip. */
  path: string;
  version: string;
  byteOffset: number;
  flacBytes?: number;
  dtype: "float32" | "float16" | "int16" | "int24";
  samples: number;
  sampleRate: number;
  start: number;
  validSamples: number;
  augment: AppliedStep[];
  partial?: true;
  /** Where there are several, and whether their samples take turns. */
  channels?: number;
  interleaved?: true;
  /** Its row's `channel`. */
  channel?: number;
  /** Where the waveforms of its other tracks lie, in the order of their names. */
  partners?: StoredPartner[];
  /** The dataset was made with this job's `audio` section, so the clip does not get it again. */
  prepared: boolean;
  /** Of a prepared clip: the measures in its row, and whether its dataset had this job's filter. */
  measures?: Record<string, number | null>;
  passedFilter?: true;
  /** It comes from the same recording as the clip before it, and stays in that clip's shard. */
  continuesSource: boolean;
}

export type StoredPartner = Pick<DatasetSource, "path" | "version" | "byteOffset" | "flacBytes"> & { name: string };

export type Source = FileSource | SynthSource | DatasetSource;

export const NO_META: Meta = Object.freeze({});

/** A whole file. Its id is given once all sources are known. */
export function fileSource(path: string, source: string, stats: Stats, meta: Meta): FileSource {
  // Sharing the characters of the path saves a string for each file.
  const shared = path.endsWith(source) ? path.slice(-source.length) : source;
  return { kind: "file", id: "", source: shared, meta, sizeInBytes: stats.size, path, version: versionOf(stats) };
}
