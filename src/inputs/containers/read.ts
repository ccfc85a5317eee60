// What a job's containers add to its sources.

import { dirname, join, sep } from "node:path";
import { InputError, UsageError } from "../../core/errors.js";
import { compareCodePoints } from "../../core/text/order.js";
import type { InputOptions, NamedContainer } from "../inputs.js";
import { Corpus } from "../layouts/corpus.js";
import { listKindOf } from "../layouts/detect-list.js";
import { readLayout } from "../layouts/layouts.js";
import { readListIn } from "../layouts/named-files.js";
import { hasManifestExtension, isDescribedList } from "../manifests/detect.js";
import { type ManifestOutput, readManifest } from "../manifests/read.js";
import { mergeOverlap } from "../overlaps.js";
import type { Partners } from "../partners.js";
import type { FileSource } from "../source.js";
import { isContainerName, isParquetName, splitIn } from "./names.js";
import { Containers, type OpenedArchive } from "./open.js";
import { holdsTimedText, Samples } from "./webdataset.js";

export interface ContainerOutput extends ManifestOutput {
  /** Recordings that are named as those of a folder are. */
  files: FileSource[];
  /** Gives a recording of a plain folder its label. */
  labelled(file: FileSource): FileSource;
  partners?: Partners | undefined;
}

/** Returns the count of files that are neither audio nor its labels. */
function addPlain(archive: OpenedArchive, output: ContainerOutput, { corpus }: InputOptions): number {
  const { tree, shard, hasSamples, warnOnce } = archive;
  const samples = hasSamples ? new Samples(tree, warnOnce) : undefined;
  for (const name of tree.audio) {
    const file = tree.source(name) as FileSource;
    // A pattern keeps all of a sample's meta, and may call its top folder something else than a label.
    if (!shard && !(samples && corpus?.pattern)) output.labelled(file);
    if (shard?.split !== undefined) file.split = shard.split;
    try {
      const sample = samples ? samples.withLabels(file) : file;
      if (sample) output.files.push(sample);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      output.skipped.push({ source: name, reason: error.message });
    }
  }
  return samples ? samples.finish(output.warn) : tree.others.length;
}

/** Returns the count of files that are not audio. */
async function addArchive(archive: OpenedArchive, output: ContainerOutput, options: InputOptions): Promise<number> {
  const { tree, shard, hasSamples, passedOver } = archive;
  for (const entry of tree.unreadable) output.skipped.push(entry);
  const layout = options.corpus?.layout ?? "auto";
  const first = output.rows.length;
  const isWebDataset = shard && layout === "auto" && !holdsTimedText(tree);
  const hasLayout = !isWebDataset && (await readLayout(tree, output, options));
  output.partners?.addTree(tree, output.rows.slice(first));
  if (hasLayout) return 0;
  const unread = addPlain(archive, output, options);
  const nested = tree.audio.length === 0 ? tree.others.find(isContainerName) : undefined;
  if (nested !== undefined)
    options.warn(`${nested} in ${tree.written} is an archive in an archive. Unpack the outer one, and name it.`);
  if (tree.audio.length === 0 && tree.others.some((name) => name.endsWith(".waveform.npy")))
    options.warn(`${tree.written} holds arrays, not audio files. To use its waveforms, name its dataset's folder.`);
  const manifest = tree.others.find((name) => !name.includes("/") && /\.(?:[ct]sv|jsonl)$/i.test(name));
  if (manifest !== undefined && !hasSamples) {
    options.warn(
      `${manifest} in ${tree.written} is not read. To use it, name ${tree.written}/${manifest} as the input.`,
    );
  }
  return passedOver + unread;
}

/** A manifest or a folder in an archive, whose name may leave out the archive's one top folder. */
async function addPart(
  archive: OpenedArchive,
  part: string,
  output: ContainerOutput,
  options: InputOptions,
): Promise<number> {
  const written = `${archive.tree.written}/${part}`;
  for (const root of new Set([archive.tree.root, ""])) {
    const tree = archive.tree.from(root);
    if (tree.has(part)) {
      const within = { tree, name: part };
      const manifest = { path: join(tree.path, part), name: written, config: options.manifest, within };
      const kind = listKindOf(manifest.path, options.manifest, within);
      if (!kind && !hasManifestExtension(part) && !isDescribedList(part, options.manifest)) break;
      const first = output.rows.length;
      if (kind) await readListIn(new Corpus(tree, options.manifest, output), part, kind);
      else await readManifest(manifest, output);
      output.partners?.addManifest(manifest, output.rows.slice(first));
      return 0;
    }
    const folder = tree.from(`${root}${part}/`, written);
    if (folder.audio.length > 0) return addArchive({ ...archive, tree: folder, passedOver: 0 }, output, options);
    const list = folder.others.find((name) => /^wav\.scp$/.test(name)) ?? folder.others.find(hasManifestExtension);
    if (list !== undefined)
      throw new UsageError(`${written} holds no recordings. To read those that it lists, name ${written}/${list}.`);
  }
  throw new UsageError(`${written}: the archive has no manifest or folder of recordings by that name.`);
}

/** A repository's configurations, such as `clean` and `all`, often hold the same clips. */
function warnOfConfigurations(paths: readonly string[], { warn }: InputOptions): void {
  const folders = paths.filter(isParquetName).map((path) => dirname(path).split(sep));
  const names = new Set(folders.map((parts) => parts.findLast((part) => splitIn(part) === undefined)));
  if (names.size > 1) {
    warn(`Parquet files of several folders are read: ${[...names].join(", ")}. If they overlap, name only one.`);
  }
}

/** Returns the count of files that are not audio. */
export async function readContainers(
  named: readonly [path: string, NamedContainer][],
  output: ContainerOutput,
  options: InputOptions,
): Promise<number> {
  const paths = named.map(([path]) => path);
  const containers = new Containers(paths, options.manifest.path_column, options);
  warnOfConfigurations(paths, options);
  let notAudio = 0;
  for (const [path, { written, parts }] of named) {
    const opened = await containers.open(path, written);
    output.partners?.archives.set(path, opened);
    if (Array.isArray(opened)) {
      for (const row of opened) output.rows.push(row);
      continue;
    }
    const first = output.rows.length;
    for (const part of [...parts].sort(compareCodePoints)) {
      const next = output.rows.length;
      notAudio += await (part === "" ? addArchive(opened, output, options) : addPart(opened, part, output, options));
      // Two lists may repeat a clip on purpose, as two manifests on disk may.
      const isWithinAnother = [...parts].some((other) => other === "" || part.startsWith(`${other}/`));
      if (isWithinAnother) mergeOverlap(output.rows, first, next);
    }
  }
  return notAudio;
}
