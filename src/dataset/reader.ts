import { createReadStream } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { ArtifexError, codeOf, InputError, messageOf } from "../core/errors.js";
import { isRecord } from "../core/json.js";
import { readJson } from "./files.js";
import { DATASET_FILE, datasetState } from "./folder.js";
import { type EntryName, FORMAT_VERSION, MANIFEST_FILE, type ManifestRow, type StoredInfo } from "./format.js";
import { type TypeLayout, typeLayouts } from "./layout.js";
import { isCount, Locator } from "./locator.js";
import { isShardPath } from "./names.js";
import { valueCount } from "./npy.js";
import type { DatasetConfig } from "./schema.js";
import { readValues, type StoredType, type StoredValues } from "./stored-values.js";
import { isAudioFile } from "./writers/formats.js";

/** One clip's array of one type. */
export interface ClipArray {
  /** `(bins, frames)`, `(frames,)` or `(samples,)`, after an axis of channels if there are several. */
  shape: number[];
  /** float32 in C order, whatever is stored. `stft_complex` interleaves real and imaginary parts. */
  values: Float32Array;
}

/** A file of a dataset that is not as the dataset describes it. */
export class DamagedFileError extends ArtifexError {
  constructor(
    dir: string,
    readonly file: string,
    readonly reason: string,
  ) {
    super(`${join(dir, file)}: ${reason}. Run "artifex-audio verify --repair" on the dataset`);
  }
}

function isRow(row: unknown): row is ManifestRow {
  if (!isRecord(row) || typeof row.id !== "string" || typeof row.source !== "string") return false;
  const counts = [row.sample_rate, row.start, row.samples, row.valid_samples];
  return counts.every(isCount) && isRecord(row.data) && isRecord(row.meta) && Array.isArray(row.augment);
}

/** From Fortran order, where the first axis runs fastest. */
function toRowMajor(values: Float32Array, shape: number[]): Float32Array {
  const [first = 1, second = 1] = shape.slice(0, -1);
  const columns = shape.at(-1) as number;
  const width = values.length / valueCount(shape);
  const ordered = new Float32Array(values.length);
  for (let column = 0, from = 0; column < columns; column++) {
    for (let stored = 0; stored < first * second; stored++) {
      const row = (stored % first) * second + Math.floor(stored / first);
      for (let part = 0; part < width; part++)
        ordered[(row * columns + column) * width + part] = values[from++] as number;
    }
  }
  return ordered;
}

/** A finished dataset, in any output format. */
export class DatasetReader<Recorded extends DatasetConfig = DatasetConfig> {
  readonly types: EntryName[];
  private readonly layouts: TypeLayout[];
  private readonly locator: Locator;

  constructor(
    readonly dir: string,
    readonly info: StoredInfo<Recorded>,
  ) {
    this.layouts = typeLayouts(info.config);
    this.locator = new Locator(this.layouts);
    this.types = this.layouts.map(({ name }) => name);
  }

  /** The manifest, a row at a time. */
  async *rows(): AsyncGenerator<ManifestRow> {
    const input = createReadStream(join(this.dir, MANIFEST_FILE));
    let number = 0;
    try {
      for await (const line of createInterface({ input, crlfDelay: Infinity })) {
        number++;
        const row: unknown = JSON.parse(line);
        if (!isRow(row)) throw new SyntaxError();
        yield row;
      }
    } catch (error) {
      throw error instanceof SyntaxError
        ? new DamagedFileError(this.dir, MANIFEST_FILE, `line ${number} is not a clip's row`)
        : this.blame(MANIFEST_FILE, error);
    } finally {
      input.destroy();
    }
  }

  /** `type` may be left out where the dataset has only one. */
  async read(row: ManifestRow, type: EntryName = this.types[0] as EntryName): Promise<ClipArray> {
    const stored = await this.locate(row, type);
    const values = new Float32Array(valueCount(stored.shape) * (stored.dtype === "complex64" ? 2 : 1));
    try {
      readValues(stored, values);
    } catch (error) {
      throw this.blame(row.data[type]?.file ?? MANIFEST_FILE, error);
    }
    return { shape: stored.shape, values: stored.fortranOrder ? toRowMajor(values, stored.shape) : values };
  }

  /** Finds a clip's values, and checks that the file has them in the shape that the row and the config imply. */
  async locate(row: ManifestRow, type: EntryName): Promise<StoredValues> {
    const layout = this.layouts.find((candidate) => candidate.name === type);
    if (!layout) throw new ArtifexError(`${this.dir} has no ${type}. Its types are ${this.types.join(", ")}`);
    const entry = row.data[type];
    if (!entry || !isShardPath(entry.file) || !Object.hasOwn(this.info.files, entry.file)) {
      throw new DamagedFileError(this.dir, MANIFEST_FILE, `the ${type} of ${row.id} is in no file of the dataset`);
    }
    const path = join(this.dir, entry.file);
    const shape = [...layout.leadingShape, layout.columnsOf(row.samples)];
    const dtype = this.info.types[type]?.dtype as StoredType;
    try {
      const place = await this.locator.find(path, entry, layout, { shape, dtype });
      if (!place)
        throw new InputError(`it does not hold ${row.id} where the manifest says, as ${dtype} (${shape.join(", ")})`);
      const isInterleaved = entry.start !== undefined || isAudioFile(layout.encoding);
      return { path, ...place, dtype, shape, fortranOrder: isInterleaved && shape.length > 1 };
    } catch (error) {
      throw this.blame(entry.file, error);
    }
  }

  private blame(file: string, error: unknown): DamagedFileError {
    return new DamagedFileError(this.dir, file, codeOf(error) === "ENOENT" ? "it is missing" : messageOf(error));
  }
}

/** Opens a dataset by its folder, or by the dataset.json in it. */
export async function readDataset<Recorded extends DatasetConfig>(path: string): Promise<DatasetReader<Recorded>> {
  const dir = basename(path) === DATASET_FILE ? dirname(resolve(path)) : resolve(path);
  const info = readJson<StoredInfo<Recorded>>(join(dir, DATASET_FILE));
  if (!isRecord(info) || !isCount(info.format_version)) {
    if (datasetState(dir) === undefined) {
      throw new ArtifexError(
        `${dir} is not a dataset: it has no ${DATASET_FILE} from artifex-audio. Name the folder that was given to -o`,
      );
    }
    throw new ArtifexError(
      `${dir} is incomplete: ${DATASET_FILE} is missing or damaged. Run the command that made it again, or merge its parts`,
    );
  }
  if (info.format_version > FORMAT_VERSION) {
    throw new ArtifexError(
      `${dir} has format version ${info.format_version}, and this release reads up to ${FORMAT_VERSION}. Upgrade artifex-audio`,
    );
  }
  try {
    if (![info.files, info.types, info.stats, info.config.audio].every(isRecord)) throw new TypeError();
    return new DatasetReader(dir, info);
  } catch {
    throw new DamagedFileError(dir, DATASET_FILE, "it lacks fields that every dataset has");
  }
}
