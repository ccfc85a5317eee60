// One row's audio from a Parquet file. A thread reads each page once to learn where its rows lie.

import { InputError, messageOf } from "../../core/errors.js";
import type { Allocator } from "../buffer-pool.js";
import type { ColumnChunk, ParquetMember } from "../member.js";
import { fetchRange } from "../ranges.js";
import { Recent } from "../recent.js";
import type { ByteSource } from "../source.js";
import { checkPageSize } from "./compressors.js";
import { bytesAt, type Place } from "./page.js";
import { type ColumnReader, type Places, placesIn } from "./page-places.js";

/** A header may hold the page's least and greatest value, so it is read with more until it fits. */
const HEADER_GUESS_BYTES = 2 ** 14;
const indexes = new Recent<string, ChunkIndex>(2 ** 13);

class ChunkIndex {
  private readonly places: Places = [];
  private dictionary: Places | undefined;
  private next: number;
  private reading: Promise<void> | undefined;

  constructor(
    private readonly path: string,
    private readonly chunk: ColumnChunk,
  ) {
    this.next = chunk.start;
  }

  async placeOf(row: number): Promise<Place | undefined> {
    while (row >= this.places.length) {
      this.reading ??= this.readPage().finally(() => {
        this.reading = undefined;
      });
      await this.reading;
    }
    return this.places[row];
  }

  private async readHeader({ parquetHeader }: ColumnReader) {
    const left = this.chunk.start + this.chunk.length - this.next;
    if (left <= 0) throw new Error("a column has too few rows");
    for (let guess = HEADER_GUESS_BYTES; ; guess *= 16) {
      const bytes = await fetchRange(this.path, this.next, Math.min(guess, left));
      const reader = { view: new DataView(bytes.buffer), offset: 0 };
      try {
        const header = parquetHeader(reader);
        const size = header.compressed_page_size;
        if (reader.offset < guess && size >= 0 && reader.offset + size <= left)
          return { header, start: this.next + reader.offset };
        throw new Error("a page overruns its column");
      } catch (error) {
        if (guess >= Math.min(left, 2 ** 26)) throw error;
      }
    }
  }

  private async readPage(): Promise<void> {
    const { path, chunk, dictionary } = this;
    const reader = await import("hyparquet/src/column.js");
    const { header, start } = await this.readHeader(reader);
    checkPageSize(Math.max(header.compressed_page_size, header.uncompressed_page_size));
    const places = await placesIn({ reader, path, chunk, header, start, dictionary });
    if (header.type === "DICTIONARY_PAGE") this.dictionary = places;
    else for (const place of places) this.places.push(place);
    this.next = start + header.compressed_page_size;
  }
}

export async function parquetRow(
  { container: { path, version }, chunk, row }: ParquetMember,
  allocate?: Allocator,
): Promise<ByteSource> {
  const key = `${chunk.start} ${version} ${path}`;
  try {
    const place = await (indexes.get(key) ?? indexes.set(key, new ChunkIndex(path, chunk))).placeOf(row);
    if (!place) throw new InputError("the row holds no audio bytes. Write the Parquet file with its audio embedded");
    return { kind: "buffer", bytes: await bytesAt(path, place, allocate) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`its Parquet page cannot be read (${messageOf(error)}). Download or write the file again`);
  }
}
