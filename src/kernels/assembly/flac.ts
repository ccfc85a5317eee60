// The subframes of one FLAC frame (RFC 9639) to planar float32.
//
// A channel is decoded into a row of int64, which is as fast as int32 and needs no second path for 33-bit side
// channels or for predictions that overflow. The work area holds the predictor's coefficients and then two rows, so
// the predictors may read before a row's start; they multiply what they find there by 0.
import { PEEK_BITS, peek, topBits } from "./codecs/bits";

export { mirror } from "./codecs/bits";

const MAX_ORDER = 32;
const COEFFICIENT_BYTES = 8 * MAX_ORDER;
const INVALID = -1;
const OVERRUN = -2;
const LEFT_SIDE = 8;
const SIDE_RIGHT = 9;
const MID_SIDE = 10;

let origin: usize = 0;
let position: u32 = 0;
let end: u32 = 0;

/** Past the end, the position stops one bit beyond it, which marks the overrun and keeps reads within the margin. */
function skip(count: u32): void {
  position = min(position + count, end + 1);
}

function unsigned(count: u32): u32 {
  const value = topBits(peek(origin, position), count);
  skip(count);
  return value;
}

function signed(count: u32): i64 {
  const value = count === 0 ? 0 : <i64>peek(origin, position) >> (64 - count);
  skip(count);
  return value;
}

