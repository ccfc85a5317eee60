// The Huffman blocks of DEFLATE (RFC 1951). Unlike zlib in Node, it tells the bit at which each block starts.
//
// The work area holds two results, the end of a watched history, the code lengths, two codes, and a mark for each
// byte of that history which was copied from. A code is a table by its next FAST_BITS bits,
// of symbol · 16 + length or of 0 for a longer code; the count of each length; and the symbols in canonical order.
const FAST_BITS: u32 = 11;
const FAST_MASK: u32 = (1 << FAST_BITS) - 1;
const MAX_BITS: u32 = 15;
const COUNTS: usize = 2 << FAST_BITS;
const SYMBOLS: usize = COUNTS + 32;
const CODE_BYTES: usize = SYMBOLS + 2 * 288;

const RESULT_BIT: usize = 0;
const RESULT_OUT: usize = 4;
const WATCHED_END: usize = 8;
const LENGTHS: usize = 12;
const LITERALS: usize = 512;
const DISTANCES: usize = LITERALS + CODE_BYTES;
const USED: usize = DISTANCES + CODE_BYTES;
const HISTORY_BYTES = 1 << 15;

const INVALID = -1;
const PAUSED = 0;
const ENDED = 1;
const END_OF_BLOCK: u32 = 256;
const NO_SYMBOL: u32 = 0xfff0;

export function workBytes(): usize {
  return USED + HISTORY_BYTES;
}

/** At least 57 bits, the earliest lowest. */
// @inline
function peek(input: usize, bit: u32): u64 {
  return load<u64>(input + (bit >> 3)) >> (bit & 7);
}

// @inline
function lowBits(word: u64, count: u32): u32 {
  return <u32>word & ((1 << count) - 1);
}

// @inline
function fastEntry(code: usize, word: u64): u32 {
  return load<u16>(code + ((<u32>word & FAST_MASK) << 1));
}

function reversed(value: u32, bits: u32): u32 {
  let result = ((value & 0x5555) << 1) | ((value >> 1) & 0x5555);
  result = ((result & 0x3333) << 2) | ((result >> 2) & 0x3333);
  result = ((result & 0x0f0f) << 4) | ((result >> 4) & 0x0f0f);
  return (((result & 0xff) << 8) | (result >> 8)) >> (16 - bits);
}

/** False if the lengths ask for more codes than there are. */
function buildCode(code: usize, lengths: usize, count: u32): bool {
  for (let at: usize = 0; at < SYMBOLS; at += 16) v128.store(code + at, i32x4.splat(0));
  let next: u32 = 0;
  let placed: u32 = 0;
  for (let bits: u32 = 1; bits <= MAX_BITS; bits++) {
    const before = placed;
    for (let first: u32 = 0; first < count; first += 16) {
      let found = <u32>i8x16.bitmask(i8x16.eq(v128.load(lengths + first), i8x16.splat(<i8>bits)));
      for (found &= (1 << min(16, count - first)) - 1; found !== 0; found &= found - 1) {
        const symbol = first + ctz(found);
        if (next >> bits !== 0) return false;
        store<u16>(code + SYMBOLS + 2 * placed++, symbol);
        if (bits <= FAST_BITS) {
          for (let at = reversed(next, bits); at <= FAST_MASK; at += 1 << bits) {
            store<u16>(code + 2 * at, (symbol << 4) | bits);
          }
        }
        next++;
      }
    }
    store<u16>(code + COUNTS + 2 * bits, placed - before);
    next <<= 1;
  }
  return true;
}

function slowEntry(code: usize, word: u64): u32 {
  let rank: u32 = 0;
  let passed: u32 = 0;
  for (let bits: u32 = 1; bits <= MAX_BITS; bits++) {
    rank = (rank << 1) | (<u32>(word >> (bits - 1)) & 1);
    const count = <u32>load<u16>(code + COUNTS + 2 * bits);
    if (rank < count) return ((<u32>load<u16>(code + SYMBOLS + 2 * (passed + rank))) << 4) | bits;
    rank -= count;
    passed += count;
  }
  return NO_SYMBOL;
}

// @inline
function entryOf(code: usize, word: u64): u32 {
  const entry = fastEntry(code, word);
  return entry !== 0 ? entry : slowEntry(code, word);
}

export function useFixedCodes(work: usize): void {
  const lengths = work + LENGTHS;
  memory.fill(lengths, 8, 288);
  memory.fill(lengths + 144, 9, 112);
  memory.fill(lengths + 256, 7, 24);
  buildCode(work + LITERALS, lengths, 288);
  memory.fill(lengths, 5, 30);
  buildCode(work + DISTANCES, lengths, 30);
}

/** The order 16, 17, 18, 0, 8, 7, 9, 6, … 1, 15. */
function lengthSymbolAt(index: u32): u32 {
  if (index < 4) return index === 3 ? 0 : 16 + index;
  return index & 1 ? 8 - ((index - 3) >> 1) : 8 + ((index - 4) >> 1);
}

