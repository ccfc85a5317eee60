// A complex FFT of any size, in place. The output stays in digit-reversed order: whoever reads it looks bins up in
// `positions`, which spares a pass and a second buffer.
import { radix2, radix3, radix4, radix5, radix7, radix8 } from "./butterflies";
import { imag, POINT, real, storeRotated } from "./lanes";

/** Written by src/dsp/fft-plan.ts, a word a field. */
@unmanaged
export class ComplexPlan {
  points: usize;
  /** The byte offset of each bin in the output, and of bin 0 once more at the end. */
  positions: usize;
  /** (radix, twiddles) for each pass. */
  passes: usize;
  /** Bluestein's method, for sizes with a prime factor above 7: the plan of the convolution, or 0. */
  convolution: usize;
  chirp: usize;
  chirpSpectrum: usize;
}

// @inline
export function binAt(plan: ComplexPlan, data: usize, bin: usize): usize {
  return data + load<u32>(plan.positions + 4 * bin);
}

// @inline
function butterfly(radix: usize, at: usize, stride: usize, twiddles: usize, rotate: bool): void {
  if (radix === 2) radix2(at, stride, twiddles, rotate);
  else if (radix === 3) radix3(at, stride, twiddles, rotate);
  else if (radix === 4) radix4(at, stride, twiddles, rotate);
  else if (radix === 5) radix5(at, stride, twiddles, rotate);
  else if (radix === 7) radix7(at, stride, twiddles, rotate);
  else radix8(at, stride, twiddles, rotate);
}

/** Splits each block of `radix · stride` bytes into `radix` smaller transforms. */
// @inline
function pass(radix: usize, data: usize, end: usize, stride: usize, twiddles: usize): void {
  if (stride === POINT) {
    for (let at = data; at < end; at += radix * POINT) butterfly(radix, at, POINT, 0, false);
    return;
  }
  for (let block = data; block < end; block += radix * stride) {
    butterfly(radix, block, stride, 0, false);
    let twiddle = twiddles;
    for (let at = block + POINT; at < block + stride; at += POINT) {
      twiddle += 8 * (radix - 1);
      butterfly(radix, at, stride, twiddle, true);
    }
  }
}

function pass2(data: usize, end: usize, stride: usize, twiddles: usize): void {
  pass(2, data, end, stride, twiddles);
}

function pass3(data: usize, end: usize, stride: usize, twiddles: usize): void {
  pass(3, data, end, stride, twiddles);
}

function pass4(data: usize, end: usize, stride: usize, twiddles: usize): void {
  pass(4, data, end, stride, twiddles);
}

function pass5(data: usize, end: usize, stride: usize, twiddles: usize): void {
  pass(5, data, end, stride, twiddles);
}

function pass7(data: usize, end: usize, stride: usize, twiddles: usize): void {
  pass(7, data, end, stride, twiddles);
}

function pass8(data: usize, end: usize, stride: usize, twiddles: usize): void {
  pass(8, data, end, stride, twiddles);
}

// Exported passes are not inlined, so the engine compiles only the radices that a job uses.
export { pass2, pass3, pass4, pass5, pass7, pass8 };

function mixedRadix(plan: ComplexPlan, data: usize): void {
  const end = data + plan.points * POINT;
  for (let stride = plan.points * POINT, entry = plan.passes; stride > POINT; entry += 8) {
    const radix = load<u32>(entry);
    const twiddles = load<u32>(entry, 4);
    stride /= radix;
    if (radix === 8) pass8(data, end, stride, twiddles);
    else if (radix === 4) pass4(data, end, stride, twiddles);
    else if (radix === 5) pass5(data, end, stride, twiddles);
    else if (radix === 3) pass3(data, end, stride, twiddles);
    else if (radix === 7) pass7(data, end, stride, twiddles);
    else pass2(data, end, stride, twiddles);
  }
}

/** The DFT as a convolution with a chirp. `data` has room for two transforms of the convolution's size. */
function bluestein(plan: ComplexPlan, data: usize): void {
  const inner = changetype<ComplexPlan>(plan.convolution);
  const product = data + inner.points * POINT;
  for (let n: usize = 0; n < plan.points; n++) {
    const at = data + n * POINT;
    storeRotated(at, real(at), imag(at), plan.chirp, n);
  }
  memory.fill(data + plan.points * POINT, 0, (inner.points - plan.points) * POINT);
  mixedRadix(inner, data);
  for (let k: usize = 0; k < inner.points; k++) {
    const at = binAt(inner, data, k);
    storeRotated(product + k * POINT, real(at), imag(at), plan.chirpSpectrum, k);
  }
  mixedRadix(inner, product);
  // A forward transform read backwards is the inverse.
  for (let k: usize = 0; k < plan.points; k++) {
    const at = binAt(inner, product, inner.points - k);
    storeRotated(data + k * POINT, real(at), imag(at), plan.chirp, k);
  }
}

export function transform(plan: ComplexPlan, data: usize): void {
  if (plan.convolution) bluestein(plan, data);
  else mixedRadix(plan, data);
}
