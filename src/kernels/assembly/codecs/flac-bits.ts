// The position in a mirrored FLAC stream, and the codes that are read from it.
import { advance, PEEK_BITS, peek, peekWhole, topBits } from "./bits";

let origin: usize = 0;
let position: u32 = 0;
let end: u32 = 0;

export function startAt(mirrorOrigin: usize, startByte: u32, endByte: u32): void {
  origin = mirrorOrigin;
  position = startByte << 3;
  end = endByte << 3;
}

export function hasOverrun(): bool {
  return position > end;
}

export function nextByte(): u32 {
  return (position + 7) >> 3;
}

/** Past the end, the position stops one bit beyond it, which marks the overrun and keeps reads within the margin. */
function skip(count: u32): void {
  position = min(position + count, end + 1);
}

export function unsigned(count: u32): u32 {
  const value = topBits(peek(origin, position), count);
  skip(count);
  return value;
}

export function signed(count: u32): i64 {
  const value = count === 0 ? 0 : <i64>peek(origin, position) >> (64 - count);
  skip(count);
  return value;
}

/** Counts zeros up to a one. */
export function unary(): u32 {
  const start = position;
  while (position <= end) {
    const zeros = <u32>clz(peek(origin, position));
    if (zeros < PEEK_BITS) {
      skip(zeros + 1);
      break;
    }
    skip(PEEK_BITS);
  }
  return position - start - 1;
}

// A Rice code is a run of zeros, a one, and a remainder of `parameter` bits. Finding where each code ends is serial,
// so that loop does nothing else: it leaves each code's last 32 bits in the row and its length in `lengths`, for
// `finishRice` to work out.

/** Notes the code at the top of `word`, and returns the word rotated to the next code. */
// @inline
function noteCode(word: u64, length: u64, target: usize, lengths: usize, offset: usize): u64 {
  const rotated = rotl(word, length);
  store<u32>(target + offset, <u32>rotated);
  store<u32>(lengths + offset, <u32>length);
  return rotated;
}

/** Notes codes, 2 or 4 a word, until some are too long for that or too few are left. Returns the next target. */
// @inline
function noteGroups(group: i32, target: usize, stop: usize, lengths: usize, shortest: u64): usize {
  const from = origin;
  const limit = end;
  let at = position;
  let whole = peekWhole(from, at);
  while (target + 4 * group <= stop) {
    const following = peek(from, at + 64);
    let length = clz(whole) + shortest;
    let total = length;
    let word = noteCode(whole, length, target, lengths, 0);
    length = clz(word) + shortest;
    total += length;
    word = noteCode(word, length, target, lengths, 4);
    if (group === 4) {
      length = clz(word) + shortest;
      total += length;
      word = noteCode(word, length, target, lengths, 8);
      length = clz(word) + shortest;
      total += length;
      noteCode(word, length, target, lengths, 12);
    }
    if (total > PEEK_BITS) break;
    if (at + <u32>total > limit) break;
    whole = advance(whole, following, total);
    at += <u32>total;
    target += 4 * group;
    lengths += 4 * group;
  }
  position = at;
  return target;
}

/** Also changes up to 3 values after the last. */
function finishRice(target: usize, stop: usize, lengths: usize, parameter: i32): void {
  const shortest = i32x4.splat(parameter + 1);
  const remainderMask = i32x4.splat((1 << parameter) - 1);
  const one = i32x4.splat(1);
  for (; target < stop; target += 16, lengths += 16) {
    const quotient = i32x4.sub(v128.load(lengths), shortest);
    const folded = v128.or(i32x4.shl(quotient, parameter), v128.and(v128.load(target), remainderMask));
    v128.store(target, v128.xor(i32x4.shr_u(folded, 1), i32x4.neg(v128.and(folded, one))));
  }
}

/** Reads `count` int32 into `row`. `lengths` is room for as many. */
export function readRice(row: usize, count: i32, parameter: u32, lengths: usize): void {
  const stop = row + (count << 2);
  const shortest = <u64>parameter + 1;
  for (let target = row; target < stop; target += 4) {
    const own = lengths + (target - row);
    target = shortest <= 11 ? noteGroups(4, target, stop, own, shortest) : noteGroups(2, target, stop, own, shortest);
    if (target === stop) break;
    store<u32>(lengths + (target - row), unary() + parameter + 1);
    store<u32>(target, unsigned(parameter));
  }
  finishRice(row, stop, lengths, parameter);
}
