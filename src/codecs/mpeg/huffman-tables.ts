// Look-up tables for Layer III's Huffman codes, in the layout that src/kernels/assembly/codecs/mp3-spectrum.ts states.
import { cbrt } from "../../core/math.js";
import { floatTable, intTable } from "../../kernels/heap.js";
import { HUFFMAN_CODES } from "./standard-tables.js";

const MAX_INDEX_BITS = 10;
/** Codes are held with their first bit at this place. */
const CODE_BITS = 20;
const FIRST_QUAD_TABLE = 32;
const MAX_MAGNITUDE = 15 + 2 ** 13;

/** The extra bits of a value of 15. Tables 16 to 23 share their codes, as do 24 to 31. */
const ESCAPE_BITS = [...Array<number>(16).fill(0), 1, 2, 3, 4, 6, 8, 10, 13, 4, 5, 6, 7, 8, 9, 11, 13];

interface Code {
  bits: number;
  length: number;
  entry: number;
}

function codesOf(table: number): Code[] {
  const masks = table < FIRST_QUAD_TABLE ? [0xf0, 0x0f] : [8, 4, 2, 1];
  let next = 0;
  return (HUFFMAN_CODES[table]?.split(/\s+/) ?? []).map((text) => {
    const length = Number.parseInt(text.charAt(0), 36);
    const values = Number.parseInt(text.slice(1), 16);
    const signs = masks.filter((mask) => values & mask).length;
    const bits = next;
    next += 1 << (CODE_BITS - length);
    return { bits, length, entry: (values << 16) | (length << 8) | (length + signs) };
  });
}

const longest = (codes: Code[]) => Math.max(...codes.map((code) => code.length));

/** The address of the table, or 0 for the numbers that have no codes. */
function buildTable(table: number): number {
  const codes = codesOf(table);
  if (codes.length === 0) return 0;
  const indexBits = Math.min(MAX_INDEX_BITS, longest(codes));
  const prefixOf = (code: Code) => code.bits >> (CODE_BITS - indexBits);
  const entries = Array<number>(1 << indexBits).fill(0);
  const place = (code: Code, start: number, depth: number, width: number) => {
    const first = start + ((code.bits >> (CODE_BITS - depth)) & ((1 << width) - 1));
    entries.fill(code.entry, first, first + (1 << (depth - code.length)));
  };
  for (const code of codes) {
    if (code.length <= indexBits) {
      place(code, 0, indexBits, indexBits);
    } else if (entries[prefixOf(code)] === 0) {
      const family = codes.filter((other) => prefixOf(other) === prefixOf(code));
      const [start, width] = [entries.length, longest(family) - indexBits];
      entries[prefixOf(code)] = ~((start << 8) | width);
      entries.length += 1 << width;
      for (const member of family) place(member, start, indexBits + width, width);
    }
  }
  return intTable([indexBits, ...entries]).byteOffset;
}

const built: number[] = [];

function huffmanTable(number: number): number {
  const table = number >= 16 && number < FIRST_QUAD_TABLE ? number & ~7 : number;
  built[table] ??= buildTable(table);
  return built[table];
}

/** Each table's address, and its escape bits. */
export const CODE_TABLES = intTable(
  Array.from({ length: FIRST_QUAD_TABLE + 2 }, (_, table) => [huffmanTable(table), ESCAPE_BITS[table] ?? 0]).flat(),
).byteOffset;

export const POWERS = floatTable(
  Float32Array.from({ length: MAX_MAGNITUDE }, (_, value) => value * cbrt(value)),
).byteOffset;

/** For each pattern of non-zero values and each 4 bits that follow its code, the four signed values. */
export const QUADS = floatTable(
  Array.from({ length: 256 }, (_, index) => {
    let signBit = 16;
    return [128, 64, 32, 16].map((valueBit) => {
      if (!(index & valueBit)) return 0;
      signBit >>= 1;
      return index & signBit ? -1 : 1;
    });
  }).flat(),
).byteOffset;
