import { basename } from "node:path";
import type { Config } from "../../config/config.js";
import { cueSettingsOf } from "../../config/cues.js";
import { type Dataset, openDataset } from "../../config/stored.js";
import { parseClipId } from "../../core/clip-id.js";
import { ArtifexError, UsageError } from "../../core/errors.js";
import { nameFrom } from "../../core/paths.js";
import { compareCodePoints } from "../../core/text/order.js";
import { MANIFEST_FILE, type SkippedInput } from "../../dataset/format.js";
import { DamagedFileError } from "../../dataset/reader.js";
import { type Collected, collectSources } from "../../inputs/collect.js";
import type { FileSource } from "../../inputs/source.js";
import { filterByColumns } from "../../job/plan/filter.js";
import type { PlanOptions } from "../../job/plan/plan.js";
import { splitFolderWarning } from "../../job/plan/splits/warnings.js";
import { assignSplits } from "../../job/plan/splits.js";
import { transcriptOf } from "../../stages/measure/characters.js";
import type { DatasetFacts } from "../result.js";
import type { Item, Unreadable } from "./item.js";
import { datasetFacts, measuredType, storedSource } from "./stored.js";

/** Lists the inputs as a job would, but leaves each dataset's clips in its manifest. */
async function collectInputs(
  inputs: readonly string[],
  config: Config,
  options: PlanOptions,
): Promise<Omit<Collected, "sources"> & { files: FileSource[]; datasets: Dataset[] }> {
  const datasets: Dataset[] = [];
  const readDataset = async (dir: string): Promise<[]> => {
    datasets.push(await openDataset(dir));
    return [];
  };
  const { corpus, manifest, output } = config;
  const cues = cueSettingsOf(config);
  const outputDir = output.dir ?? undefined;
  const { sources, ...rest } = await collectSources(inputs, {
    ...options,
    corpus,
    cues,
    tracks: config.tracks,
    manifest,
    outputDir,
    readDataset,
  });
  return { ...rest, files: sources as FileSource[], datasets };
}

/** Everything that is inspected. */
export class Corpus {
  readonly bytes: number;
  readonly datasetFacts: DatasetFacts[];

  private constructor(
    readonly inputs: Awaited<ReturnType<typeof collectInputs>>,
    readonly config: Config,
    /** The recordings that the filter's rules on columns leave out. They are inspected all the same. */
    readonly leftOut: SkippedInput[],
  ) {
    this.datasetFacts = inputs.datasets.map(datasetFacts);
    const stored = this.datasetFacts.reduce((sum, { bytes }) => sum + bytes, 0);
    this.bytes = inputs.files.reduce((sum, { sizeInBytes }) => sum + sizeInBytes, stored);
  }

  static async open(config: Config, options: PlanOptions): Promise<Corpus> {
    if (!config.input)
      throw new UsageError("there is no input. Name a dataset, files, folders or a manifest, or - for standard input");
    const inputs = await collectInputs(config.input, config, options);
    const { files, datasets, skipped, notAudio } = inputs;
    if (files.length + datasets.length + skipped.length === 0) {
      const others = notAudio > 0 ? ` (${notAudio} files there are not audio)` : "";
      throw new ArtifexError(`no audio was found in ${config.input.join(", ")}${others}. Check the path`);
    }
    const { kept, leftOut } = await filterByColumns(files, config);
    const folders = config.split ? null : splitFolderWarning(kept);
    if (folders) options.warn(folders);
    if (config.split && kept.length > 0) assignSplits(kept, config, options.warn);
    // A recording that cannot seek is kept decoded only until its last segment.
    if (files.some(({ offsetSeconds }) => offsetSeconds))
      files.sort((a, b) => compareCodePoints(a.path, b.path) || (a.offsetSeconds ?? 0) - (b.offsetSeconds ?? 0));
    return new Corpus(inputs, config, leftOut);
  }

  async *items(): AsyncGenerator<Item> {
    for (const file of this.inputs.files) yield this.fileItem(file);
    for (const [index, dataset] of this.inputs.datasets.entries()) yield* this.storedItems(dataset, index);
  }

  /** What goes before the names of a dataset's clips, so that they are told from those of other inputs. */
  prefixOf({ dir }: Dataset): string {
    const { datasets, files } = this.inputs;
    if (datasets.length + files.length === 1) return "";
    const isUnique = datasets.every((other) => other.dir === dir || basename(other.dir) !== basename(dir));
    return `${isUnique ? basename(dir) : nameFrom(process.cwd(), dir)}: `;
  }

  private fileItem(file: FileSource): Item {
    const { meta, split } = file;
    const text = transcriptOf(meta, this.config.manifest.text_columns);
    return { name: this.nameOf(file), meta, split, text, source: file };
  }

  nameOf(file: FileSource): string {
    const { path, offsetSeconds = 0, durationSeconds = null } = file;
    // Two inputs may each hold a file of this name. A stream has no path worth showing.
    const needsPath = this.inputs.roots.length > 1 && !file.version.startsWith("sha256:");
    const span = durationSeconds === null ? "" : `+${durationSeconds}`;
    return (
      (needsPath ? nameFrom(process.cwd(), path) : file.source) +
      (offsetSeconds || span ? `@${offsetSeconds}${span}` : "")
    );
  }

  private async *storedItems(dataset: Dataset, index: number): AsyncGenerator<Item> {
    const { clips, samples } = dataset.info;
    const [type, prefix] = [measuredType(dataset), this.prefixOf(dataset)];
    // Progress counts all of a dataset's bytes, though one type is read.
    const bytesPerSample = (this.datasetFacts[index] as DatasetFacts).bytes / Math.max(1, samples);
    const { audio, manifest } = dataset.info.config;
    // The first release gave every piece the whole transcript, and did not mark them.
    const piecesArePartial = audio.long_clips === "split" && !("cut_text" in audio);
    let count = 0;
    for await (const row of dataset.rows()) {
      const source = await storedSource(dataset, row, type).catch((error: unknown): Unreadable => {
        if (!(error instanceof DamagedFileError)) throw error;
        return { reason: `${error.file}: ${error.reason}. Run "artifex-audio verify --repair"` };
      });
      count++;
      if (!("reason" in source)) source.sizeInBytes = Math.ceil(row.samples * bytesPerSample);
      const text = transcriptOf(row.meta, manifest.text_columns);
      const partial = row.partial ?? (piecesArePartial && Boolean(parseClipId(row.id).piece));
      yield {
        name: prefix + row.id,
        meta: row.meta,
        split: row.split,
        text,
        partial,
        source,
        origin: { dataset: index, row },
      };
    }
    if (count !== clips)
      throw new DamagedFileError(dataset.dir, MANIFEST_FILE, `it has ${count} of the dataset's ${clips} rows`);
  }
}
