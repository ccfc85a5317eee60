// Notes every range of kernel memory that anyone asks for. All other bytes start as zero, and must stay so.
// Import this before anything that allocates.
import { memory, Scratch } from "../../src/kernels/heap.js";

const owned = new Map<Scratch, { address: number; bytes: number }>();
const { reserve, release } = Scratch.prototype;

Scratch.prototype.reserve = function (bytes) {
  const largest = Math.max(bytes, owned.get(this)?.bytes ?? 0);
  const address = reserve.call(this, bytes);
  owned.set(this, { address, bytes: largest });
  return address;
};

Scratch.prototype.release = function () {
  const range = owned.get(this);
  if (range) new Uint8Array(memory.buffer, range.address, range.bytes).fill(0);
  owned.delete(this);
  release.call(this);
};

const ZEROS = Buffer.alloc(2 ** 20);

/** The address of a byte that was written outside every requested range, or null. */
export function strayWrite(): number | null {
  const heap = Buffer.from(memory.buffer);
  const ranges = [...owned.values()].sort((left, right) => left.address - right.address);
  let start = 0;
  for (const { address, bytes } of [...ranges, { address: heap.length, bytes: 0 }]) {
    for (; start < address; start += ZEROS.length) {
      const gap = heap.subarray(start, Math.min(address, start + ZEROS.length));
      if (!gap.equals(ZEROS.subarray(0, gap.length))) return start + gap.findIndex((byte) => byte !== 0);
    }
    start = address + bytes;
  }
  return null;
}
