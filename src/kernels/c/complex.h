// LANES independent complex numbers: their real parts, then their imaginary parts.
#pragma once
#include "lanes.h"

typedef struct {
  Floats re, im;
} Complex;

/** One complex number, shared by the lanes. */
typedef struct {
  float re, im;
} Twiddle;

INLINE Complex plus(Complex a, Complex b) { return (Complex){a.re + b.re, a.im + b.im}; }
INLINE Complex minus(Complex a, Complex b) { return (Complex){a.re - b.re, a.im - b.im}; }
INLINE Complex scaled(Complex a, Floats gain) { return (Complex){a.re * gain, a.im * gain}; }
INLINE Complex conjugate(Complex a) { return (Complex){a.re, -a.im}; }
INLINE Complex times(Complex a, Complex b) { return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
/** By address, so that each part is spread over the lanes as it is loaded, and not by a shuffle. */
INLINE Complex rotated(Complex a, const Twiddle *by) { return times(a, (Complex){splat(by->re), splat(by->im)}); }
INLINE Floats powerOf(Complex a) { return a.re * a.re + a.im * a.im; }
