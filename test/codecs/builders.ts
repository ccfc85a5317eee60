// Files built byte by byte from the specifications, for the forms that encoders do not write on request.

export function chunk(id: string, body: Uint8Array, { size = body.length, pad = true } = {}): Buffer {
  const header = Buffer.alloc(8, id);
  header.writeUInt32LE(size, 4);
  return Buffer.concat([header, body, Buffer.alloc(pad ? body.length % 2 : 0)]);
}

export function formatChunk({
  tag = 1,
  channels = 1,
  rate = 8000,
  bits = 16,
  width = Math.ceil(bits / 8),
} = {}): Buffer {
  const body = Buffer.alloc(16);
  body.writeUInt16LE(tag, 0);
  body.writeUInt16LE(channels, 2);
  body.writeUInt32LE(rate, 4);
  body.writeUInt32LE((rate * channels * width) % 2 ** 32, 8);
  body.writeUInt16LE((channels * width) % 2 ** 16, 12);
  body.writeUInt16LE(bits, 14);
  return chunk("fmt ", body);
}

export const wav = (...chunks: Uint8Array[]) =>
  chunk("RIFF", Buffer.concat([Buffer.from("WAVE"), ...chunks]), { pad: false });

export const bytesOf = (values: ArrayBufferView) => Buffer.from(values.buffer, values.byteOffset, values.byteLength);

export function id3(bodyBytes: number, fill = 0xff): Buffer {
  const size = [21, 14, 7, 0].map((shift) => (bodyBytes >> shift) & 0x7f);
  return Buffer.concat([Buffer.from("ID3\x03\0\0"), Buffer.from(size), Buffer.alloc(bodyBytes, fill)]);
}

export const ID3V1 = Buffer.from("TAGA title".padEnd(128));

export function crc(bytes: Uint8Array, bits: number, polynomial: number): number {
  let value = 0;
  for (const byte of bytes) {
    value ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? polynomial << (32 - bits) : 0);
  }
  return value >>> (32 - bits);
}

const bigEndian16 = (value: number) => [(value >> 8) & 0xff, value & 0xff];

/** The start and the frames of a 16-bit mono FLAC file at 8 kHz, with verbatim blocks of the given sizes in turn. */
export function verbatimFlac(
  samples: Int16Array,
  blockSizes: number[],
  { setsVariableFlag = true, firstNumber = 0 } = {},
): Buffer[] {
  const isVariable = blockSizes.length > 1;
  const info = Buffer.alloc(34);
  info.writeUInt16BE(isVariable ? 1 : blockSizes[0], 0);
  info.writeUInt16BE(Math.max(...blockSizes), 2);
  info.writeUInt32BE((8000 << 12) | (15 << 4), 10);
  info.writeUInt32BE(samples.length, 14);
  const parts = [Buffer.concat([Buffer.from("fLaC\x80\0\0\x22", "latin1"), info])];
  for (let start = 0, index = 0; start < samples.length; index++) {
    const block = samples.slice(start, start + blockSizes[index % blockSizes.length]);
    const number = firstNumber + (isVariable ? start : index);
    const coded =
      number < 0x80 ? [number] : [0xf0 | (number >> 18), ...[12, 6, 0].map((shift) => 0x80 | ((number >> shift) & 63))];
    const header = Buffer.from([
      0xff,
      isVariable && setsVariableFlag ? 0xf9 : 0xf8,
      0x70,
      0,
      ...coded,
      ...bigEndian16(block.length - 1),
    ]);
    const frame = Buffer.concat([header, Buffer.from([crc(header, 8, 7), 2]), bytesOf(block).swap16()]);
    parts.push(Buffer.concat([frame, Buffer.from(bigEndian16(crc(frame, 16, 0x8005)))]));
    start += block.length;
  }
  return parts;
}

/** Views of an Ogg file's pages. */
export function oggPages(file: Buffer): Buffer[] {
  const starts: number[] = [];
  for (let start = file.indexOf("OggS"); start >= 0; start = file.indexOf("OggS", start + 1)) starts.push(start);
  return starts.map((start, index) => file.subarray(start, starts[index + 1])).filter((page) => page.length >= 27);
}

export function repairOggChecksums(file: Buffer): void {
  for (const page of oggPages(file)) page.writeUInt32LE(crc(page.fill(0, 22, 26), 32, 0x04c1_1db7), 22);
}
