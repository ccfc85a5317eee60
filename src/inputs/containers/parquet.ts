// Lists a Parquet file's rows from its footer and its small columns. The audio is left for the workers.

import { basename, dirname, extname, join } from "node:path";
import type { AsyncBuffer, ColumnMetaData, FileMetaData, RowGroup, SchemaElement, SchemaTree } from "hyparquet";
import { CutShortError } from "../../bytes/deflate/bit-input.js";
import type { ColumnChunk } from "../../bytes/member.js";
import { compressorsFor } from "../../bytes/parquet/compressors.js";
import { fetchRange, readRange } from "../../bytes/ranges.js";
import { InputError, messageOf } from "../../core/errors.js";
import type { JsonValue } from "../../core/json.js";
import { tidyPath } from "../locate.js";
import type { FileSource } from "../source.js";
import { checkExpansion, checkMemberCount, type OpenedContainer, trackLeftOut } from "./listing.js";
import { splitOfShard, withoutContainerExtension } from "./names.js";
import { type Feature, featuresOf, jsonOf } from "./parquet-values.js";

/** A column that takes more than this for each row holds arrays or pictures, not labels. */
const MAX_LABEL_BYTES = 2 ** 16;
const GROUPS_AT_ONCE = 16;
/** What this tool writes about each clip. They would be untrue of the clips that a job makes from it. */
const OWN_COLUMNS = ["id", "source", "start", "samples", "valid_samples", "partial", "augment"];
const SPLITS_DIFFER =
  "its rows get the split in its name, though its split column names others. To follow the column, set split.assign, as in {test: {split: [test]}}";

const isBinary = ({ type, converted_type, logical_type }: SchemaElement): boolean =>
  type === "BYTE_ARRAY" && !converted_type && !logical_type;
const childOf = (column: SchemaTree, name: string) => column.children.find(({ element }) => element.name === name);
const elementsOf = (node: SchemaTree): SchemaElement[] => [node.element, ...node.children.flatMap(elementsOf)];

function bytesLeafOf(column: SchemaTree): SchemaTree | undefined {
  const leaf = childOf(column, "bytes") ?? column;
  return isBinary(leaf.element) && column.element.repetition_type !== "REPEATED" ? leaf : undefined;
}

function audioColumnOf({ children }: SchemaTree, features: Record<string, Feature>, wanted: string | null): SchemaTree {
  const binary = children.filter(bytesLeafOf);
  const named = (name: string | null) => binary.find(({ element }) => element.name === name);
  const declared = binary.filter(({ element }) => features[element.name]?._type === "Audio");
  const candidates = declared.length > 0 ? declared : binary;
  const column = wanted === null ? (candidates.length === 1 ? candidates[0] : named("audio")) : named(wanted);
  if (column) return column;
  const names = (columns: SchemaTree[]): string => columns.map(({ element }) => element.name).join(", ");
  throw new InputError(
    binary.length === 0
      ? `none of its columns holds audio files: it has ${names(children)}. Write it with the audio embedded`
      : `its audio may be in ${names(candidates)}. Name one of these with manifest.path_column`,
  );
}

function chunkOf(group: RowGroup, path: readonly string[]): ColumnMetaData {
  const found = group.columns.find(({ meta_data }) => meta_data?.path_in_schema.join("\0") === path.join("\0"));
  if (!found?.meta_data) throw new Error(`a row group lacks ${path.join(".")}`);
  return found.meta_data;
}

/** The metadata of a file that would hold only these columns, and of the audio only its name. */
function labelsOnly(metadata: FileMetaData, labels: SchemaTree[], audio: SchemaTree): FileMetaData {
  const name = childOf(audio, "path");
  const schema = [
    { ...(metadata.schema[0] as SchemaElement), num_children: labels.length + (name ? 1 : 0) },
    ...labels.flatMap(elementsOf),
    ...(name ? [{ ...audio.element, num_children: 1 }, name.element] : []),
  ];
  const kept = new Set(labels.map(({ element }) => element.name));
  const isKept = ([column = "", field]: string[] = []): boolean =>
    kept.has(column) || (column === audio.element.name && field === "path");
  const row_groups = metadata.row_groups.map((group) => ({
    ...group,
    columns: group.columns.filter(({ meta_data }) => isKept(meta_data?.path_in_schema)),
  }));
  return { ...metadata, schema, row_groups };
}

function bytesIn({ row_groups }: FileMetaData, column?: string): number {
  return row_groups
    .flatMap(({ columns }) => columns)
    .filter(({ meta_data }) => column === undefined || meta_data?.path_in_schema[0] === column)
    .reduce((sum, { meta_data }) => sum + Number(meta_data?.total_uncompressed_size ?? 0), 0);
}

/** The name that the audio was stored under. A full path says where its publisher kept it, which is no part of that. */
function nameOf(audio: unknown): string {
  const stored = (audio as { path?: unknown } | null | undefined)?.path;
  const path = typeof stored === "string" ? tidyPath(stored) : "";
  return /^(?:\/|\w+:)|(?:^|\/)\.\.\//.test(path) ? path.slice(path.lastIndexOf("/") + 1) : path;
}

