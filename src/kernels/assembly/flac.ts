// The subframes of one FLAC frame (RFC 9639) to a row of int32 for each channel, and those to planar float32.
//
// In between, the kernel in ../c/flac/restore.c runs the predictors of many rows side by side. A subframe whose sums
// need more than 32 bits is predicted here, in a wide row of int64. The work area holds the coefficients, that row, and
// the lengths of Rice codes.
import { hasOverrun, nextByte, readRice, signed, startAt, unary, unsigned } from "./codecs/flac-bits";
import { predict } from "./codecs/flac-predict";

export { mirror } from "./codecs/bits";
export { crc16 } from "./codecs/flac-crc";

const MAX_ORDER = 32;
const COEFFICIENT_BYTES = 8 * MAX_ORDER;
const INVALID = -1;
const OVERRUN = -2;
const LEFT_SIDE = 8;
const SIDE_RIGHT = 9;
const MID_SIDE = 10;

// The layout of FlacPredictor in restore.c.
const MAX_NARROW_ORDER = 12;
const ORDER: usize = 48;
const SHIFT: usize = 52;
const WASTED_BITS: usize = 56;
const PREDICTOR_BYTES = 64;

let coefficients: usize = 0;
let wideRow: usize = 0;
let lengths: usize = 0;

function readWide(row: usize, count: i32, bits: u32): void {
  for (let n = 0; n < count; n++) store<i64>(row + (n << 3), signed(bits));
}

function narrow(row: usize, count: i32): void {
  for (let n = 0; n < count; n++) store<i32>(row + (n << 2), load<i32>(wideRow + (n << 3)));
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
    if (parameter !== escapeCode) readRice(row + (start << 2), stop - start, parameter, lengths);
    else for (let n = start, bits = unsigned(5); n < stop; n++) store<i32>(row + (n << 2), <i32>signed(bits));
  }
  return true;
}

/** Returns the shift, which is negative if the predictor is not valid. */
function readCoefficients(order: i32, isFixed: bool): i32 {
  for (let at = 0; at < COEFFICIENT_BYTES; at += 16) v128.store(coefficients + at, i64x2.splat(0));
  if (isFixed) {
    // A fixed predictor undoes repeated differences: binomial coefficients with alternating signs.
    for (let tap = 0, weight = order; tap < order; tap++) {
      store<i64>(coefficients + (tap << 3), weight);
      weight = (-weight * (order - tap - 1)) / (tap + 2);
    }
    return 0;
  }
  const precision = unsigned(4) + 1;
  const shift = <i32>signed(5);
  if (precision === 16 || shift < 0) return INVALID;
  readWide(coefficients, order, precision);
  return shift;
}

function sumsFitInt32(order: i32, bits: u32): bool {
  let gain: i64 = 0;
  for (let tap = 0; tap < order; tap++) gain += abs(load<i64>(coefficients + (tap << 3)));
  return order <= MAX_NARROW_ORDER && max(gain, 1) << (bits - 1) <= i32.MAX_VALUE;
}

/** With `mayDefer`, the row may be left as a residual with its predictor. Otherwise the wide row has the samples too. */
function readSubframe(row: usize, predictor: usize, count: i32, bits: u32, mayDefer: bool): bool {
  for (let at = 0; at < PREDICTOR_BYTES; at += 16) v128.store(predictor + at, i32x4.splat(0));
  const kind = <i32>unsigned(7);
  const wasted = unsigned(1) ? unary() + 1 : 0;
  if (wasted >= bits) return false;
  bits -= wasted;
  if (kind === 0) {
    const value = signed(bits);
    for (let n = 0; n < count; n++) store<i64>(wideRow + (n << 3), value);
  } else if (kind === 1) {
    readWide(wideRow, count, bits);
  } else {
    const isFixed = kind >= 8 && kind <= 12;
    const order = isFixed ? kind - 8 : kind - 31;
    if ((!isFixed && (kind < 32 || kind >= 64)) || order > count) return false;
    readWide(wideRow, order, bits);
    const shift = readCoefficients(order, isFixed);
    if (shift < 0 || !readResidual(row, count, order)) return false;
    if (mayDefer && sumsFitInt32(order, bits)) {
      narrow(row, order);
      for (let tap = 0; tap < order; tap++) store<i32>(predictor + (tap << 2), load<i32>(coefficients + (tap << 3)));
      store<i32>(predictor + ORDER, order);
      store<i32>(predictor + SHIFT, shift);
      store<i32>(predictor + WASTED_BITS, wasted);
      return true;
    }
    for (let n = order; n < count; n++) store<i64>(wideRow + (n << 3), load<i32>(row + (n << 2)));
    predict(coefficients, wideRow, count, order, shift);
  }
  if (wasted > 0)
    for (let n = 0; n < count; n++) store<i64>(wideRow + (n << 3), load<i64>(wideRow + (n << 3)) << wasted);
  narrow(row, count);
  return true;
}

