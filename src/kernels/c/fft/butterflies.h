// In-place decimation-in-frequency butterflies. Each takes the points at `at`, `at + stride`, …, and leaves output k
// where input k was, times twiddle k − 1.
#pragma once
#include "../complex.h"
#include "../elementary.h"

// The cosines and sines of k/n of a turn.
#define SIN_1_3 0.8660254037844386f
#define COS_1_5 0.30901699437494745f
#define COS_2_5 -0.8090169943749473f
#define SIN_1_5 0.9510565162951535f
#define SIN_2_5 0.5877852522924732f
#define COS_1_7 0.6234898018587336f
#define COS_2_7 -0.22252093395631434f
#define COS_3_7 -0.900968867902419f
#define SIN_1_7 0.7818314824680298f
#define SIN_2_7 0.9749279121818236f
#define SIN_3_7 0.43388373911755823f

typedef struct {
  Complex *at;
  size_t stride;
  const Twiddle *twiddles;
  /** A constant after inlining: the first butterfly of a block has no twiddles. */
  bool rotates;
} Butterfly;

INLINE Complex take(Butterfly b, size_t k) { return b.at[k * b.stride]; }

INLINE void put(Butterfly b, size_t k, Complex value) {
  b.at[k * b.stride] = b.rotates && k > 0 ? rotated(value, b.twiddles + k - 1) : value;
}

/** Outputs k and `mirror` are even − i·odd and even + i·odd. */
INLINE void putPair(Butterfly b, size_t k, size_t mirror, Complex even, Complex odd) {
  put(b, k, (Complex){even.re + odd.im, even.im - odd.re});
  put(b, mirror, (Complex){even.re - odd.im, even.im + odd.re});
}

typedef struct {
  Complex sum, difference;
} Fold;

INLINE Fold fold(Butterfly b, size_t j, size_t k) {
  Complex first = take(b, j), second = take(b, k);
  return (Fold){plus(first, second), minus(first, second)};
}

INLINE Complex weigh(Complex a, float weight) { return scaled(a, constant(weight)); }

INLINE Complex weigh2(Complex a, float aWeight, Complex b, float bWeight) {
  return plus(weigh(a, aWeight), weigh(b, bWeight));
}

INLINE Complex weigh3(Complex a, float aWeight, Complex b, float bWeight, Complex c, float cWeight) {
  return plus(weigh2(a, aWeight, b, bWeight), weigh(c, cWeight));
}

INLINE void radix2(Butterfly b) {
  Fold x = fold(b, 0, 1);
  put(b, 0, x.sum);
  put(b, 1, x.difference);
}

INLINE void radix3(Butterfly b) {
  Complex first = take(b, 0);
  Fold x = fold(b, 1, 2);
  put(b, 0, plus(first, x.sum));
  putPair(b, 1, 2, minus(first, weigh(x.sum, 0.5f)), weigh(x.difference, SIN_1_3));
}

INLINE void radix4(Butterfly b) {
  Fold x = fold(b, 0, 2), y = fold(b, 1, 3);
  put(b, 0, plus(x.sum, y.sum));
  put(b, 2, minus(x.sum, y.sum));
  putPair(b, 1, 3, x.difference, y.difference);
}

INLINE void radix5(Butterfly b) {
  Complex first = take(b, 0);
  Fold x = fold(b, 1, 4), y = fold(b, 2, 3);
  put(b, 0, plus(first, plus(x.sum, y.sum)));
  putPair(b, 1, 4, plus(first, weigh2(x.sum, COS_1_5, y.sum, COS_2_5)),
          weigh2(x.difference, SIN_1_5, y.difference, SIN_2_5));
  putPair(b, 2, 3, plus(first, weigh2(x.sum, COS_2_5, y.sum, COS_1_5)),
          weigh2(x.difference, SIN_2_5, y.difference, -SIN_1_5));
}

INLINE void radix7(Butterfly b) {
  Complex first = take(b, 0);
  Fold x = fold(b, 1, 6), y = fold(b, 2, 5), z = fold(b, 3, 4);
  put(b, 0, plus(plus(first, x.sum), plus(y.sum, z.sum)));
  putPair(b, 1, 6, plus(first, weigh3(x.sum, COS_1_7, y.sum, COS_2_7, z.sum, COS_3_7)),
          weigh3(x.difference, SIN_1_7, y.difference, SIN_2_7, z.difference, SIN_3_7));
  putPair(b, 2, 5, plus(first, weigh3(x.sum, COS_2_7, y.sum, COS_3_7, z.sum, COS_1_7)),
          weigh3(x.difference, SIN_2_7, y.difference, -SIN_3_7, z.difference, -SIN_1_7));
  putPair(b, 3, 4, plus(first, weigh3(x.sum, COS_3_7, y.sum, COS_1_7, z.sum, COS_2_7)),
          weigh3(x.difference, SIN_3_7, y.difference, -SIN_1_7, z.difference, SIN_2_7));
}

/** The sums x[n] + x[n + 4] give the even outputs, and the differences, turned by n/8, the odd ones. */
INLINE void radix8(Butterfly b) {
  Fold x0 = fold(b, 0, 4), x2 = fold(b, 2, 6), x1 = fold(b, 1, 5), x3 = fold(b, 3, 7);
  Complex even = plus(x0.sum, x2.sum), odd = plus(x1.sum, x3.sum);
  put(b, 0, plus(even, odd));
  put(b, 4, minus(even, odd));
  putPair(b, 2, 6, minus(x0.sum, x2.sum), minus(x1.sum, x3.sum));
  Complex cosines = weigh(minus(x1.difference, x3.difference), SQRT_HALF);
  Complex sines = weigh(plus(x1.difference, x3.difference), SQRT_HALF);
  putPair(b, 1, 7, plus(x0.difference, cosines), plus(sines, x2.difference));
  putPair(b, 3, 5, minus(x0.difference, cosines), minus(sines, x2.difference));
}