async function readRows(file: OpenedContainer, audioColumn: string | null): Promise<FileSource[]> {
  const { container, size } = file;
  const { parquetMetadataAsync, parquetReadObjects, parquetSchema } = await import("hyparquet");
  const buffer: AsyncBuffer = {
    byteLength: size,
    slice: async (start, end = size) => {
      if (!(start >= 0 && start <= end && end <= size)) throw new Error("a column lies outside the file");
      return (await fetchRange(container.path, start, end - start)).buffer as ArrayBuffer;
    },
  };
  const metadata = await parquetMetadataAsync(buffer);
  const groups = metadata.row_groups;
  const rowCount = groups.reduce((sum, { num_rows }) => sum + Number(num_rows), 0);
  checkMemberCount(rowCount);
  checkExpansion(size, bytesIn(metadata));
  const [root, features] = [parquetSchema(metadata), featuresOf(metadata)];
  const audio = audioColumnOf(root, features, audioColumn);
  const leaf = bytesLeafOf(audio) as SchemaTree;
  const isOurs = OWN_COLUMNS.every((name) => childOf(root, name));
  const labels = root.children.filter((column) => {
    if (column === audio) return false;
    const { name } = column.element;
    const isLabel = !childOf(column, "bytes") && bytesIn(metadata, name) <= MAX_LABEL_BYTES * Math.max(rowCount, 1);
    const track = isOurs && childOf(column, "bytes") ? /^(.+)_audio$/.exec(name)?.[1] : undefined;
    if (track !== undefined) file.warn(trackLeftOut(track));
    else if (!isLabel) file.warn(`the column ${name} holds files or arrays, and is left out of meta`);
    return isLabel;
  });
  const small = labelsOnly(metadata, labels, audio);
  const codecs = groups.flatMap(({ columns }) => columns.flatMap(({ meta_data }) => meta_data?.codec ?? []));
  const compressors = await compressorsFor(new Set(codecs));
  const rowsOf = async (group: RowGroup): Promise<Record<string, unknown>[]> => {
    if (group.columns.length === 0) return Array.from({ length: Number(group.num_rows) }, () => ({}));
    const alone = { ...small, num_rows: group.num_rows, row_groups: [group] };
    return parquetReadObjects({ file: buffer, metadata: alone, compressors, utf8: false });
  };

  const stem = withoutContainerExtension(basename(container.path));
  const split = splitOfShard(basename(container.path), basename(dirname(container.path)));
  const elements = [...new Set([root, audio, leaf])].map(({ element }) => element);
  const notMeta = isOurs ? [...OWN_COLUMNS, "measures", "channel"] : [];
  const metaNames = labels.map(({ element }) => element.name).filter((name) => !notMeta.includes(name));
  const sources: FileSource[] = [];
  const addGroup = (group: RowGroup, rows: Record<string, unknown>[]): void => {
    const stored = chunkOf(group, leaf.path);
    const start = Number(stored.dictionary_page_offset || stored.data_page_offset);
    const chunk: ColumnChunk = { start, length: Number(stored.total_compressed_size), codec: stored.codec, elements };
    if (start + chunk.length > size || rows.length !== Number(group.num_rows))
      throw new Error("a row group is incomplete");
    const sizeInBytes = Math.ceil(Number(stored.total_uncompressed_size) / rows.length);
    for (const [row, values] of rows.entries()) {
      const meta: Record<string, JsonValue> = Object.fromEntries(
        metaNames.map((name) => [name, jsonOf(values[name], features[name])]),
      );
      const number = `${sources.length}`.padStart(6, "0");
      const storedName = nameOf(values[audio.element.name]);
      const name = isOurs ? `${values.id}${extname(storedName)}` : storedName;
      const source: FileSource = {
        kind: "file",
        id: "",
        source: name || `${stem}/${number}`,
        meta,
        sizeInBytes,
        path: join(container.path, number, join("/", name)),
        version: container.version,
        member: { kind: "parquet", container, chunk, row },
      };
      const own = typeof meta.split === "string" && meta.split !== "" ? meta.split.toLowerCase() : undefined;
      if (split && own && !own.startsWith(split) && !split.startsWith(own)) file.warn(SPLITS_DIFFER);
      if (split ?? own) source.split = split ?? own;
      if (isOurs && values.partial === true) source.partial = true;
      sources.push(source);
    }
  };
  for (let first = 0; first < groups.length; first += GROUPS_AT_ONCE) {
    const batch = await Promise.all(small.row_groups.slice(first, first + GROUPS_AT_ONCE).map(rowsOf));
    for (const [index, rows] of batch.entries()) addGroup(groups[first + index] as RowGroup, rows);
    await file.advance((size * first) / groups.length);
  }
  return sources;
}

/** The file's rows in order, still without ids. */
export async function listParquet(file: OpenedContainer, audioColumn: string | null): Promise<FileSource[]> {
  if (file.size < 12 || readRange(file.container.path, file.size - 4, 4).toString() !== "PAR1")
    throw new CutShortError();
  try {
    return await readRows(file, audioColumn);
  } catch (error) {
    if (error instanceof InputError || file.isAborted()) throw error;
    throw new InputError(`it cannot be read as Parquet (${messageOf(error)}). Download or write it again`);
  }
}
