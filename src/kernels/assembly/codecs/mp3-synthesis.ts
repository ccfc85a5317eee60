// The polyphase synthesis filter bank: each time slot of 32 subband samples to 32 output samples.
//
// The four lanes hold four consecutive slots. `history` has a row for each of the 32 outputs of a slot's DCT-II, and
// a 33rd of zeros. A row runs along time: 16 earlier slots, then this frame's 36 or fewer.

const SLOT_BYTES = 4 * 32;
const PAST_BYTES = 4 * 16;
const ROW_BYTES = PAST_BYTES + 4 * 36;

// Lee's DCT-II: the even outputs are the half-size transform of x[k] + x[n-1-k], and the odd ones are sums of
// neighbours in that of (x[k] - x[n-1-k]) / 2cos((2k+1)π/2n). Those factors are the vectors from n/2 on in `factors`.

// @inline
function scaledDifference(first: v128, last: v128, factor: v128): v128 {
  return f32x4.mul(f32x4.sub(first, last), factor);
}

// @inline
function transform4(x0: v128, x1: v128, x2: v128, x3: v128, factors: usize, target: usize, stride: usize): void {
  const sum0 = f32x4.add(x0, x3);
  const sum1 = f32x4.add(x1, x2);
  const difference0 = scaledDifference(x0, x3, v128.load(factors, 32));
  const difference1 = scaledDifference(x1, x2, v128.load(factors, 48));
  const factor = v128.load(factors, 16);
  const last = scaledDifference(difference0, difference1, factor);
  v128.store(target, f32x4.add(sum0, sum1));
  v128.store(target + stride, f32x4.add(f32x4.add(difference0, difference1), last));
  v128.store(target + 2 * stride, scaledDifference(sum0, sum1, factor));
  v128.store(target + 3 * stride, last);
}

// @inline
function addNext(value: usize, stride: usize): void {
  v128.store(value, f32x4.add(v128.load(value), v128.load(value + stride)));
}

/** To every fourth row. */
function transform8(x: usize, factors: usize, target: usize): void {
  const stride = 8 * ROW_BYTES;
  const odd = target + 4 * ROW_BYTES;
  const x0 = v128.load(x);
  const x1 = v128.load(x, 16);
  const x2 = v128.load(x, 32);
  const x3 = v128.load(x, 48);
  const x4 = v128.load(x, 64);
  const x5 = v128.load(x, 80);
  const x6 = v128.load(x, 96);
  const x7 = v128.load(x, 112);
  transform4(f32x4.add(x0, x7), f32x4.add(x1, x6), f32x4.add(x2, x5), f32x4.add(x3, x4), factors, target, stride);
  transform4(
    scaledDifference(x0, x7, v128.load(factors, 64)),
    scaledDifference(x1, x6, v128.load(factors, 80)),
    scaledDifference(x2, x5, v128.load(factors, 96)),
    scaledDifference(x3, x4, v128.load(factors, 112)),
    factors,
    odd,
    stride,
  );
  addNext(odd, stride);
  addNext(odd + stride, stride);
  addNext(odd + 2 * stride, stride);
}

/** One subband of four slots. */
// @inline
function acrossSlots(sample: usize): v128 {
  const two = v128.load32_lane(sample, v128.load32_zero(sample), 1, SLOT_BYTES);
  return v128.load32_lane(sample, v128.load32_lane(sample, two, 2, 2 * SLOT_BYTES), 3, 3 * SLOT_BYTES);
}