/** Counts zeros up to a one. */
function unary(): u32 {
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

function readVerbatim(row: usize, count: i32, bits: u32): void {
  for (let n = 0; n < count; n++) store<i64>(row + (n << 3), signed(bits));
}

// @inline
function unfold(folded: u64): i64 {
  return <i64>(folded >> 1) ^ -(<i64>(folded & 1));
}

/** Stores the value of the Rice code at the top of `word`, and returns the code's length. */
// @inline
function takeRiceCode(word: u64, parameter: u64, target: usize): u64 {
  const zeros = clz(word);
  const length = zeros + (parameter + 1);
  // The code read as a number is its stop bit and its remainder: 2^parameter + remainder.
  store<i64>(target, unfold((word >> (0 - length)) + ((zeros - 1) << parameter)));
  return length;
}

function readRice(target: usize, count: i32, parameter: u64): void {
  const stop = target + (count << 3);
  const from = origin;
  const limit = end;
  const triplesFit = parameter <= 15;
  let at = position;
  while (target < stop && at <= limit) {
    const word = peek(from, at);
    const first = takeRiceCode(word, parameter, target);
    if (triplesFit && target + 24 <= stop) {
      const second = first + takeRiceCode(word << first, parameter, target + 8);
      const third = second + takeRiceCode(word << second, parameter, target + 16);
      if (third <= PEEK_BITS) {
        at += <u32>third;
        target += 24;
        continue;
      }
    }
    if (first <= PEEK_BITS) {
      at += <u32>first;
    } else {
      position = at;
      const quotient = <u64>unary();
      store<i64>(target, unfold((quotient << parameter) | unsigned(<u32>parameter)));
      at = position;
    }
    target += 8;
  }
  position = min(at, limit + 1);
}

/** Fills the row after its first `order` samples. */
function readResidual(row: usize, count: i32, order: i32): bool {
  const method = unsigned(2);
  const partitionOrder = <i32>unsigned(4);
  const size = count >> partitionOrder;
  if (method > 1 || size << partitionOrder !== count || size < order) return false;
  const parameterBits = 4 + method;
  const escapeCode = ((<u32>1) << parameterBits) - 1;
  for (let start = order, stop = size; stop <= count; start = stop, stop += size) {
    const parameter = unsigned(parameterBits);
    if (parameter === escapeCode) readVerbatim(row + (start << 3), stop - start, unsigned(5));
    else readRice(row + (start << 3), stop - start, parameter);
  }
  return true;
}

/** Σ coefficient[j] · sample[-1 - j] for four j from `first` on. */
// @inline
function fourTaps(coefficients: usize, sample: usize, first: i32): i64 {
  const taps = coefficients + 8 * first;
  const past = sample - 8 * (first + 4);
  return (
    load<i64>(taps, 24) * load<i64>(past) +
    load<i64>(taps, 16) * load<i64>(past, 8) +
    (load<i64>(taps, 8) * load<i64>(past, 16) + load<i64>(taps) * load<i64>(past, 24))
  );
}

/** The loop for up to `taps` taps, a constant. Each sample waits for the last, so that one stays in a register. */
// @inline
function predictUpTo(taps: i32, coefficients: usize, sample: usize, stop: usize, shift: i64): void {
  const nearest = load<i64>(coefficients);
  let previous = load<i64>(sample - 8);
  for (; sample < stop; sample += 8) {
    const past = sample - 32;
    let sum = load<i64>(coefficients, 24) * load<i64>(past) + load<i64>(coefficients, 16) * load<i64>(past, 8);
    if (taps > 4) sum += fourTaps(coefficients, sample, 4);
    if (taps > 8) sum += fourTaps(coefficients, sample, 8);
    if (taps > 12) for (let first = 12; first < taps; first += 4) sum += fourTaps(coefficients, sample, first);
    sum += load<i64>(coefficients, 8) * load<i64>(past, 16);
    previous = load<i64>(sample) + ((sum + nearest * previous) >> shift);
    store<i64>(sample, previous);
  }
}

/** Turns the residual into samples, in place. */
function predict(coefficients: usize, row: usize, count: i32, order: i32, shift: i64): void {
  const first = row + (order << 3);
  const stop = row + (count << 3);
  if (order <= 4) predictUpTo(4, coefficients, first, stop, shift);
  else if (order <= 8) predictUpTo(8, coefficients, first, stop, shift);
  else if (order <= 12) predictUpTo(12, coefficients, first, stop, shift);
  else predictUpTo(order, coefficients, first, stop, shift);
}

function readPredicted(coefficients: usize, row: usize, count: i32, bits: u32, order: i32, isFixed: bool): bool {
  if (order > count) return false;
  readVerbatim(row, order, bits);
  for (let at = 0; at < COEFFICIENT_BYTES; at += 16) v128.store(coefficients + at, i64x2.splat(0));
  let shift: i64 = 0;
  if (isFixed) {
    // A fixed predictor undoes repeated differences: binomial coefficients with alternating signs.
    for (let tap = 0, weight = order; tap < order; tap++) {
      store<i64>(coefficients + (tap << 3), weight);
      weight = (-weight * (order - tap - 1)) / (tap + 2);
    }
  } else {
    const precision = unsigned(4) + 1;
    shift = signed(5);
    if (precision === 16 || shift < 0) return false;
    readVerbatim(coefficients, order, precision);
  }
  if (!readResidual(row, count, order)) return false;
  if (order > 0) predict(coefficients, row, count, order, shift);
  return true;
}

function readSubframe(coefficients: usize, row: usize, count: i32, bits: u32): bool {
  const kind = <i32>unsigned(7);
  const wasted = unsigned(1) ? unary() + 1 : 0;
  if (wasted >= bits) return false;
  bits -= wasted;
  if (kind === 0) {
    const value = signed(bits);
    for (let n = 0; n < count; n++) store<i64>(row + (n << 3), value);
  } else if (kind === 1) {
    readVerbatim(row, count, bits);
  } else {
    const isFixed = kind >= 8 && kind <= 12;
    if (!isFixed && (kind < 32 || kind >= 64)) return false;
    if (!readPredicted(coefficients, row, count, bits, isFixed ? kind - 8 : kind - 31, isFixed)) return false;
  }
  if (wasted > 0) for (let n = 0; n < count; n++) store<i64>(row + (n << 3), load<i64>(row + (n << 3)) << wasted);
  return true;
}

/** Only the low 32 bits of the results are right, which is all that a left or right sample has. */
function restoreStereo(first: usize, second: usize, count: i32, assignment: i32): void {
  for (let at = 0; at < count << 3; at += 16) {
    let left = v128.load(first + at);
    let right = v128.load(second + at);
    if (assignment === LEFT_SIDE) {
      right = i64x2.sub(left, right);
    } else if (assignment === SIDE_RIGHT) {
      left = i64x2.add(left, right);
    } else {
      const side = right;
      right = i64x2.sub(left, i64x2.shr_u(side, 1));
      left = i64x2.add(right, side);
    }
    v128.store(first + at, left);
    v128.store(second + at, right);
  }
}

function toFloats(row: usize, count: i32, bits: u32, target: usize): void {
  const scale = f32x4.splat(<f32>1 / <f32>((<u64>1) << (bits - 1)));
  for (; count > 0; count -= 4, row += 32, target += 16) {
    const integers = v128.shuffle<i32>(v128.load(row), v128.load(row, 16), 0, 2, 4, 6);
    v128.store(target, f32x4.mul(f32x4.convert_i32x4_s(integers), scale));
  }
}

/**
 * Decodes the subframes that start at byte `startByte` of a mirrored stream of `endByte` bytes, and returns the byte
 * after them, or INVALID, or OVERRUN. `stride` is `count` rounded up to a multiple of 4: `work` holds 32 + 2 · stride
 * int64, and `target` holds `stride` floats a channel.
 */
export function decodeSubframes(
  mirrorOrigin: usize,
  startByte: u32,
  endByte: u32,
  count: i32,
  assignment: i32,
  bits: u32,
  work: usize,
  target: usize,
  stride: i32,
): i32 {
  origin = mirrorOrigin;
  position = startByte << 3;
  end = endByte << 3;
  const first = work + COEFFICIENT_BYTES;
  const second = first + (stride << 3);
  let isValid = true;
  if (assignment < LEFT_SIDE) {
    for (let channel = 0; channel <= assignment && isValid; channel++) {
      isValid = readSubframe(work, first, count, bits);
      toFloats(first, count, bits, target + channel * (stride << 2));
    }
  } else {
    isValid =
      assignment <= MID_SIDE &&
      readSubframe(work, first, count, assignment === SIDE_RIGHT ? bits + 1 : bits) &&
      readSubframe(work, second, count, assignment === SIDE_RIGHT ? bits : bits + 1);
    restoreStereo(first, second, count, assignment);
    toFloats(first, count, bits, target);
    toFloats(second, count, bits, target + (stride << 2));
  }
  if (position > end) return OVERRUN;
  return isValid ? <i32>((position + 7) >> 3) : INVALID;
}

/** Row k of `tables` holds, for each byte, the CRC of that byte followed by k zero bytes, as 256 int32. */
// @inline
function crcOfByte(tables: usize, word: u64, k: i32): u32 {
  return load<u32>(tables + 1024 * k + ((<usize>(word >> (8 * k)) & 0xff) << 2));
}

/** The CRC-16 of a range of a mirrored stream, eight bytes a step. */
export function crc16(mirrorOrigin: usize, startByte: u32, endByte: u32, tables: usize): u32 {
  let crc: u32 = 0;
  for (; startByte + 8 <= endByte; startByte += 8) {
    const word = load<u64>(mirrorOrigin - startByte);
    const low = crcOfByte(tables, word, 0) ^ crcOfByte(tables, word, 1) ^ crcOfByte(tables, word, 2);
    const middle = crcOfByte(tables, word, 3) ^ crcOfByte(tables, word, 4) ^ crcOfByte(tables, word, 5);
    const top = word ^ ((<u64>crc) << 48);
    crc = low ^ middle ^ crcOfByte(tables, top, 6) ^ crcOfByte(tables, top, 7);
  }
  for (; startByte < endByte; startByte++) {
    crc = ((crc << 8) & 0xffff) ^ crcOfByte(tables, (crc >> 8) ^ load<u8>(mirrorOrigin + 7 - startByte), 0);
  }
  return crc;
}
