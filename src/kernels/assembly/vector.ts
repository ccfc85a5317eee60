// Element-wise work on runs of float32. Counts are in values; addresses need no alignment.

export function copyBytes(target: usize, source: usize, bytes: usize): void {
  memory.copy(target, source, bytes);
}

export function fill(target: usize, count: usize, value: f32): void {
  const end = target + (count << 2);
  const values = f32x4.splat(value);
  for (; target + 16 <= end; target += 16) v128.store(target, values);
  for (; target < end; target += 4) store<f32>(target, value);
}

/** x = (max(x, floor) + shift) · gain */
export function floorShiftScale(values: usize, count: usize, floor: f32, shift: f32, gain: f32): void {
  const end = values + (count << 2);
  const floors = f32x4.splat(floor);
  const shifts = f32x4.splat(shift);
  const gains = f32x4.splat(gain);
  for (; values + 16 <= end; values += 16) {
    v128.store(values, f32x4.mul(f32x4.add(f32x4.pmax(v128.load(values), floors), shifts), gains));
  }
  for (; values < end; values += 4) store<f32>(values, (max(load<f32>(values), floor) + shift) * gain);
}

export function scale(values: usize, count: usize, gain: f32): void {
  const end = values + (count << 2);
  const gains = f32x4.splat(gain);
  for (; values + 16 <= end; values += 16) v128.store(values, f32x4.mul(v128.load(values), gains));
  for (; values < end; values += 4) store<f32>(values, load<f32>(values) * gain);
}

export function addScaled(target: usize, source: usize, count: usize, gain: f32): void {
  const bytes = count << 2;
  const gains = f32x4.splat(gain);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    v128.store(target + at, f32x4.add(v128.load(target + at), f32x4.mul(v128.load(source + at), gains)));
  }
  for (; at < bytes; at += 4) store<f32>(target + at, load<f32>(target + at) + load<f32>(source + at) * gain);
}

/** The largest value after and-ing each with `mask`, which can clear the sign. */
export function maskedMaximum(values: usize, count: usize, mask: i32): f32 {
  const end = values + (count << 2);
  const masks = i32x4.splat(mask);
  let even = f32x4.splat(-f32.MAX_VALUE);
  let odd = even;
  for (; values + 32 <= end; values += 32) {
    even = f32x4.pmax(even, v128.and(v128.load(values), masks));
    odd = f32x4.pmax(odd, v128.and(v128.load(values, 16), masks));
  }
  const lanes = f32x4.pmax(even, odd);
  let largest = max(
    max(f32x4.extract_lane(lanes, 0), f32x4.extract_lane(lanes, 1)),
    max(f32x4.extract_lane(lanes, 2), f32x4.extract_lane(lanes, 3)),
  );
  for (; values < end; values += 4) largest = max(largest, reinterpret<f32>(load<i32>(values) & mask));
  return largest;
}

// @inline
function addLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** For each of `rows` consecutive rows, stores its sum and its sum of squares as two float64. */
export function rowMoments(values: usize, rows: usize, columns: usize, target: usize): void {
  for (let row: usize = 0; row < rows; row++, target += 16) {
    const end = values + (columns << 2);
    let lowSum = f64x2.splat(0);
    let highSum = lowSum;
    let lowSquares = lowSum;
    let highSquares = lowSum;
    for (; values + 16 <= end; values += 16) {
      const low = f64x2.promote_low_f32x4(v128.load64_zero(values));
      const high = f64x2.promote_low_f32x4(v128.load64_zero(values, 8));
      lowSum = f64x2.add(lowSum, low);
      highSum = f64x2.add(highSum, high);
      lowSquares = f64x2.add(lowSquares, f64x2.mul(low, low));
      highSquares = f64x2.add(highSquares, f64x2.mul(high, high));
    }
    let sum = addLanes(f64x2.add(lowSum, highSum));
    let squares = addLanes(f64x2.add(lowSquares, highSquares));
    for (; values < end; values += 4) {
      const value = <f64>load<f32>(values);
      sum += value;
      squares += value * value;
    }
    store<f64>(target, sum);
    store<f64>(target, squares, 8);
  }
}
