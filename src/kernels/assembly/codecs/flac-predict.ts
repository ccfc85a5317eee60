// FLAC's linear prediction, in place on a row of int64: sample[n] += (Σ coefficient[lag] · sample[n - lag]) >> shift.
// The coefficients are int64, by lag from 1, and padded with zeros. The loops read up to 12 values before the row,
// which those zeros cancel, and write up to 3 after it.

// @inline
function weight(coefficients: usize, lag: i32): i64 {
  return load<i64>(coefficients + 8 * (lag - 1));
}

/** The terms of four lags from `lag` on. */
// @inline
function fourTerms(coefficients: usize, sample: usize, lag: i32): i64 {
  const weights = coefficients + 8 * (lag - 1);
  const past = sample - 8 * (lag + 3);
  return (
    load<i64>(weights, 24) * load<i64>(past) +
    load<i64>(weights, 16) * load<i64>(past, 8) +
    (load<i64>(weights, 8) * load<i64>(past, 16) + load<i64>(weights) * load<i64>(past, 24))
  );
}

/** In 64 bits, for up to `lags` lags. Each sample waits for the last, so that one stays in a register. */
// @inline
function predictWide(lags: i32, coefficients: usize, sample: usize, stop: usize, shift: i64): void {
  const nearest = weight(coefficients, 1);
  let previous = load<i64>(sample - 8);
  for (; sample < stop; sample += 8) {
    const past = sample - 32;
    let sum = weight(coefficients, 4) * load<i64>(past) + weight(coefficients, 3) * load<i64>(past, 8);
    sum += fourTerms(coefficients, sample, 5);
    if (lags > 8) sum += fourTerms(coefficients, sample, 9);
    if (lags > 12) for (let lag = 13; lag <= lags; lag += 4) sum += fourTerms(coefficients, sample, lag);
    sum += weight(coefficients, 2) * load<i64>(past, 16);
    previous = load<i64>(sample) + ((sum + nearest * previous) >> shift);
    store<i64>(sample, previous);
  }
}

// @inline
function narrowFour(samples: usize): v128 {
  return v128.shuffle<i32>(v128.load(samples), v128.load(samples, 16), 0, 2, 4, 6);
}

// @inline
function term(coefficients: usize, lag: i32, samples: v128): v128 {
  return i32x4.mul(v128.load32_splat(coefficients + 8 * (lag - 1)), samples);
}

/** For four outputs at once, the terms of the four lags up to `lag`; `older` lies `lag` back and `newer` follows it. */
// @inline
function fourTermsOfFour(coefficients: usize, lag: i32, older: v128, newer: v128): v128 {
  const weights = coefficients + 8 * (lag - 4);
  return i32x4.add(
    i32x4.add(term(weights, 4, older), term(weights, 3, v128.shuffle<i32>(older, newer, 1, 2, 3, 4))),
    i32x4.add(
      term(weights, 2, v128.shuffle<i32>(older, newer, 2, 3, 4, 5)),
      term(weights, 1, v128.shuffle<i32>(older, newer, 3, 4, 5, 6)),
    ),
  );
}

/** In 32 bits, four samples a step. Lags from 4 on reach only earlier steps, so they go in SIMD. */
// @inline
function predictNarrow(lags: i32, coefficients: usize, sample: usize, stop: usize, shift: i32): void {
  const one = <i32>weight(coefficients, 1);
  const two = <i32>weight(coefficients, 2);
  const three = <i32>weight(coefficients, 3);
  let back12 = narrowFour(sample - 96);
  let back8 = narrowFour(sample - 64);
  let back4 = narrowFour(sample - 32);
  let b = i32x4.extract_lane(back4, 1);
  let c = i32x4.extract_lane(back4, 2);
  let d = i32x4.extract_lane(back4, 3);
  for (; sample < stop; sample += 32) {
    let far = lags > 3 ? term(coefficients, 4, back4) : i32x4.splat(0);
    if (lags > 8) far = i32x4.add(far, fourTermsOfFour(coefficients, 12, back12, back8));
    if (lags > 4) far = i32x4.add(far, fourTermsOfFour(coefficients, 8, back8, back4));
    const a = load<i32>(sample) + ((three * b + two * c + one * d + i32x4.extract_lane(far, 0)) >> shift);
    b = load<i32>(sample, 8) + ((three * c + two * d + i32x4.extract_lane(far, 1) + one * a) >> shift);
    c = load<i32>(sample, 16) + ((three * d + i32x4.extract_lane(far, 2) + two * a + one * b) >> shift);
    d = load<i32>(sample, 24) + ((i32x4.extract_lane(far, 3) + three * a + two * b + one * c) >> shift);
    back12 = back8;
    back8 = back4;
    back4 = i32x4(a, b, c, d);
    v128.store(sample, i64x2.extend_low_i32x4_s(back4));
    v128.store(sample, i64x2.extend_high_i32x4_s(back4), 16);
  }
}

/** Turns the residual that follows the row's first `order` samples into samples of `bits` bits. */
export function predict(coefficients: usize, row: usize, count: i32, order: i32, shift: i64, bits: u32): void {
  const first = row + (order << 3);
  const stop = row + (count << 3);
  let gain: i64 = 0;
  for (let lag = 1; lag <= order; lag++) gain += abs(weight(coefficients, lag));
  if (order <= 12 && max(gain, 1) << (bits - 1) <= i32.MAX_VALUE) {
    if (order <= 3) predictNarrow(3, coefficients, first, stop, <i32>shift);
    else if (order <= 8) predictNarrow(8, coefficients, first, stop, <i32>shift);
    else predictNarrow(12, coefficients, first, stop, <i32>shift);
  } else if (order <= 8) {
    predictWide(8, coefficients, first, stop, shift);
  } else if (order <= 12) {
    predictWide(12, coefficients, first, stop, shift);
  } else {
    predictWide(order, coefficients, first, stop, shift);
  }
}
