// The decoder packages wrap C libraries. Their JavaScript allocates for every packet, prints errors, and builds a new
// WebAssembly instance for every file, so we call their exports ourselves. That is why their versions are pinned.
import { Scratch } from "../kernels/heap.js";
import type { Block } from "./block-stream.js";
import { damaged } from "./faults.js";
import { Pool } from "./pool.js";

/** Larger than any hole in a new heap, so that allocating it finds the heap's top. */
const PROBE_BYTES = 65_536;

/** An array that a package has allocated in its own memory. */
export interface Allocation<View> {
  ptr: number;
  buf: View;
}

/** What the packages' decoder objects have in common, below their documented API. */
export interface PackageInternals<Exports> {
  ready: Promise<unknown>;
  _common: { wasm: Exports & { HEAP: ArrayBuffer; malloc(bytes: number): number } };
}

/** One instance of a package's library. Putting its memory back makes it new again, whatever it leaked or kept. */
export class PackageInstance<Internals extends PackageInternals<unknown>> {
  readonly wasm: Internals["_common"]["wasm"];
  readonly bytes: Uint8Array;
  readonly floats: Float32Array;
  hasTrapped = false;
  private readonly snapshot: Uint8Array;
  private readonly output = new Scratch();

  constructor(readonly internals: Internals) {
    this.wasm = internals._common.wasm;
    this.bytes = new Uint8Array(this.wasm.HEAP);
    this.floats = new Float32Array(this.wasm.HEAP);
    this.snapshot = this.bytes.slice(0, this.wasm.malloc(PROBE_BYTES) + 2 * PROBE_BYTES);
  }

  reset(): void {
    this.bytes.set(this.snapshot);
  }

  /** Runs calls into the library, which a damaged file may make trap or abort. */
  guard<Result>(calls: () => Result): Result {
    try {
      return calls();
    } catch {
      this.hasTrapped = true;
      throw damaged("its compressed data is not valid");
    }
  }

  /** Copies channels at the given addresses of the library's memory into kernel memory. */
  toBlock(channelAddresses: readonly number[], frames: number): Block {
    const stride = frames + (frames % 2);
    const samples = this.output.floats(stride * channelAddresses.length);
    channelAddresses.forEach((address, channel) => {
      samples.set(this.floats.subarray(address / 4, address / 4 + frames), channel * stride);
    });
    return { address: samples.byteOffset, frames, channelStrideBytes: 4 * stride };
  }

  discard(): void {
    this.output.release();
  }
}

export class InstancePool<Internals extends PackageInternals<unknown>> {
  private readonly pool: Pool<Promise<PackageInstance<Internals>>>;

  constructor(create: () => Promise<Internals>) {
    this.pool = new Pool(async () => {
      const internals = await create();
      await internals.ready;
      return new PackageInstance(internals);
    });
  }

  take(): Promise<PackageInstance<Internals>> {
    return this.pool.take();
  }

  give(instance: PackageInstance<Internals>): void {
    // A trap leaves the stack pointer wrong, and it is not part of the memory.
    if (instance.hasTrapped) instance.discard();
    else this.pool.give(Promise.resolve(instance));
  }
}