/** Two halvings at once, four 8-point transforms, and the two rounds of sums. `work` holds 32 vectors. */
function transform32(slots: usize, factors: usize, target: usize, work: usize): void {
  for (let k = 0; k < 8; k++) {
    const first = acrossSlots(slots + 4 * k);
    const last = acrossSlots(slots + 4 * (31 - k));
    const belowMiddle = acrossSlots(slots + 4 * (15 - k));
    const aboveMiddle = acrossSlots(slots + 4 * (16 + k));
    const outerSum = f32x4.add(first, last);
    const innerSum = f32x4.add(belowMiddle, aboveMiddle);
    const outerDifference = scaledDifference(first, last, v128.load(factors + 16 * k, 16 * 16));
    const innerDifference = scaledDifference(belowMiddle, aboveMiddle, v128.load(factors + 16 * (31 - k)));
    const factor = v128.load(factors + 16 * k, 16 * 8);
    const quarters = work + 16 * k;
    v128.store(quarters, f32x4.add(outerSum, innerSum));
    v128.store(quarters, f32x4.add(outerDifference, innerDifference), 128);
    v128.store(quarters, scaledDifference(outerSum, innerSum, factor), 256);
    v128.store(quarters, scaledDifference(outerDifference, innerDifference, factor), 384);
  }
  for (let quarter = 0; quarter < 4; quarter++) transform8(work + 128 * quarter, factors, target + ROW_BYTES * quarter);
  for (let row = target; row < target + 28 * ROW_BYTES; row += 4 * ROW_BYTES) {
    v128.store(row, f32x4.add(v128.load(row, 2 * ROW_BYTES), v128.load(row, 6 * ROW_BYTES)), 2 * ROW_BYTES);
    v128.store(row, f32x4.add(v128.load(row, 3 * ROW_BYTES), v128.load(row, 7 * ROW_BYTES)), 3 * ROW_BYTES);
  }
  for (let row = 1; row < 31; row += 2) addNext(target + ROW_BYTES * row, 2 * ROW_BYTES);
}

// @inline
function storeAcrossSlots(sample: usize, values: v128): void {
  v128.store32_lane(sample, values, 0);
  v128.store32_lane(sample, values, 1, SLOT_BYTES);
  v128.store32_lane(sample, values, 2, 2 * SLOT_BYTES);
  v128.store32_lane(sample, values, 3, 3 * SLOT_BYTES);
}

/** Four taps, oldest first: they alternate between two rows, and their weights are every other vector. */
// @inline
function fourTaps(weights: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(
    f32x4.add(f32x4.mul(a, v128.load(weights)), f32x4.mul(b, v128.load(weights, 32))),
    f32x4.add(f32x4.mul(c, v128.load(weights, 64)), f32x4.mul(d, v128.load(weights, 96))),
  );
}

/** Samples j and 32 - j of a slot both weigh row 16 + j at even ages and row 16 - j at odd ones, 16 taps in all. */
function applyWindow(history: usize, weights: usize, target: usize): void {
  for (let j = 0; j <= 16; j++) {
    let evenAges = history + ROW_BYTES * (16 + j);
    let oddAges = history + ROW_BYTES * (16 - j);
    let low = f32x4.splat(0);
    let high = low;
    for (const stop = weights + 32 * 16; weights < stop; weights += 128, evenAges += 16, oddAges += 16) {
      const a = v128.load(oddAges, 4);
      const b = v128.load(evenAges, 8);
      const c = v128.load(oddAges, 12);
      const d = v128.load(evenAges, 16);
      low = f32x4.add(low, fourTaps(weights, a, b, c, d));
      high = f32x4.add(high, fourTaps(weights + 16, a, b, c, d));
    }
    if (j > 0) storeAcrossSlots(target + 4 * (32 - j), high);
    storeAcrossSlots(target + 4 * j, low);
  }
}

/** `slots` and `target` have room for `count` slots, rounded up to a multiple of 4. */
export function synthesize(
  slots: usize,
  count: i32,
  history: usize,
  factors: usize,
  weights: usize,
  work: usize,
  target: usize,
): void {
  for (let slot = 0; slot < count; slot += 4)
    transform32(slots + SLOT_BYTES * slot, factors, history + PAST_BYTES + 4 * slot, work);
  for (let slot = 0; slot < count; slot += 4) applyWindow(history + 4 * slot, weights, target + SLOT_BYTES * slot);
  for (let row = history; row < history + 32 * ROW_BYTES; row += ROW_BYTES) {
    const latest = row + 4 * count;
    v128.store(row, v128.load(latest));
    v128.store(row, v128.load(latest, 16), 16);
    v128.store(row, v128.load(latest, 32), 32);
    v128.store(row, v128.load(latest, 48), 48);
  }
}
