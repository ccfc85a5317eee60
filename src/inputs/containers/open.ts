// Opens the containers among a job's inputs, each by what its first bytes say.

import { statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { setImmediate } from "node:timers/promises";
import { readRange } from "../../bytes/ranges.js";
import { InputError, UsageError } from "../../core/errors.js";
import { blameRead, isReadFailure, versionOf } from "../../core/paths.js";
import type { InputOptions } from "../inputs.js";
import type { FileSource } from "../source.js";
import { ArchiveTree, topFolderOf } from "./archive-tree.js";
import type { Listing, OpenedContainer } from "./listing.js";
import { splitOfShard } from "./names.js";
import { holdsSamples } from "./webdataset.js";

export interface OpenedArchive {
  tree: ArchiveTree;
  passedOver: number;
  /** Its recordings have their labels beside them, as in WebDataset. */
  hasSamples: boolean;
  /** Leaves out a message that an earlier container of the job has given. */
  warnOnce(message: string): void;
  /** Set for a WebDataset shard, which unlike an archive of a folder has no entries for folders. */
  shard: { split: string | undefined } | undefined;
}

const REPORT_EVERY_MS = 100;

export class Containers {
  private readonly totalBytes: number;
  private readonly said = new Set<string>();
  private doneBytes = 0;
  private reportedAt = performance.now();

  constructor(
    paths: readonly string[],
    private readonly audioColumn: string | null,
    private readonly options: InputOptions,
  ) {
    this.totalBytes = paths.reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);
  }

  /** An archive, or the rows of a Parquet file. */
  async open(path: string, written: string): Promise<OpenedArchive | FileSource[]> {
    try {
      const file = this.describe(path, written);
      const opened = await this.read(file, written);
      this.doneBytes += file.size;
      return opened;
    } catch (error) {
      if (isReadFailure(error)) throw blameRead(written, error);
      throw error instanceof InputError ? new UsageError(`${written}: ${error.message}.`) : error;
    }
  }

  private describe(path: string, written: string): OpenedContainer {
    const { tempDir, warn, signal, onListed } = this.options;
    const stats = statSync(path);
    return {
      container: { path, version: versionOf(stats) },
      size: stats.size,
      tempDir,
      isAborted: () => signal?.aborted ?? false,
      warn: (message) => {
        if (!this.said.has(message)) warn(`${written}: ${message}.`);
        this.said.add(message);
      },
      advance: (bytesRead) => {
        if (performance.now() - this.reportedAt < REPORT_EVERY_MS) return undefined;
        this.reportedAt = performance.now();
        onListed?.({ name: basename(path), fraction: Math.min(1, (this.doneBytes + bytesRead) / this.totalBytes) });
        return setImmediate().then(() => signal?.throwIfAborted());
      },
    };
  }

  private async read(file: OpenedContainer, written: string): Promise<OpenedArchive | FileSource[]> {
    const { path } = file.container;
    const head = readRange(path, 0, 512, 0).toString("latin1");
    if (head === "") throw new InputError("it is empty. Download it again");
    if (head.startsWith("version https://git-lfs")) {
      throw new InputError("it is a Git LFS pointer, not the data. Run git lfs pull in its repository");
    }
    if (/^\s*<(?:!doctype|html|\?xml)/i.test(head)) {
      throw new InputError("it is a web page, as a server sends when a download fails. Download it again");
    }
    const isTar = head.startsWith("ustar", 257);
    if (!isTar && head.startsWith("PAR1")) return (await import("./parquet.js")).listParquet(file, this.audioColumn);
    if (!isTar && /\.parquet$/i.test(path)) throw new InputError("it is not a Parquet file. Download it again");
    const isZip = !isTar && (head.startsWith("PK") || (/\.zip$/i.test(path) && !head.startsWith("\x1f\x8b")));
    const listing = isZip ? await (await import("./zip.js")).listZip(file) : await this.listTar(file, head);

    const top = topFolderOf(listing);
    const tree = new ArchiveTree(file.container, written, listing, top);
    const hasSamples = !isZip && holdsSamples(tree);
    const isShard = hasSamples && !listing.hasFolders;
    return {
      // A sample's key includes its folders.
      tree: isShard && top !== "" ? tree.from("") : tree,
      passedOver: listing.passedOver,
      hasSamples,
      warnOnce: (message) => file.warn(message.replace(/\.$/, "")),
      shard: isShard ? { split: splitOfShard(basename(path), basename(dirname(path))) } : undefined,
    };
  }

  private async listTar(file: OpenedContainer, head: string): Promise<Listing> {
    const { listTar } = await import("./tar.js");
    const { GzippedTar, PlainTar } = await import("./tar-streams.js");
    return listTar(head.startsWith("\x1f\x8b") ? new GzippedTar(file) : new PlainTar(file), file);
  }
}
