import type { Stats } from "node:fs";
import { join, relative } from "node:path";
import { UsageError } from "../core/errors.js";
import type { Meta } from "../core/json.js";
import { UnreadableError } from "../core/paths.js";
import { compareCodePoints } from "../core/text/order.js";
import type { SkippedInput } from "../dataset/format.js";
import type { TracksConfig } from "../stages/cut/tracks.js";
import { containersIn } from "./containers/in-folder.js";
import { isContainerName } from "./containers/names.js";
import { FolderTree } from "./folder-tree.js";
import { assignIds, type DatasetClips } from "./ids.js";
import { type InputOptions, Inputs } from "./inputs.js";
import { listKindOf } from "./layouts/detect-list.js";
import { hasManifestExtension, isManifest } from "./manifests/detect.js";
import { mergeOverlap } from "./overlaps.js";
import type { Partners } from "./partners.js";
import { repeatedKeys } from "./repeats.js";
import { type FileSource, fileSource, NO_META, type Source } from "./source.js";
import type { CueSettings } from "./timed-text/join-cues.js";
import { Walker } from "./walk.js";

export interface CollectOptions extends InputOptions {
  /** Joins timed texts into clips. */
  cues?: CueSettings | undefined;
  tracks?: TracksConfig;
  readDataset(dir: string): Promise<Source[]>;
}

export interface Collected {
  /** Files by code point, then the rows of manifests, then the clips of datasets. */
  sources: Source[];
  skipped: SkippedInput[];
  /** Files in folders and globs that are not audio. */
  notAudio: number;
  /** The absolute inputs, with `-` replaced by what it named. */
  roots: string[];
}

/** Lists what a job reads. The result does not depend on the order of the inputs. */
export async function collectSources(written: readonly string[], options: CollectOptions): Promise<Collected> {
  const inputs = new Inputs(options);
  for (const argument of new Set(written)) await inputs.addArgument(argument);
  const { skipped, roots } = inputs;
  const rows: FileSource[] = [];
  const { tracks = {} } = options;
  const partners =
    Object.keys(tracks).length > 0 ? new (await import("./partners.js")).Partners(tracks, options) : undefined;
  const walked = await walkInputs(inputs, rows, options, partners);
  skipped.sort((a, b) => compareCodePoints(a.source, b.source));

  const output = { rows, skipped, warn: options.warn };
  const { layout, pattern } = options.corpus ?? {};
  const firstListed = rows.length;
  for (const [path, name] of sortedByPath(inputs.manifests)) {
    if (listKindOf(path, options.manifest)) {
      await (await import("./layouts/named-files.js")).readList({ path, name }, inputs.manifests, output, options);
      continue;
    }
    if (layout && layout !== "auto" && firstListed === 0) {
      options.warn(`${name} is read as a manifest, not as the layout ${layout}. For that, name the corpus's folder.`);
    }
    const { readManifest } = await import("./manifests/read.js");
    const [manifest, first] = [{ path, name, config: options.manifest }, rows.length];
    await readManifest(manifest, output);
    partners?.addManifest(manifest, rows.slice(first));
  }
  mergeOverlap(rows, 0, firstListed);
  const datasets: DatasetClips[] = [];
  for (const folder of [...inputs.datasets].sort(compareCodePoints)) {
    datasets.push({ folder, clips: await options.readDataset(folder) });
  }

  // Of several names for one file, the one that says most about it wins: a row, then a folder's, then its own.
  let files = walked.files.concat(inputs.files.sort(bySource));
  const mayRepeat = inputs.files.length + inputs.globs.size + inputs.containers.size + rows.length > 0;
  if (mayRepeat && files.length > 0) files = withoutRepeats(files, rows);
  files.sort(bySource);
  if (layout) files = (await import("./layouts/named-files.js")).readSidecarsOf(files, output, options);
  if (pattern) files = (await import("./layouts/pattern.js")).applyPattern(pattern, files, output);
  files = files.concat(rows);
  if (options.cues) files = (await import("./timed-text/join-cues.js")).joinCues(files, options.cues, output);
  if (partners) files = await partners.inputsAmong(files);
  assignIds(files, datasets);
  if (partners) files = partners.attach(files, skipped);
  const sources = datasets.reduce<Source[]>((all, { clips }) => all.concat(clips), files);
  return { sources, skipped, notAudio: walked.notAudio, roots };
}

