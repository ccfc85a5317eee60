import { dirname, join, resolve } from "node:path";
import { hasAudioExtension } from "../../codecs/sniff.js";
import { UsageError } from "../../core/errors.js";
import { CanonicalPaths, isFolder, isInside, NOT_FOUND, nameFrom } from "../../core/paths.js";
import { findMember, rootIn } from "../containers/find-member.js";
import { Locator, tidyPath, withoutRoot } from "../locate.js";
import { type FileSource, fileSource, NO_META } from "../source.js";
import type { FileTree } from "../tree.js";
import type { ManifestFile } from "./row.js";

/** Bounds the memory when every segment has a file of its own. */
const MOST_REMEMBERED = 100_000;

/** In order of preference. */
const USUAL_EXTENSIONS = ["wav", "flac", "mp3", "ogg", "opus", "m4a", "sph", "aiff", "aif", "webm", "WAV"];

/** Finds the file behind each path of one manifest. */
export class Recordings {
  private readonly locator = new Locator();
  private readonly canonical = new CanonicalPaths();
  private readonly root: string;
  private readonly archive: FileTree | undefined;
  /** Where Common Voice keeps the audio that its manifests name with no folder. */
  private readonly clips: string | undefined;
  private readonly remembered = new Map<string, FileSource | string>();

  constructor({ path, config, within }: ManifestFile) {
    this.archive = within?.tree.isArchive ? within.tree : undefined;
    if (this.archive) {
      const { root } = config;
      this.root = root === null ? dirname(path) : rootIn(this.archive, root);
      return;
    }
    this.root = resolve(config.root ?? dirname(path));
    if (!isFolder(this.root)) throw new UsageError(`manifest.root: ${this.root} is not a folder.`);
    const clips = join(this.root, "clips");
    this.clips = isFolder(clips) ? clips : undefined;
  }

  /** The whole file, or the reason why there is none. A path may lack its extension. */
  find(written: string): FileSource | string {
    const exact = this.findAsWritten(written);
    if (typeof exact !== "string" || hasAudioExtension(tidyPath(written))) return exact;
    for (const extension of USUAL_EXTENSIONS) {
      const found = this.findAsWritten(`${tidyPath(written)}.${extension}`);
      if (found !== NOT_FOUND) return found;
    }
    return exact;
  }

  private findAsWritten(written: string): FileSource | string {
    if (this.archive) return findMember(this.archive, this.root, written);
    let found = this.locator.find(written, this.root);
    if (found === NOT_FOUND && this.clips !== undefined) found = this.locator.find(written, this.clips);
    if (typeof found === "string") return found;
    const { path, absolute, stats } = found;
    if (!stats.isFile()) return stats.isDirectory() ? "a folder, not a file" : "not a regular file";
    const source = absolute && !isInside(this.root, path) ? withoutRoot(path) : nameFrom(this.root, path);
    return fileSource(this.canonical.of(path), source, stats, NO_META);
  }

  /** `find` for a file that other rows are likely to name too. The result is shared, so copy it. */
  findShared(written: string): FileSource | string {
    let found = this.remembered.get(written);
    if (found === undefined) {
      if (this.remembered.size >= MOST_REMEMBERED) this.remembered.clear();
      found = this.find(written);
      this.remembered.set(written, found);
    }
    return found;
  }
}
