import { Header, type HeaderData } from "tar/header";

export type TarHeader = Pick<Header, "type" | "path" | "size" | "nullBlock">;

const [SPACE, ZERO] = [0x20, 0x30];
const NAME = { start: 0, end: 100 };
const SIZE = { start: 124, end: 136 };
const CHECKSUM = { start: 148, end: 156 };
const TYPE_AT = 156;
const PREFIX_AT = 345;

/** NaN unless the field is octal digits, up to a space or a NUL. */
function octalIn(block: Buffer, { start, end }: typeof SIZE): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const byte = block[at] as number;
    if (at > start && (byte === 0 || byte === SPACE)) break;
    if (byte < ZERO || byte > ZERO + 7) return Number.NaN;
    value = 8 * value + byte - ZERO;
  }
  return value;
}

/** The library decodes every field, which takes seconds for a million members. Nearly all are files with a short name. */
function plainFileHeader(block: Buffer): TarHeader | undefined {
  if (block[TYPE_AT] !== ZERO || block[PREFIX_AT] !== 0) return undefined;
  let sum = SPACE * (CHECKSUM.end - CHECKSUM.start);
  for (let at = 0; at < CHECKSUM.start; at++) sum += block[at] as number;
  for (let at = CHECKSUM.end; at < block.length; at++) sum += block[at] as number;
  const size = octalIn(block, SIZE);
  if (sum !== octalIn(block, CHECKSUM) || Number.isNaN(size)) return undefined;
  const path = block.toString("utf8", NAME.start, Math.min(block.indexOf(0), NAME.end));
  // Old archives mark a folder by its slash alone.
  return path.endsWith("/") ? undefined : { type: "File", path, size, nullBlock: false };
}

/** Nothing if the block is no header. `extension` has what the members before it said of this one. */
export function headerOf(block: Buffer, extension: HeaderData): TarHeader | undefined {
  const plain = extension.size === undefined && extension.path === undefined && plainFileHeader(block);
  if (plain) return plain;
  try {
    const header = new Header(block, 0, extension);
    return header.nullBlock || (header.cksumValid && Number.isSafeInteger(header.size ?? 0)) ? header : undefined;
  } catch {
    return undefined;
  }
}
