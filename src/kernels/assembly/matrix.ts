// Work on a clip's (rows, columns) array of float32 in C order.
import { add, mul, storeLanes, storeTransposed } from "./fft/lanes";

/** target = weights · values, where `weights` is (targetRows, rows). */
export function multiply(
  weights: usize,
  targetRows: usize,
  values: usize,
  rows: usize,
  columns: usize,
  target: usize,
): void {
  const rowBytes = columns * 4;
  let column: usize = 0;
  for (; column + 16 <= columns; column += 16) {
    for (let row: usize = 0, weight = weights; row < targetRows; row++) {
      let a = f32x4.splat(0),
        b = a,
        c = a,
        d = a;
      for (let at = values + column * 4, end = weight + rows * 4; weight < end; weight += 4, at += rowBytes) {
        const factor = v128.load32_splat(weight);
        a = add(a, mul(factor, v128.load(at)));
        b = add(b, mul(factor, v128.load(at, 16)));
        c = add(c, mul(factor, v128.load(at, 32)));
        d = add(d, mul(factor, v128.load(at, 48)));
      }
      const out = target + row * rowBytes + column * 4;
      v128.store(out, a);
      v128.store(out, b, 16);
      v128.store(out, c, 32);
      v128.store(out, d, 48);
    }
  }
  for (; column < columns; column += 4) {
    for (let row: usize = 0, weight = weights; row < targetRows; row++) {
      let sum = f32x4.splat(0);
      for (let at = values + column * 4, end = weight + rows * 4; weight < end; weight += 4, at += rowBytes) {
        sum = add(sum, mul(v128.load32_splat(weight), v128.load(at)));
      }
      storeLanes(target + row * rowBytes + column * 4, sum, columns - column);
    }
  }
}

/**
 * Weighs the 2·reach + 1 values around each column. Near an edge the edge value repeats, or with `holdEdges` the
 * nearest full window is used.
 */
export function filterRows(
  values: usize,
  rows: usize,
  columns: i32,
  taps: usize,
  reach: i32,
  holdEdges: bool,
  target: usize,
): void {
  const hold = holdEdges && columns > 2 * reach;
  for (let row: usize = 0; row < rows; row++, values += 4 * columns, target += 4 * columns) {
    for (let column = 0; column < columns; ) {
      if (column >= reach && column + reach + 4 <= columns) {
        let sums = f32x4.splat(0);
        for (let tap = 0; tap <= 2 * reach; tap++) {
          sums = add(sums, mul(v128.load32_splat(taps + 4 * tap), v128.load(values + 4 * (column - reach + tap))));
        }
        v128.store(target + 4 * column, sums);
        column += 4;
      } else {
        const centre = hold ? min(max(column, reach), columns - 1 - reach) : column;
        let sum: f32 = 0;
        for (let tap = 0; tap <= 2 * reach; tap++) {
          sum += load<f32>(taps + 4 * tap) * load<f32>(values + 4 * min(max(centre - reach + tap, 0), columns - 1));
        }
        store<f32>(target + 4 * column, sum);
        column++;
      }
    }
  }
}

export function transpose(values: usize, rows: usize, columns: usize, target: usize): void {
  const rowBytes = columns * 4,
    columnBytes = rows * 4;
  const wholeRows = rows & ~3,
    wholeColumns = columns & ~3;
  // Sixteen columns are one cache line of each row.
  for (let first: usize = 0; first < wholeColumns; first += 16) {
    const last = min(first + 16, wholeColumns);
    for (let row: usize = 0; row < wholeRows; row += 4) {
      for (let column = first; column < last; column += 4) {
        const at = values + row * rowBytes + column * 4;
        const a = v128.load(at),
          b = v128.load(at + rowBytes);
        storeTransposed(
          target + column * columnBytes + row * 4,
          columnBytes,
          a,
          b,
          v128.load(at + rowBytes * 2),
          v128.load(at + rowBytes * 3),
        );
      }
    }
  }
  for (let row: usize = 0; row < rows; row++) {
    for (let column = row < wholeRows ? wholeColumns : 0; column < columns; column++) {
      store<f32>(target + column * columnBytes + row * 4, load<f32>(values + row * rowBytes + column * 4));
    }
  }
}

export function transposeComplex(values: usize, rows: usize, columns: usize, target: usize): void {
  for (let column: usize = 0; column < columns; column++) {
    for (let row: usize = 0; row < rows; row++, target += 8)
      store<u64>(target, load<u64>(values + (row * columns + column) * 8));
  }
}

export function magnitudes(values: usize, count: usize, target: usize): void {
  for (let n: usize = 0; n < count; n += 4, values += 32) {
    const low = mul(v128.load(values), v128.load(values)),
      high = mul(v128.load(values, 16), v128.load(values, 16));
    const power = add(v128.shuffle<f32>(low, high, 0, 2, 4, 6), v128.shuffle<f32>(low, high, 1, 3, 5, 7));
    storeLanes(target + n * 4, f32x4.sqrt(power), count - n);
  }
}

/**
 * Rounds to the nearest float16, ties to even, for magnitudes below 65520. May write three values too many.
 * Adding 2¹³ times the value's power of two makes the float32 adder round to float16's step, which is 2⁻²⁴ at least.
 */
export function toFloat16(values: usize, count: usize, target: usize): void {
  const smallestNormal = f32x4.splat(1.0 / 16384);
  for (const end = values + count * 4; values < end; values += 16, target += 8) {
    const value = v128.load(values);
    const magnitude = f32x4.abs(value);
    const power = v128.and(f32x4.pmax(magnitude, smallestNormal), i32x4.splat(0x7f800000));
    const shifter = mul(power, f32x4.splat(8192));
    const steps = i32x4.sub(add(magnitude, shifter), shifter);
    const exponent = i32x4.shr_u(i32x4.sub(power, smallestNormal), 13);
    const bits = v128.or(i32x4.add(exponent, steps), i32x4.shl(i32x4.shr_u(value, 31), 15));
    v128.store64_lane(target, i16x8.narrow_i32x4_u(bits, bits), 0);
  }
}
