/** Reads big-endian fields of up to 16 bits. Bytes past the end read as 0. */
export class BitReader {
  constructor(
    private readonly bytes: Uint8Array,
    public position: number,
  ) {}

  read(count: number): number {
    const { bytes, position } = this;
    const at = position >> 3;
    const word = ((bytes[at] as number) << 16) | ((bytes[at + 1] as number) << 8) | (bytes[at + 2] as number);
    this.position = position + count;
    return (word >> (24 - count - (position & 7))) & ((1 << count) - 1);
  }
}
