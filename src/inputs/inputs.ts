import { createReadStream, type Stats } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { ArtifexError, UsageError } from "../core/errors.js";
import {
  blameRead,
  CanonicalPaths,
  forwardSlashes,
  isInside,
  isUrl,
  NOT_FOUND,
  nameFrom,
  realPathOrSame,
  statIfPresent,
  statOrReason,
} from "../core/paths.js";
import { DATASET_FILE, datasetState } from "../dataset/folder.js";
import type { SkippedInput } from "../dataset/format.js";
import { archiveAndPart, expandRanges, isContainerName, isUnreadArchiveName } from "./containers/names.js";
import { listKindOf } from "./layouts/detect-list.js";
import type { CorpusConfig } from "./layouts/schema.js";
import { type Located, withoutRoot } from "./locate.js";
import { isManifest } from "./manifests/detect.js";
import type { ManifestConfig } from "./manifests/schema.js";
import { readPathList } from "./path-list.js";
import { type FileSource, fileSource, NO_META } from "./source.js";
import { readStream } from "./stream.js";

/** How far the listing of containers has come, before a job's work can start. */
export interface Listed {
  /** The container in hand. */
  name: string;
  fraction: number;
}

export interface InputOptions {
  corpus?: CorpusConfig;
  manifest: ManifestConfig;
  outputDir?: string;
  /** By default, the process's own. */
  stdin?: AsyncIterable<Uint8Array>;
  signal?: AbortSignal;
  onListed?(listed: Listed): void;
  tempDir(): string;
  warn(message: string): void;
  /** For a choice that was made as asked. By default, `warn`. */
  note?: ((message: string) => void) | undefined;
}

export interface NamedContainer {
  written: string;
  /** The manifests and folders in it that are named. The empty name is the whole. */
  parts: Set<string>;
}

/** The arguments and the lines of standard input, sorted by kind. Maps go from the real path to the one written. */
export class Inputs {
  readonly files: FileSource[] = [];
  readonly folders = new Map<string, string>();
  readonly manifests = new Map<string, string>();
  readonly containers = new Map<string, NamedContainer>();
  readonly datasets = new Set<string>();
  readonly globs = new Set<string>();
  readonly skipped: SkippedInput[] = [];
  readonly roots: string[] = [];
  private readonly canonical = new CanonicalPaths();
  private readonly workingDir = process.cwd();
  private streams = 0;

  constructor(private readonly options: InputOptions) {}

