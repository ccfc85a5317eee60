// FLAC's CRC-16, whose polynomial is P(x) = x¹⁶ + x¹⁵ + x² + 1, over a mirrored stream.
//
// Squaring a polynomial over GF(2) squares its x, so P(x¹²⁸) is a multiple of P(x). Dividing by that first treats whole
// vectors as coefficients, and leaves 16 of them for the table.

const VECTOR_BYTES: u32 = 16;
const REST_BYTES: u32 = 16 * VECTOR_BYTES;

/** The terms x¹⁵, x² and 1 lie 1, 14 and 16 places after x¹⁶. Earlier vectors lie at higher addresses. */
// @inline
function quotientAt(target: usize, places: u32): v128 {
  return v128.load(target + places * VECTOR_BYTES);
}

/** `top` is the address after the earliest byte. */
function byTable(top: usize, bytes: u32, table: usize, crc: u32): u32 {
  for (const end = top - bytes; top > end; ) {
    crc = ((crc << 8) & 0xffff) ^ load<u32>(table + (((crc >> 8) ^ load<u8>(--top)) << 2));
  }
  return crc;
}

/** `table` has the CRC of each byte as an int32. `work` is room for the bytes and 256 more. */
export function crc16(mirrorOrigin: usize, startByte: u32, endByte: u32, table: usize, work: usize): u32 {
  const bytes = endByte - startByte;
  const top = mirrorOrigin + 8 - startByte;
  if (bytes < 2 * REST_BYTES) return byTable(top, bytes, table, 0);
  const whole = bytes & ~(VECTOR_BYTES - 1);
  const zeros = i32x4.splat(0);
  for (let at: u32 = 0; at < REST_BYTES; at += VECTOR_BYTES) v128.store(work + whole + at, zeros);
  let source = top;
  let target = work + whole;
  let last = zeros;
  while (target > work + REST_BYTES) {
    source -= VECTOR_BYTES;
    target -= VECTOR_BYTES;
    last = v128.xor(last, v128.xor(v128.load(source), v128.xor(quotientAt(target, 14), quotientAt(target, 16))));
    v128.store(target, last);
  }
  // The remainder's own vectors are no part of the quotient.
  for (let place: u32 = 0; place < 16; place++, last = zeros) {
    source -= VECTOR_BYTES;
    target -= VECTOR_BYTES;
    const carried = v128.xor(place < 14 ? quotientAt(target, 14) : zeros, quotientAt(target, 16));
    v128.store(target, v128.xor(last, v128.xor(v128.load(source), carried)));
  }
  return byTable(source, bytes - whole, table, byTable(work + REST_BYTES, REST_BYTES, table, 0));
}
