// A complex FFT of any size, in place. The output stays in digit-reversed order: whoever reads it looks bins up in
// `positions`, which spares a pass and a second buffer.
#pragma once
#include "butterflies.h"
#include "plan.h"

/** Splits each block of `radix · stride` points into `radix` smaller transforms. */
#define DEFINE_PASS(R)                                                                         \
  APART void pass##R(Complex *data, Complex *end, size_t stride, const Twiddle *twiddles) {    \
    if (stride == 1) {                                                                         \
      for (Complex *at = data; at < end; at += R) radix##R((Butterfly){at, 1, NULL, false});   \
      return;                                                                                  \
    }                                                                                          \
    for (Complex *block = data; block < end; block += R * stride) {                            \
      radix##R((Butterfly){block, stride, NULL, false});                                       \
      const Twiddle *twiddle = twiddles + (R - 1);                                             \
      for (Complex *at = block + 1; at < block + stride; at++, twiddle += R - 1)               \
        radix##R((Butterfly){at, stride, twiddle, true});                                      \
    }                                                                                          \
  }

DEFINE_PASS(2)
DEFINE_PASS(3)
DEFINE_PASS(4)
DEFINE_PASS(5)
DEFINE_PASS(7)
DEFINE_PASS(8)

/** Fits the first-level cache, with room for the twiddles. */
#define CACHED_POINTS (16384 / sizeof(Complex))

/** Runs the passes from `pass` on over one block. The parts of a large block are finished one by one, while in cache. */
static void mixedRadix(const FftPlan *plan, Complex *data, size_t points, size_t pass) {
  Complex *end = data + points;
  for (size_t block = points; pass < plan->passCount; pass++) {
    uint32_t radix = plan->radices[pass];
    const Twiddle *twiddles = plan->passTwiddles + (plan->passPoints - block);
    block = (uint32_t)block / radix;
    if (radix == 4) pass4(data, end, block, twiddles);
    else if (radix == 8) pass8(data, end, block, twiddles);
    else if (radix == 5) pass5(data, end, block, twiddles);
    else if (radix == 3) pass3(data, end, block, twiddles);
    else if (radix == 7) pass7(data, end, block, twiddles);
    else pass2(data, end, block, twiddles);
    if (points > CACHED_POINTS) {
      for (Complex *part = data; part < end; part += block) mixedRadix(plan, part, block, pass + 1);
      return;
    }
  }
}

/** The DFT as a convolution with a chirp. */
APART void bluestein(const FftPlan *plan) {
  size_t points = plan->points, padded = plan->passPoints;
  Complex *data = plan->work, *product = data + padded;
  for (size_t n = 0; n < points; n++) data[n] = rotated(data[n], plan->chirp + n);
  __builtin_memset(data + points, 0, (padded - points) * sizeof(Complex));
  mixedRadix(plan, data, padded, 0);
  for (size_t k = 0; k < padded; k++) product[k] = rotated(binAt(data, plan->passPositions, k), plan->chirpSpectrum + k);
  mixedRadix(plan, product, padded, 0);
  // A forward transform read backwards is the inverse.
  for (size_t k = 0; k < points; k++) data[k] = rotated(binAt(product, plan->passPositions, padded - k), plan->chirp + k);
}

INLINE void transform(const FftPlan *plan) {
  if (plan->chirp) bluestein(plan);
  else mixedRadix(plan, plan->work, plan->points, 0);
}
