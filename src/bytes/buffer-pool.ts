// Left to the garbage collector, large buffers pile up, and each few megabytes of them set off a full collection.

/** Gives `length` bytes at the start of an ArrayBuffer that nothing else uses. */
export type Allocator = (length: number) => Buffer;

export const allocateAnew: Allocator = (length) => Buffer.allocUnsafeSlow(length);

const HEADROOM = 1.125;
const MAX_OVERSIZE = 4;

export class BufferPool {
  private readonly spares: ArrayBufferLike[] = [];

  constructor(private readonly maxSpares: number) {}

  readonly take: Allocator = (length) => {
    const { spares } = this;
    const index = spares.findLastIndex(({ byteLength }) => byteLength >= length && byteLength <= MAX_OVERSIZE * length);
    const [spare] = index < 0 ? [] : spares.splice(index, 1);
    return Buffer.from(spare ?? allocateAnew(Math.ceil(HEADROOM * length)).buffer, 0, length);
  };

  /** For what `take` gave, once no view of it is in use. The spare that has waited longest makes room. */
  giveBack({ buffer }: Uint8Array): void {
    if (this.spares.push(buffer) > this.maxSpares) this.spares.shift();
  }
}
