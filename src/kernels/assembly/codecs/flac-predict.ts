// FLAC's linear prediction, in place on a row of int64: sample[n] += (Σ coefficient[lag] · sample[n - lag]) >> shift.
// The coefficients are int64, by lag from 1, and padded with zeros. The loops read up to 12 values before the row,
// which those zeros cancel. This is for the subframes that ../../c/flac/restore.c cannot take.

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

/** Each sample waits for the last, so that one stays in a register. */
// @inline
function predictUpTo(lags: i32, coefficients: usize, sample: usize, stop: usize, shift: i64): void {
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

/** Turns the residual that follows the row's first `order` samples into samples. */
export function predict(coefficients: usize, row: usize, count: i32, order: i32, shift: i64): void {
  const first = row + (order << 3);
  const stop = row + (count << 3);
  if (order <= 8) predictUpTo(8, coefficients, first, stop, shift);
  else if (order <= 12) predictUpTo(12, coefficients, first, stop, shift);
  else predictUpTo(order, coefficients, first, stop, shift);
}
