// Snappy, with the places at which decoding can start. Its usual compressor treats each 64 KiB apart, so one row of a
// page can be had without the rest.

export interface Restart {
  packed: number;
  position: number;
}

export const BLOCK_BYTES = 2 ** 16;
/** Above what the reference compressor allows itself, which is a sixth more. */
export const MAX_PACKED_BLOCK_BYTES = 2 * BLOCK_BYTES;
/** From this length, one call copies faster than a loop. */
const LONG_RUN_BYTES = 48;

function littleEndian(bytes: Uint8Array, at: number, count: number): number {
  let value = 0;
  for (let index = count - 1; index >= 0; index--) value = 256 * value + (bytes[at + index] as number);
  return value;
}

/** Where the elements start, after the stated length. */
export function firstElement(packed: Uint8Array): number {
  return packed.findIndex((byte) => byte < 128) + 1;
}

/**
 * Decodes elements from `at` on until `out` is full. Returns where they end, or −1 if they are invalid or do not end
 * with it. `restarts` gets the places that nothing later refers back across.
 */
export function fillFromSnappy(packed: Uint8Array, at: number, out: Uint8Array, restarts: Restart[] = []): number {
  const { length } = out;
  let [position, floor] = [0, 0];
  while (at < packed.length && position < length) {
    if (position % BLOCK_BYTES === 0) {
      restarts.push({ packed: at, position });
      floor = position;
    }
    const tag = packed[at++] as number;
    const type = tag & 3;
    let count = (tag >> 2) + 1;
    if (type === 0) {
      if (count > 60) {
        const bytes = count - 60;
        count = littleEndian(packed, at, bytes) + 1;
        at += bytes;
      }
      if (!(at + count <= packed.length && position + count <= length)) break;
      if (count >= LONG_RUN_BYTES) out.set(packed.subarray(at, at + count), position);
      else for (let n = 0; n < count; n++) out[position + n] = packed[at + n] as number;
      at += count;
    } else {
      const bytes = type === 3 ? 4 : type;
      const from = position - littleEndian(packed, at, bytes) - (type === 1 ? (tag >> 5) << 8 : 0);
      if (type === 1) count = ((tag >> 2) & 7) + 4;
      if (!(from >= 0 && from < position && position + count <= length)) break;
      at += bytes;
      while (from < floor) {
        restarts.pop();
        floor = restarts.at(-1)?.position ?? 0;
      }
      for (let n = 0; n < count; n++) out[position + n] = out[from + n] as number;
    }
    position += count;
  }
  return position === length ? at : -1;
}

/** As `fillFromSnappy`, for all the elements that are left. `restarts` also gets their end. */
export function unsnappy(packed: Uint8Array, at: number, out: Uint8Array, restarts: Restart[] = []): Uint8Array {
  if (fillFromSnappy(packed, at, out, restarts) !== packed.length) throw new Error("invalid Snappy data");
  restarts.push({ packed: packed.length, position: out.length });
  return out;
}