  async addArgument(argument: string): Promise<void> {
    if (argument === "-") return this.addStandardInput();
    if (argument === "") throw new UsageError("An input is an empty string. Is a shell variable unset?");
    const path = resolve(argument);
    const stats = statOrReason(path);
    if (typeof stats === "string") {
      if (isUrl(argument)) {
        throw new UsageError(`${argument}: URLs are not read. Download it first, or pipe one recording into "-".`);
      }
      if (stats !== NOT_FOUND) throw new UsageError(`${argument}: ${stats}.`);
      if (this.addPartOfArchive(argument)) return;
      const range = isContainerName(argument) && !/[*?]/.test(argument) ? expandRanges(argument) : [];
      if (range.length > 0 && range[0] !== argument) {
        for (const name of range) await this.addArgument(name);
        return;
      }
      if (!/[*?[{]|[+@!]\(/.test(argument)) throw new UsageError(`${argument}: no such file or folder.`);
      this.globs.add(argument);
      this.roots.push(path);
    } else if (stats.isFile() || stats.isDirectory()) {
      // The rest of an absolute path says where the data is kept, which is no part of its name.
      const source = isAbsolute(argument)
        ? join(basename(dirname(path)), basename(path))
        : nameFrom(this.workingDir, path);
      this.addPath(path, forwardSlashes(source), stats, argument);
    } else if (path === "/dev/stdin") {
      await this.addStandardInput();
    } else if (stats.isFIFO()) {
      // The number in /dev/fd/63 is the shell's choice, and may change.
      const source = /^\d+$/.test(basename(path)) ? `pipe-${this.streams + 1}` : basename(path);
      await this.addStream(createReadStream(path), argument, source);
    } else {
      throw new UsageError(`${argument} is a device or a socket. Name a file, a folder or a pipe.`);
    }
  }

  addContainer(path: string, written: string, part = ""): void {
    const parts = this.containers.get(path)?.parts ?? new Set();
    this.containers.set(path, { written, parts: parts.add(part) });
  }

  /** `corpus.zip/train.csv` names a manifest in an archive, and `corpus.zip/train` a folder. */
  private addPartOfArchive(argument: string): boolean {
    const [archive, part] = archiveAndPart(forwardSlashes(argument));
    if (archive === undefined || !statIfPresent(archive)?.isFile()) return false;
    this.roots.push(resolve(archive));
    this.addContainer(this.canonical.of(resolve(archive)), archive, part);
    return true;
  }

  private addPath(path: string, source: string, stats: Stats, written: string): void {
    this.roots.push(path);
    if (stats.isDirectory()) {
      const state = datasetState(path);
      if (state === "incomplete") {
        throw new UsageError(
          `${written} is an incomplete dataset. Finish it first: run the command that began it again, ` +
            "or `artifex-audio merge` if it was made in parts.",
        );
      }
      if (state === "complete") this.datasets.add(realPathOrSame(path));
      else this.folders.set(realPathOrSame(path), written);
    } else if (path.endsWith(sep + DATASET_FILE) && datasetState(dirname(path)) === "complete") {
      this.datasets.add(realPathOrSame(dirname(path)));
    } else if (isContainerName(path)) {
      this.addContainer(this.canonical.of(path), written);
    } else if (isUnreadArchiveName(path)) {
      this.skipped.push({ source, reason: "only tar, tar.gz and zip archives are read. Unpack it first" });
    } else if (isManifest(path, this.options.manifest) || listKindOf(path, this.options.manifest)) {
      this.manifests.set(this.canonical.of(path), written);
    } else {
      this.files.push(fileSource(this.canonical.of(path), source, stats, NO_META));
    }
  }

  private async addStandardInput(): Promise<void> {
    const stdin = this.options.stdin ?? process.stdin;
    if ("isTTY" in stdin && stdin.isTTY) {
      throw new UsageError('"-" reads standard input, which is a terminal. Pipe in paths or audio, or name the files.');
    }
    await this.addStream(stdin, "standard input", "stdin");
  }

  private async addStream(stream: AsyncIterable<Uint8Array>, name: string, source: string): Promise<void> {
    const { manifest, outputDir, tempDir, warn } = this.options;
    const content = await readStream(blamingReads(stream, name), {
      source,
      folder: tempDir,
      fileName: `stream-${this.streams++}`,
    });
    if ("audio" in content) {
      this.files.push(content.audio);
      this.roots.push(content.audio.path);
      return;
    }
    const output = outputDir === undefined ? undefined : realPathOrSame(resolve(outputDir));
    let isEmpty = true;
    const onEntry = (entry: Located | SkippedInput): void => {
      if (isEmpty && "reason" in entry && entry.source.startsWith('{"')) {
        throw new UsageError(
          `${name} holds JSON, not paths. Name a manifest as a file, and pipe a dataset without --json.`,
        );
      }
      if (
        isEmpty &&
        "reason" in entry &&
        /^"?(?:path|file_?name|audio_filepath|client_id)"?[,;\t]/i.test(entry.source)
      ) {
        throw new UsageError(`${name} holds a table, not paths. Name a manifest as a file.`);
      }
      isEmpty = false;
      if ("reason" in entry) {
        this.skipped.push(entry);
        return;
      }
      const { path, stats, absolute } = entry;
      if (output !== undefined && isShardFile(output, this.canonical.of(path))) return;
      const listed = absolute ? withoutRoot(path) : nameFrom(this.workingDir, path);
      if (stats.isFile() || stats.isDirectory()) this.addPath(path, listed, stats, absolute ? path : listed || ".");
      else this.skipped.push({ source: listed, reason: "not a regular file" });
    };
    await readPathList(content.list, { name, encoding: manifest.encoding ?? undefined, warn, onEntry });
    if (isEmpty) throw new ArtifexError(`${name} is empty. Did the command that feeds it fail?`);
  }
}

async function* blamingReads(stream: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<Uint8Array> {
  try {
    yield* stream;
  } catch (error) {
    throw blameRead(name, error);
  }
}

/** When a job is run again, `find` also lists the WAV files that it wrote the first time. */
function isShardFile(outputDir: string, path: string): boolean {
  return isInside(outputDir, path) && /^[^/]+-\d{5,}\//.test(nameFrom(outputDir, path));
}
