// Reads a big-endian bit stream. WebAssembly has no byte swap, so the stream is first copied in reverse byte order:
// one little-endian load from that mirror then gives eight bytes with the earliest at the top.
// `origin` is the address of the mirror's last 8 bytes, which are the stream's first. Reading past the stream's end
// reads below the mirror, so its owner leaves a margin there.

/** A peek gives at least this many bits. */
export const PEEK_BITS: u32 = 57;

/** Writes the mirror of `bytes` bytes so that it ends 8 bytes after `origin`. Up to 15 bytes below it are changed. */
export function mirror(source: usize, bytes: usize, origin: usize): void {
  for (let done: usize = 0; done < bytes; done += 16) {
    const forward = v128.load(source + done);
    v128.store(
      origin - 8 - done,
      i8x16.shuffle(forward, forward, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0),
    );
  }
}

/** The bits from `position` on, at the top of the word. */
// @inline
export function peek(origin: usize, position: u32): u64 {
  return load<u64>(origin - (position >> 3)) << (position & 7);
}

/** All 64 bits from `position` on. */
// @inline
export function peekWhole(origin: usize, position: u32): u64 {
  return peek(origin, position) | (peek(origin, position + 32) >> 32);
}

/**
 * Drops 1 to PEEK_BITS bits from a whole word. `following` is a peek just after that word, which can be loaded before
 * `count` is known: a loop over codes then never waits for memory.
 */
// @inline
export function advance(whole: u64, following: u64, count: u64): u64 {
  return (whole << count) | (following >> (64 - count));
}

/** The first `count` bits of a word, for `count` from 0 to 32. */
// @inline
export function topBits(word: u64, count: u32): u32 {
  return <u32>((word >> 32) >> (32 - count));
}