/** Halving a side channel needs its 33rd bit, which a row lacks. Where that is not the sign, the mid makes up for it. */
function carryTopBit(mid: usize, count: i32): void {
  for (let n = 0; n < count; n++, mid += 4) {
    const side = load<i64>(wideRow + (n << 3));
    if (side !== <i64>(<i32>side)) store<i32>(mid, load<i32>(mid) ^ i32.MIN_VALUE);
  }
}

/**
 * Reads the subframes that start at byte `startByte` of a mirrored stream of `endByte` bytes, and returns the byte
 * after them, or INVALID, or OVERRUN. A row has room for `count` and 3 more; `work` for 32 int64 and three rows.
 */
export function readSubframes(
  mirrorOrigin: usize,
  startByte: u32,
  endByte: u32,
  count: i32,
  assignment: i32,
  bits: u32,
  work: usize,
  rows: usize,
  rowBytes: usize,
  predictors: usize,
): i32 {
  startAt(mirrorOrigin, startByte, endByte);
  coefficients = work;
  wideRow = work + COEFFICIENT_BYTES;
  lengths = wideRow + 2 * rowBytes;
  const channels = assignment < LEFT_SIDE ? assignment + 1 : 2;
  const side = assignment < LEFT_SIDE ? -1 : assignment === SIDE_RIGHT ? 0 : 1;
  let isValid = assignment <= MID_SIDE;
  for (let channel = 0; channel < channels && isValid; channel++) {
    const predictor = predictors + channel * PREDICTOR_BYTES;
    isValid = readSubframe(rows + channel * rowBytes, predictor, count, channel === side ? bits + 1 : bits, bits < 32);
  }
  if (assignment === MID_SIDE && bits === 32) carryTopBit(rows, count);
  if (hasOverrun()) return OVERRUN;
  return isValid ? <i32>nextByte() : INVALID;
}

// @inline
function storeScaled(target: usize, integers: v128, scale: v128): void {
  v128.store(target, f32x4.mul(f32x4.convert_i32x4_s(integers), scale));
}

/** Turns a frame's rows of samples into floats, in planes `planeBytes` apart. Writes up to 3 after each. */
export function toFloats(
  rows: usize,
  rowBytes: usize,
  predictors: usize,
  count: i32,
  assignment: i32,
  bits: u32,
  target: usize,
  planeBytes: usize,
): void {
  const scale = f32x4.splat(<f32>1 / <f32>((<u64>1) << (bits - 1)));
  const bytes = count << 2;
  if (assignment < LEFT_SIDE) {
    for (let channel = 0; channel <= assignment; channel++, rows += rowBytes, target += planeBytes) {
      const wasted = load<i32>(predictors + channel * PREDICTOR_BYTES + WASTED_BITS);
      for (let at = 0; at < bytes; at += 16) storeScaled(target + at, i32x4.shl(v128.load(rows + at), wasted), scale);
    }
    return;
  }
  const firstWasted = load<i32>(predictors + WASTED_BITS);
  const secondWasted = load<i32>(predictors + PREDICTOR_BYTES + WASTED_BITS);
  for (let at = 0; at < bytes; at += 16) {
    let left = i32x4.shl(v128.load(rows + at), firstWasted);
    let right = i32x4.shl(v128.load(rows + rowBytes + at), secondWasted);
    if (assignment === LEFT_SIDE) {
      right = i32x4.sub(left, right);
    } else if (assignment === SIDE_RIGHT) {
      left = i32x4.add(left, right);
    } else {
      const side = right;
      right = i32x4.sub(left, i32x4.shr_s(side, 1));
      left = i32x4.add(right, side);
    }
    storeScaled(target + at, left, scale);
    storeScaled(target + planeBytes + at, right, scale);
  }
}
