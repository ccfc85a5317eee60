// Undoes FLAC's linear prediction: sample[n] += (Σ weight[lag] · sample[n − lag]) >> shift. Each sample waits for the
// one before, so each lane takes a subframe of its own. No number from the file is used as an index.
#include "../quads.h"

#define MAX_NARROW_ORDER 12

/** Filled by ../../assembly/flac.ts. The weights are by lag from 1, and zero beyond the order. */
typedef struct {
  int32_t weights[MAX_NARROW_ORDER], order, shift, wastedBits, unused;
} FlacPredictor;

/** `fields` are those of the lanes' predictors. Sums wrap around, which only those of a damaged file do. */
INLINE void restoreLanes(float *rows, size_t stride, size_t count, const Floats *fields, int lags) {
  Ints warmUp = (Ints)fields[MAX_NARROW_ORDER], shifts = (Ints)fields[MAX_NARROW_ORDER + 1] & 31;
  Bits past[MAX_NARROW_ORDER] = {};
  for (size_t n = 0; n < count; n += 4) {
    Floats four[4];
    loadTransposed(four, rows + n, stride, 4);
    UNROLLED for (int step = 0; step < 4; step++) {
      Bits sum = {};
      UNROLLED for (int lag = lags - 1; lag > 0; lag--) {
        sum += (Bits)fields[lag] * past[lag];
        past[lag] = past[lag - 1];
      }
      sum += (Bits)fields[0] * past[0];
      past[0] = (Bits)four[step] + (Bits)(((Ints)sum >> shifts) & ((int32_t)n + step >= warmUp));
      four[step] = (Floats)past[0];
    }
    storeTransposed(rows + n, stride, four[0], four[1], four[2], four[3]);
  }
}

/** In place, on rows that are `stride` apart. Those that only fill the last vector are changed too. */
KERNEL void flacRestore(int32_t *rows EXTENT(ROUND_UP(rowCount, LANES) * stride), size_t rowCount, size_t stride,
                        size_t count, const FlacPredictor *predictors EXTENT(ROUND_UP(rowCount, LANES)))
    REQUIRES(ROUND_UP(count, 4) <= stride && count <= stride && rowCount <= 1024 && stride <= 1 << 20) {
  for (size_t first = 0; first < rowCount; first += LANES) {
    int32_t order = 0;
    for (size_t row = first; row < MIN(first + LANES, rowCount); row++) order = MAX(order, predictors[row].order);
    Floats fields[16];
    loadTransposed(fields, (const float *)(predictors + first), 16, 16);
    float *lanes = (float *)rows + first * stride;
    if (order > 8) restoreLanes(lanes, stride, count, fields, 12);
    else if (order > 4) restoreLanes(lanes, stride, count, fields, 8);
    else if (order > 0) restoreLanes(lanes, stride, count, fields, 4);
  }
}
