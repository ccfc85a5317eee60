// Where each row of one page lies. hyparquet reads the levels and the dictionary's indices.

import type { CompressionCodec, SchemaTree } from "hyparquet";
import type { ColumnChunk } from "../member.js";
import { fetchInto, fetchRange } from "../ranges.js";
import { compressorsFor, type Decompress } from "./compressors.js";
import { bytesAt, heldPages, type Page, type Place, pageBuffers } from "./page.js";
import { LENGTH_BYTES, scanPage } from "./scan-page.js";
import { firstElement, unsnappy } from "./snappy.js";

export type ColumnReader = typeof import("hyparquet/src/column.js");
type Decoder = Parameters<ColumnReader["readPage"]>[2];
type Value = Uint8Array | Place | null;
/** A row without audio has none. */
export type Places = (Place | undefined)[];

export interface PageInFile {
  reader: ColumnReader;
  path: string;
  chunk: ColumnChunk;
  header: ReturnType<ColumnReader["parquetHeader"]>;
  /** Of what follows its header. */
  start: number;
  /** It holds places instead of bytes, and hyparquet hands them on unseen. */
  dictionary: Places | undefined;
}

const LARGE_PAGE_BYTES = 2 ** 23;

function rowsOf(
  { reader, chunk: { elements }, header, dictionary }: PageInFile,
  bytes: Uint8Array,
  packing: { codec: CompressionCodec; decompress?: Decompress },
  placeOf: (value: Uint8Array) => Place | undefined,
): Places {
  const { codec, decompress } = packing;
  const decoder = {
    type: "BYTE_ARRAY",
    element: elements.at(-1),
    schemaPath: elements.map((element): SchemaTree => ({ element, children: [], count: 1, path: [] })),
    codec,
    utf8: false,
    compressors: decompress && { [codec]: decompress },
  } as Decoder;
  const view = new DataView(bytes.buffer, 0, bytes.length);
  const { data = [] } = reader.readPage({ view, offset: 0 }, header, decoder, dictionary, undefined, 0);
  return Array.from(data as ArrayLike<Value | Value[]>, (row) => {
    // An optional group is a list of one value or none.
    const value = Array.isArray(row) ? row[0] : row;
    return value instanceof Uint8Array ? placeOf(value) : (value ?? undefined);
  });
}

async function readWhole(inFile: PageInFile, decompress: Decompress | undefined): Promise<Places> {
  const { path, header, start } = inFile;
  const { codec } = inFile.chunk;
  // The page before makes room for this one, or a thread would hold twice as many.
  if (header.compressed_page_size >= LARGE_PAGE_BYTES) heldPages.clear();
  const packed = await fetchInto(path, start, pageBuffers.take(header.compressed_page_size));
  const page: Page = { start, packedLength: packed.length, length: packed.length, restarts: [] };
  let content: Uint8Array = packed;
  const noting: Decompress = (input, length) => {
    Object.assign(page, { start: start + input.byteOffset, packedLength: input.length, length, decompress });
    content =
      codec === "SNAPPY"
        ? unsnappy(input, firstElement(input), pageBuffers.take(length), page.restarts)
        : (decompress as Decompress)(input, length);
    return content;
  };
  const places = rowsOf(inFile, packed, { codec, decompress: decompress && noting }, (value) => {
    if (value.buffer !== content.buffer) throw new Error("its audio has a delta encoding");
    return { page, offset: value.byteOffset - content.byteOffset, length: value.length };
  });
  if (content !== packed) pageBuffers.giveBack(packed);
  if (places.some((place) => place?.page === page))
    heldPages.set(page, { content, isLent: content === packed || codec === "SNAPPY" });
  return places;
}

/** Scans a page of plain values, and has hyparquet read a copy in which all are empty. Null for any other page. */
async function readOutline(inFile: PageInFile, decompress: Decompress | undefined): Promise<Places | null> {
  const { path, chunk, header, start } = inFile;
  const { data_page_header: first, data_page_header_v2: second } = header;
  const values = first ?? second ?? header.dictionary_page_header;
  if (!values || ((first ?? second) && values.encoding !== "PLAIN")) return null;
  // Version 1 packs its levels with the values, as runs of the same form. Version 2 puts them in front, unpacked.
  const kinds = chunk.elements.slice(1).map((element) => element.repetition_type);
  const levelRuns = first ? Number(kinds.includes("REPEATED")) + Number(kinds.some((kind) => kind !== "REQUIRED")) : 0;
  const levelBytes = second ? second.repetition_levels_byte_length + second.definition_levels_byte_length : 0;
  const page: Page = {
    start: start + levelBytes,
    packedLength: header.compressed_page_size - levelBytes,
    length: header.uncompressed_page_size - levelBytes,
    decompress: second?.is_compressed === false ? undefined : decompress,
    restarts: [],
  };
  const runs = await scanPage(path, page, levelRuns + values.num_values);
  if (!runs) return null;
  const lastLevels = runs[levelRuns - 1];
  const levels = lastLevels
    ? await bytesAt(path, { page, offset: 0, length: lastLevels.offset + lastLevels.length })
    : await fetchRange(path, start, levelBytes);
  const outline = new Uint8Array(levels.length + LENGTH_BYTES * (runs.length - levelRuns));
  outline.set(levels);
  const sizes = { compressed_page_size: outline.length, uncompressed_page_size: outline.length };
  return rowsOf(
    { ...inFile, header: { ...header, ...sizes } },
    outline,
    { codec: "UNCOMPRESSED" },
    ({ byteOffset }) => runs[levelRuns + (byteOffset - levels.length) / LENGTH_BYTES - 1],
  );
}

export async function placesIn(inFile: PageInFile): Promise<Places> {
  const { codec } = inFile.chunk;
  const decompress = (await compressorsFor([codec]))[codec];
  const isLarge = inFile.header.uncompressed_page_size >= LARGE_PAGE_BYTES;
  const canScan = isLarge && (codec === "UNCOMPRESSED" || codec === "SNAPPY");
  return (canScan && (await readOutline(inFile, decompress))) || readWhole(inFile, decompress);
}
