import type { Config } from "../../config/config.js";
import type { ClipInfo, FileFacts, ManifestRow } from "../format.js";

export interface ShardTarget {
  config: Config;
  name: string;
  /** Where the files are written, under their final names, until the shard is published. */
  tempDir: string;
  measureFile(path: string): Promise<FileFacts>;
}

/** Writes one shard in one output format. */
export interface ShardWriter {
  /** Queues a clip, given as its bytes for each type. They must stay unchanged until `flush` has ended. */
  append(info: ClipInfo, parts: readonly Uint8Array[]): ManifestRow["data"];
  flush(): Promise<void>;
  /** Remembers the present end, which `rollBack` returns to. */
  mark(): void;
  rollBack(): Promise<void>;
  /** Completes the files and puts them on the disk. */
  finish(): Promise<Record<string, FileFacts>>;
  /** Closes what is open, whether or not the shard was finished. */
  close(): Promise<void>;
}
