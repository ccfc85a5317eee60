// Each thread has one WebAssembly memory, which all kernel modules import. It is a shared memory for two reasons:
// growing it leaves earlier views valid, and the main thread can write a worker's results to disk without a copy.
import { ArtifexError, InputError } from "../core/errors.js";

const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
const ALIGNMENT = 64;
const GROWTH_PAGES = 256;
const MAX_SPARE_BYTES = 2 ** 25;

/** Every allocation is followed by this many spare bytes, so that a kernel may read a last vector whole. */
export const SLACK_BYTES = 64;

function createMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: GROWTH_PAGES, maximum: MAX_PAGES, shared: true });
  } catch (cause) {
    const remedy = "Lift the limit (ulimit -v), or set NODE_OPTIONS=--disable-wasm-trap-handler";
    throw new ArtifexError(`Node cannot reserve address space for WebAssembly. ${remedy}`, { cause });
  }
}

export const memory: WebAssembly.Memory = createMemory();
/** Asking the memory for its buffer is a call out of JavaScript. */
let { buffer } = memory;
const watchers: ((all: Uint8Array) => void)[] = [];

/** Shows `watcher` all of the memory, now and whenever it has grown. */
export function watchMemory(watcher: (all: Uint8Array) => void): void {
  watchers.push(watcher);
  watcher(new Uint8Array(buffer));
}

export function bufferAt(address: number, length: number): Buffer {
  return Buffer.from(buffer, address, length);
}

interface Gap {
  address: number;
  bytes: number;
}

/** The free ranges, by address. Address 0 is never given out, so kernels can take it to mean "none". */
const gaps: Gap[] = [{ address: ALIGNMENT, bytes: (MAX_PAGES - 1) * PAGE_BYTES }];

function footprint(bytes: number): number {
  return Math.ceil((bytes + SLACK_BYTES) / ALIGNMENT) * ALIGNMENT;
}

/** The address of `bytes` bytes whose contents are undefined. */
export function allocate(bytes: number): number {
  const needed = footprint(bytes);
  const gap = gaps.find((candidate) => candidate.bytes >= needed);
  if (!gap) {
    throw new InputError(
      "it needs more than the 4 GiB that one worker can hold. Set audio.duration with audio.long_clips: split",
    );
  }
  const address = gap.address;
  const pages = buffer.byteLength / PAGE_BYTES;
  const missingPages = Math.ceil((address + needed) / PAGE_BYTES) - pages;
  if (missingPages > 0) {
    memory.grow(Math.min(missingPages + GROWTH_PAGES, MAX_PAGES - pages));
    buffer = memory.buffer;
    for (const watcher of watchers) watcher(new Uint8Array(buffer));
  }
  gap.address += needed;
  gap.bytes -= needed;
  return address;
}

export function free(address: number, bytes: number): void {
  const freed = { address, bytes: footprint(bytes) };
  const index = gaps.findIndex((gap) => gap.address > address);
  gaps.splice(index, 0, freed);
  for (const left of [index, index - 1]) {
    const [lower, upper] = [gaps[left], gaps[left + 1]];
    if (lower && upper && lower.address + lower.bytes === upper.address) {
      lower.bytes += upper.bytes;
      gaps.splice(left + 1, 1);
    }
  }
}

/** A copy of constant values in kernel memory, kept for the life of the thread. */
export function floatTable(values: ArrayLike<number>): Float32Array {
  const table = new Scratch().floats(values.length);
  table.set(values);
  return table;
}

export function intTable(values: ArrayLike<number>): Int32Array {
  const table = new Scratch().ints(values.length);
  table.set(values);
  return table;
}

/**
 * Reusable kernel memory that grows on demand. A view's `byteOffset` is its address for a kernel.
 * Asking for more than before may move the memory: the contents are kept, but earlier views must not be used again.
 */
export class Scratch {
  private address = 0;
  private capacity = 0;

  bytes(length: number): Uint8Array {
    const address = this.reserve(length);
    return new Uint8Array(buffer, address, length);
  }

  floats(length: number): Float32Array {
    const address = this.reserve(4 * length);
    return new Float32Array(buffer, address, length);
  }

  doubles(length: number): Float64Array {
    const address = this.reserve(8 * length);
    return new Float64Array(buffer, address, length);
  }

  ints(length: number): Int32Array {
    const address = this.reserve(4 * length);
    return new Int32Array(buffer, address, length);
  }

  /** The address of at least `bytes` bytes. */
  reserve(bytes: number): number {
    if (bytes <= this.capacity && this.address !== 0) return this.address;
    const capacity =
      Math.ceil(Math.max(bytes, this.capacity + Math.min(this.capacity / 2, MAX_SPARE_BYTES)) / ALIGNMENT) * ALIGNMENT;
    const address = allocate(capacity);
    new Uint8Array(buffer, address, this.capacity).set(new Uint8Array(buffer, this.address, this.capacity));
    this.release();
    this.address = address;
    this.capacity = capacity;
    return address;
  }

  release(): void {
    if (this.address !== 0) free(this.address, this.capacity);
    this.address = 0;
    this.capacity = 0;
  }
}
