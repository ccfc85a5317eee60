// A granule's 576 spectral lines, as float32.
//
// A Huffman table is int32: the width of its first-level index, then the entries. An entry holds the bits of the code
// and its signs in byte 0, those of the code alone in byte 1, and the values in byte 2. A negative entry is the
// complement of a link to a second level: the width of its index in byte 0, and its place above that.
import { advance, peek, peekWhole } from "./bits";
import { LINES } from "./mp3-side-info";

const ESCAPE = 15;

// @inline
function lookUp(table: usize, indexBits: u64, word: u64): u32 {
  const entry = load<i32>(table + ((<usize>(word >> (64 - indexBits))) << 2), 4);
  if (entry >= 0) return entry;
  const index = (~entry >> 8) + <i32>((word << indexBits) >> (64 - (~entry & 0xff)));
  return load<u32>(table + (index << 2), 4);
}

/** Stores magnitude^(4/3) with the sign at the top of `word`. A zero has no sign bit, and may come out as -0. */
// @inline
function storeLine(line: usize, magnitude: u32, word: u64, powers: usize): void {
  store<u32>(line, load<u32>(powers + (magnitude << 2)) | ((<u32>(word >> 63)) << 31));
}

/** Reads the lines from `first` to `stop` in pairs, and returns the bit position after them. Table 0 is all zeros. */
export function readPairs(
  origin: usize,
  position: u32,
  end: u32,
  table: usize,
  escapeBits: u32,
  powers: usize,
  lines: usize,
  first: i32,
  stop: i32,
): u32 {
  let line = lines + (first << 2);
  const last = lines + (stop << 2);
  if (table !== 0) {
    const indexBits = <u64>load<u32>(table);
    const escapeValue: u32 = escapeBits > 0 ? ESCAPE : ESCAPE + 1;
    for (let whole = peekWhole(origin, position); line < last; line += 8) {
      if (position >= end) break;
      const following = peek(origin, position + 64);
      const entry = lookUp(table, indexBits, whole);
      let length = entry & 0xff;
      let word = whole << (entry >> 8);
      let x = entry >> 20;
      let y = (entry >> 16) & 15;
      if (x === escapeValue) {
        x += <u32>(word >> (64 - escapeBits));
        word <<= escapeBits;
        length += escapeBits;
      }
      storeLine(line, x, word, powers);
      word <<= <u64>(x !== 0);
      if (y === escapeValue) {
        y += <u32>(word >> (64 - escapeBits));
        word <<= escapeBits;
        length += escapeBits;
      }
      storeLine(line + 4, y, word, powers);
      position += length;
      whole = advance(whole, following, length);
    }
  }
  for (; line < last; line += 8) store<u64>(line, 0);
  return position;
}

/**
 * Reads lines of -1, 0 or 1 in fours until the bits end, and zeroes the rest. Returns how many lines may be non-zero.
 * `quads` holds four floats for each 4-bit pattern of values and 4 following bits.
 */
export function readQuads(
  origin: usize,
  position: u32,
  end: u32,
  table: usize,
  quads: usize,
  lines: usize,
  first: i32,
): i32 {
  const indexBits = <u64>load<u32>(table);
  let count = first;
  let word = peekWhole(origin, position);
  while (count <= LINES - 4 && position < end) {
    const following = peek(origin, position + 64);
    const entry = lookUp(table, indexBits, word);
    position += entry & 0xff;
    // Some encoders leave stuffing bits, which look like the start of one more code.
    if (position > end) break;
    const signs = <u32>((word << (entry >> 8)) >> 60);
    v128.store(lines + (count << 2), v128.load(quads + ((entry >> 16) << 8) + (signs << 4)));
    count += 4;
    word = advance(word, following, entry & 0xff);
  }
  for (let line = count; line < LINES; line += 4) v128.store(lines + (line << 2), f32x4.splat(0));
  return count;
}

/** Multiplies each band, up to line `count`, by its gain. `ends` are int32, and even. */
export function scaleBands(lines: usize, count: i32, ends: usize, gains: usize): void {
  for (let line = 0; line < count; ends += 4, gains += 4) {
    const gain = v128.load32_splat(gains);
    const end = load<i32>(ends);
    for (; line + 4 <= end; line += 4) v128.store(lines + (line << 2), f32x4.mul(v128.load(lines + (line << 2)), gain));
    if (line < end) {
      v128.store64_lane(lines + (line << 2), f32x4.mul(v128.load(lines + (line << 2)), gain), 0);
      line = end;
    }
  }
}

/** (left, right) = (a · left + b · right, c · left + d · right), over an even number of lines. */
export function combine(left: usize, right: usize, count: i32, a: f32, b: f32, c: f32, d: f32): void {
  const ofLeft = f32x4(a, a, c, c);
  const ofRight = f32x4(b, b, d, d);
  for (let at = 0; at < count << 2; at += 8) {
    const both = f32x4.add(
      f32x4.mul(v128.load64_splat(left + at), ofLeft),
      f32x4.mul(v128.load64_splat(right + at), ofRight),
    );
    v128.store64_lane(left + at, both, 0);
    v128.store64_lane(right + at, both, 1);
  }
}

/** target[n] = lines[order[n]] */
export function reorder(lines: usize, order: usize, target: usize): void {
  for (let at = 0; at < LINES << 2; at += 4) store<f32>(target + at, load<f32>(lines + (load<i32>(order + at) << 2)));
}
