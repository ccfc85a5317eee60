// A real FFT of even size N as a complex one of N/2: even samples are the real parts and odd samples the imaginary
// ones, so a run of real points already is the complex input. An odd size gets zero imaginary parts instead.
#pragma once
#include "../quads.h"
#include "transform.h"

INLINE void loadPoints(Floats *points, const float *const *runs, size_t length, const float *window, bool windowed) {
  for (size_t n = 0; n < length; n += 4) {
    Floats rows[4];
    UNROLLED for (size_t row = 0; row < 4; row++) {
      rows[row] = loadQuads(runs + row, n);
      if (windowed) rows[row] *= repeatQuad(loadQuad(window + n));
    }
    Squares columns = transposeQuads(rows[0], rows[1], rows[2], rows[3]);
    UNROLLED for (size_t row = 0; row < 4; row++) points[n + row] = columns.rows[row];
  }
}

/**
 * Turns runs of `length` samples, `stride` apart, into real points, times the window if there is one. Lanes beyond
 * `lanes` repeat the last run. The points from `length` on are zero.
 */
KERNEL void loadLanes(const FftPlan *plan, const float *samples EXTENT((lanes - 1) * stride + length), size_t stride,
                      size_t lanes, size_t length, const float *window OPTIONAL(length))
    REQUIRES(lanes >= 1 && length <= plan->size) {
  const float *runs[LANES];
  UNROLLED for (size_t lane = 0; lane < LANES; lane++) runs[lane] = samples + MIN(lane, lanes - 1) * stride;
  Floats *points = (Floats *)plan->work;
  if (window) loadPoints(points, runs, length, window, true);
  else loadPoints(points, runs, length, NULL, false);
  if (length < plan->size) __builtin_memset(points + length, 0, (plan->size - length) * sizeof(Floats));
}

INLINE void storeBin(void *target, size_t bin, Complex value, bool asPower) {
  if (asPower) ((Floats *)target)[bin] = powerOf(value);
  else ((Complex *)target)[bin] = value;
}

APART void oddSpectrum(const FftPlan *plan, void *target, bool asPower) {
  Complex *work = plan->work;
  for (size_t n = plan->size; n-- > 0;) work[n] = (Complex){((Floats *)work)[n], splat(0)};
  transform(plan);
  for (size_t k = 0; 2 * k < plan->size; k++) storeBin(target, k, binAt(work, plan->positions, k), asPower);
}

/** With E and O the spectra of the even and odd samples, X[k] = E + Wᵏ·O and X[N/2 − k] = conj(E − Wᵏ·O). */
INLINE void evenSpectrum(const FftPlan *plan, void *target, size_t bins, bool asPower) {
  transform(plan);
  const FftPlan p = *plan;
  Floats half = constant(0.5f);
  for (size_t k = 0, count = MIN(p.points / 2 + 1, bins); k < count; k++) {
    Complex low = binAt(p.work, p.positions, k), high = binAt(p.work, p.positions, p.points - k);
    Complex even = scaled((Complex){low.re + high.re, low.im - high.im}, half);
    Complex odd = rotated(scaled((Complex){low.im + high.im, high.re - low.re}, half), p.twiddles + k);
    storeBin(target, k, plus(even, odd), asPower);
    if (asPower || p.points - k < bins)
      storeBin(target, p.points - k, (Complex){even.re - odd.re, odd.im - even.im}, asPower);
  }
}

/** Transforms the loaded points into complex bins, of which at least the first `bins` are written. */
KERNEL void toSpectrum(const FftPlan *plan, Complex *spectrum EXTENT(plan->size / 2 + 1), size_t bins) {
  if (plan->size % 2) oddSpectrum(plan, spectrum, false);
  else evenSpectrum(plan, spectrum, bins, false);
}

/** Transforms the loaded points into the power of each bin. */
APART void toPower(const FftPlan *plan, Floats *power) {
  if (plan->size % 2) oddSpectrum(plan, power, true);
  else evenSpectrum(plan, power, plan->size, true);
}

/** The inverse, times N. Writes `count` samples of every lane, from index `first` on, in runs `stride` apart. */
KERNEL void fromSpectrum(const FftPlan *plan, const Complex *spectrum EXTENT(plan->points + 1), size_t first,
                         size_t count, float *target EXTENT((LANES - 1) * stride + count), size_t stride)
    REQUIRES(plan->size % 2 == 0 && first % 2 == 0 && first + count <= plan->size) {
  const FftPlan p = *plan;
  for (size_t k = 0; 2 * k <= p.points; k++) {
    Complex low = spectrum[k], high = spectrum[p.points - k];
    Complex even = {low.re + high.re, low.im - high.im}, rest = {low.re - high.re, low.im + high.im};
    Floats cos = splat(p.twiddles[k].re), sin = splat(p.twiddles[k].im);
    Complex odd = {rest.re * cos + rest.im * sin, rest.im * cos - rest.re * sin};
    // Storing the points in reverse order makes the forward transform an inverse one.
    p.work[p.points - k] = (Complex){even.re - odd.im, even.im + odd.re};
    p.work[k] = (Complex){even.re + odd.im, odd.re - even.im};
  }
  transform(plan);
  const uint32_t *positions = p.positions + first / 2;
  size_t n = 0;
  for (; n + 4 <= count; n += 4) {
    Complex a = binAt(p.work, positions, n / 2), b = binAt(p.work, positions, n / 2 + 1);
    storeTransposed(target + n, stride, a.re, a.im, b.re, b.im);
  }
  for (; n < count; n++) {
    Complex pair = binAt(p.work, positions, n / 2);
    Floats samples = n % 2 ? pair.im : pair.re;
    UNROLLED for (size_t lane = 0; lane < LANES; lane++) target[lane * stride + n] = samples[lane];
  }
}
