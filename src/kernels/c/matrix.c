// Work on a clip's (rows, columns) array of float32 in C order.
#include "quads.h"

/** target = weights · values */
KERNEL void multiply(const float *weights EXTENT(targetRows * rows), size_t targetRows,
                     const float *values EXTENT(rows * columns), size_t rows, size_t columns,
                     float *target EXTENT(targetRows * columns)) {
  for (size_t column = 0; column < columns; column += LANES) {
    // Four sums at once, as each waits for its last term. Those past the last row repeat it.
    for (size_t first = 0; first < targetRows; first += 4) {
      size_t own[4];
      UNROLLED for (size_t part = 0; part < 4; part++) own[part] = MIN(first + part, targetRows - 1);
      Floats sums[4] = {};
      for (size_t row = 0; row < rows; row++) {
        Floats value = load(values + row * columns + column);
        UNROLLED for (size_t part = 0; part < 4; part++) sums[part] += weights[own[part] * rows + row] * value;
      }
      UNROLLED for (size_t part = 0; part < 4; part++)
        storeUpTo(target + own[part] * columns + column, sums[part], columns - column);
    }
  }
}

/**
 * Weighs the 2·reach + 1 values around each column. Near an edge the edge value repeats, or with `holdEdges` the
 * nearest full window is used.
 */
KERNEL void filterRows(const float *values EXTENT(rows * columns), size_t rows, size_t columns,
                       const float *taps EXTENT(2 * reach + 1), size_t reach, bool holdEdges,
                       float *target EXTENT(rows * columns)) {
  bool hold = holdEdges && columns > 2 * reach;
  for (size_t row = 0; row < rows; row++, values += columns, target += columns) {
    for (size_t column = 0; column < columns;) {
      if (column >= reach && column + reach < columns) {
        size_t count = MIN(LANES, columns - reach - column);
        Floats sums = {};
        for (size_t tap = 0; tap <= 2 * reach; tap++) sums += taps[tap] * load(values + column - reach + tap);
        storeUpTo(target + column, sums, count);
        column += count;
      } else {
        size_t centre = hold ? MIN(MAX(column, reach), columns - 1 - reach) : column;
        float sum = 0;
        for (size_t tap = 0; tap <= 2 * reach; tap++)
          sum += taps[tap] * values[MIN(MAX(centre + tap, reach) - reach, columns - 1)];
        target[column++] = sum;
      }
    }
  }
}

KERNEL void transpose(const float *values EXTENT(rows * columns), size_t rows, size_t columns,
                      float *target EXTENT(rows * columns)) {
  size_t wholeRows = rows / 4 * 4, wholeColumns = columns / LANES * LANES;
  // Sixteen columns are one cache line of each row.
  for (size_t first = 0; first < wholeColumns; first += 16) {
    size_t last = MIN(first + 16, wholeColumns);
    for (size_t row = 0; row < wholeRows; row += 4) {
      for (size_t column = first; column < last; column += LANES) {
        const float *at = values + row * columns + column;
        storeTransposed(target + column * rows + row, rows, load(at), load(at + columns), load(at + 2 * columns),
                        load(at + 3 * columns));
      }
    }
  }
  for (size_t row = 0; row < rows; row++) {
    for (size_t column = row < wholeRows ? wholeColumns : 0; column < columns; column++)
      target[column * rows + row] = values[row * columns + column];
  }
}

KERNEL void transposeComplex(const uint64_t *values EXTENT(rows * columns), size_t rows, size_t columns,
                             uint64_t *target EXTENT(rows * columns)) {
  for (size_t column = 0; column < columns; column++) {
    for (size_t row = 0; row < rows; row++) *target++ = values[row * columns + column];
  }
}

INLINE Floats magnitudesAt(const float *pairs, size_t count) {
  Floats low = load(pairs), high = 2 * count > LANES ? load(pairs + LANES) : low;
  return squareRoot(evenValues(low * low, high * high) + oddValues(low * low, high * high));
}

/** `values` are pairs of a real and an imaginary part. */
KERNEL void magnitudes(const float *values EXTENT(2 * count), size_t count, float *target EXTENT(count)) {
  SET_EACH(n, count, target, magnitudesAt(values + 2 * n, count - n));
}

typedef VECTOR(LANES, uint16_t) Halves;

/** Adding 2¹³ times the value's power of two makes the float32 adder round to float16's step, which is 2⁻²⁴ at least. */
INLINE Halves roundToHalves(Floats values) {
  Floats smallestNormal = constant(1.0f / 16384), magnitude = absolute(values);
  Bits power = (Bits)larger(magnitude, smallestNormal) & constantBits(0x7f800000);
  Floats shifter = (Floats)power * constant(8192);
  Bits steps = (Bits)(magnitude + shifter) - (Bits)shifter;
  Bits exponent = (power - (Bits)smallestNormal) >> 13;
  return __builtin_convertvector((exponent + steps) | (signOf(values) >> 16), Halves);
}

/** Rounds to the nearest float16, ties to even, for magnitudes below 65520. */
KERNEL void toFloat16(const float *values EXTENT(count), size_t count, uint16_t *target EXTENT(count)) {
  size_t n = 0;
  for (; n + LANES <= count; n += LANES) *(Halves *)(target + n) = roundToHalves(load(values + n));
  for (; n < count; n++) target[n] = roundToHalves(splat(values[n]))[0];
}