/** Reads a dynamic block's codes, which take under 600 bytes. Returns the bit after them, or INVALID. */
export function readCodes(work: usize, input: usize, bit: u32): i32 {
  const lengths = work + LENGTHS;
  const head = peek(input, bit);
  const literals: u32 = 257 + lowBits(head, 5);
  const distances: u32 = 1 + lowBits(head >> 5, 5);
  const stated: u32 = 4 + lowBits(head >> 10, 4);
  if (literals > 286 || distances > 30) return INVALID;
  bit += 14;
  memory.fill(lengths, 0, 19);
  for (let index: u32 = 0; index < stated; index++, bit += 3) {
    store<u8>(lengths + lengthSymbolAt(index), lowBits(peek(input, bit), 3));
  }
  if (!buildCode(work + DISTANCES, lengths, 19)) return INVALID;
  for (let filled: u32 = 0; filled < literals + distances; ) {
    const entry = entryOf(work + DISTANCES, peek(input, bit));
    const symbol = entry >> 4;
    bit += entry & 15;
    if (symbol < 16) {
      store<u8>(lengths + filled++, symbol);
      continue;
    }
    if (symbol > 18 || (symbol === 16 && filled === 0)) return INVALID;
    const extra: u32 = symbol === 18 ? 7 : symbol - 14;
    const run: u32 = (symbol === 18 ? 11 : 3) + lowBits(peek(input, bit), extra);
    bit += extra;
    if (filled + run > literals + distances) return INVALID;
    memory.fill(lengths + filled, symbol === 16 ? load<u8>(lengths + filled - 1) : 0, run);
    filled += run;
  }
  const isValid = buildCode(work + LITERALS, lengths, literals);
  return isValid && buildCode(work + DISTANCES, lengths + literals, distances) ? bit : INVALID;
}

/**
 * Decodes until the block ends or a limit is reached, and leaves the new `bit` and `at` in the work area. It may read
 * 16 bytes past `bitLimit` and write 272 past `limit`. The first `at` bytes of the output are the history.
 */
export function decode(work: usize, input: usize, bit: u32, bitLimit: u32, output: usize, at: u32, limit: u32): i32 {
  const literals = work + LITERALS;
  let status = PAUSED;
  while (bit < bitLimit && at < limit) {
    let word = peek(input, bit);
    let entry = fastEntry(literals, word);
    // Audio is nearly all literals, and one word holds five short ones.
    if (entry - 1 < END_OF_BLOCK << 4) {
      let left = 5;
      do {
        store<u8>(output + at++, entry >> 4);
        word >>= entry & 15;
        bit += entry & 15;
        entry = fastEntry(literals, word);
      } while (--left > 0 && entry - 1 < END_OF_BLOCK << 4);
      continue;
    }
    if (entry === 0) entry = slowEntry(literals, word);
    const symbol = entry >> 4;
    word >>= entry & 15;
    bit += entry & 15;
    if (symbol < END_OF_BLOCK) {
      store<u8>(output + at++, symbol);
      continue;
    }
    if (symbol === END_OF_BLOCK || symbol > 285) {
      status = symbol === END_OF_BLOCK ? ENDED : INVALID;
      break;
    }
    const lengthCode = symbol - 257;
    const lengthBits: u32 = lengthCode < 8 || lengthCode === 28 ? 0 : (lengthCode >> 2) - 1;
    const lengthBase: u32 =
      lengthCode < 8 ? lengthCode : lengthCode === 28 ? 255 : (4 + (lengthCode & 3)) << lengthBits;
    const length: u32 = 3 + lengthBase + lowBits(word, lengthBits);
    word >>= lengthBits;
    entry = entryOf(work + DISTANCES, word);
    const distanceCode = entry >> 4;
    const distanceBits: u32 = distanceCode < 4 ? 0 : (distanceCode >> 1) - 1;
    const distanceBase: u32 = distanceCode < 4 ? distanceCode : (2 + (distanceCode & 1)) << distanceBits;
    const distance: u32 = 1 + distanceBase + lowBits(word >> (entry & 15), distanceBits);
    if (distanceCode > 29 || distance > at) {
      status = INVALID;
      break;
    }
    bit += lengthBits + (entry & 15) + distanceBits;
    const before = load<i32>(work + WATCHED_END) - <i32>(at - distance);
    if (before > 0) memory.fill(work + USED + <usize>(HISTORY_BYTES - before), 1, min(before, <i32>length));
    const to = output + at;
    if (distance >= 8) for (let n: u32 = 0; n < length; n += 8) store<u64>(to + n, load<u64>(to + n - distance));
    else for (let n: u32 = 0; n < length; n++) store<u8>(to + n, load<u8>(to + n - distance));
    at += length;
  }
  store<u32>(work + RESULT_BIT, bit);
  store<u32>(work + RESULT_OUT, at);
  return status;
}