/** Walks the folders and globs. What cannot be read, and the manifests that a glob names, are added to `inputs`. */
async function walkInputs(
  inputs: Inputs,
  rows: FileSource[],
  options: CollectOptions,
  partners: Partners | undefined,
): Promise<{ files: FileSource[]; notAudio: number }> {
  const walker = new Walker(options.outputDir);
  const files: FileSource[] = [];
  const labels = new Map<string, Meta>();
  let notAudio = 0;
  const output = { rows, skipped: inputs.skipped, warn: options.warn };

  const labelled = (file: FileSource): FileSource => {
    const label = file.source.slice(0, Math.max(file.source.indexOf("/"), 0));
    if (!labels.has(label)) labels.set(label, label === "" ? NO_META : Object.freeze({ label }));
    file.meta = labels.get(label) ?? NO_META;
    return file;
  };
  const addFile = (file: FileSource): void => void files.push(labelled(file));
  const audio = (path: string, name: string, stats: Stats): void => addFile(fileSource(path, name, stats, NO_META));
  const unreadable = (input: string, source: string, reason: string): void => {
    if (source === "") throw new UnreadableError(input, reason);
    inputs.skipped.push({ source, reason });
  };

  // Each glob has a walker of its own, so that it sees its matches even in a folder that is also an input.
  const globbed = new Set<string>();
  for (const pattern of [...inputs.globs].sort(compareCodePoints)) {
    const { base, filter } = (await import("./glob.js")).parseGlob(pattern);
    const namesManifests = hasManifestExtension(pattern) || /\.(?:scp|txt)$/i.test(pattern);
    let matches = 0;
    const skippedBefore = inputs.skipped.length;
    new Walker(options.outputDir).walk(
      base,
      {
        audio,
        notAudio: (path, name) => {
          if (namesManifests && (isManifest(path, options.manifest) || listKindOf(path, options.manifest))) {
            inputs.manifests.set(path, relative(".", join(base, name)));
          } else if (isContainerName(pattern) && isContainerName(path)) {
            inputs.addContainer(path, relative(".", join(base, name)));
          } else globbed.add(path);
        },
        unreadable: (name, reason) => unreadable(pattern, name, reason),
      },
      {
        mayHoldMatches: filter.mayHoldMatches,
        matches: (name, isFolder) => filter.matches(name, isFolder) && ++matches > 0,
      },
    );
    const unread = inputs.skipped[skippedBefore];
    if (matches === 0 && unread) throw new UnreadableError(join(base, unread.source), unread.reason);
    if (matches === 0) throw new UsageError(`${pattern} matches no file. Use ** to reach into subfolders.`);
  }

  // An outer folder sorts before those inside it, and so names their files.
  for (const [folder, input] of sortedByPath(inputs.folders)) {
    const tree = new FolderTree(folder, input, walker);
    for (const entry of tree.unreadable) inputs.skipped.push(entry);
    const packed = containersIn(tree, options.warn);
    for (const [name, path] of packed) inputs.addContainer(path, join(input, name));
    if (packed.length > 0) continue;
    const { readLayout } = await import("./layouts/layouts.js");
    const first = rows.length;
    const hasLayout = await readLayout(tree, output, options);
    partners?.addTree(tree, rows.slice(first));
    if (hasLayout) continue;
    tree.files.forEach(addFile);
    for (const [name, path] of tree.otherPaths) {
      if (inputs.manifests.has(path) || inputs.containers.has(path) || globbed.has(path)) continue;
      notAudio++;
      if (/^metadata\.(?:csv|jsonl)$/.test(name)) {
        options.warn(
          `${join(input, name)} is not read. To use its columns, name it as the input, or add --layout auto.`,
        );
      } else if (options.corpus?.layout && /(?:^|\/)metadata\.parquet$/.test(name)) {
        options.warn(`${join(input, name)} is not read. To use its columns, save it as metadata.jsonl.`);
      }
    }
  }
  if (inputs.containers.size > 0) {
    const { readContainers } = await import("./containers/read.js");
    notAudio += await readContainers(
      sortedByPath(inputs.containers),
      { ...output, files, labelled, partners },
      options,
    );
  }
  return { files, notAudio: notAudio + globbed.size };
}

function withoutRepeats(files: FileSource[], rows: readonly FileSource[]): FileSource[] {
  const repeated = repeatedKeys(files.concat(rows), ({ path }) => path);
  if (repeated.size === 0) return files;
  const seen = new Set(rows.map(({ path }) => path).filter((path) => repeated.has(path)));
  return files.filter(({ path }) => !repeated.has(path) || (!seen.has(path) && seen.add(path)));
}

function bySource(a: FileSource, b: FileSource): number {
  return compareCodePoints(a.source, b.source) || compareCodePoints(a.path, b.path);
}

function sortedByPath<Input>(inputs: ReadonlyMap<string, Input>): [string, Input][] {
  return [...inputs].sort(([a], [b]) => compareCodePoints(a, b));
}
