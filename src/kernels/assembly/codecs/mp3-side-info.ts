import { peek, topBits } from "./bits";

export const LINES = 576;
export const SHORT_BLOCKS = 2;

/** The side information of one channel of one granule. */
export class Granule {
  /** Of its scale factors and Huffman codes together. */
  bits: i32;
  globalGain: i32;
  scaleCompress: i32;
  blockType: i32;
  /** The two lowest subbands have normal blocks, whatever `blockType` says. */
  isMixed: bool;
  /** The Huffman tables of the three regions of paired lines, 5 bits each and the first highest. */
  tables: i32;
  firstRegionEnd: i32;
  secondRegionEnd: i32;
  pairedLines: i32;
  /** 3 bits each, the first window's highest. */
  windowGains: i32;
  boostsHighBands: bool;
  /** Quarter octaves of gain for each step of a scale factor. */
  factorSteps: i32;
  quadTable: i32;
  /** From the top bit of four: which groups of scale factors are those of the frame's first granule. */
  reusedGroups: i32;
}

let origin: usize = 0;
let position: u32 = 0;

function read(count: u32): i32 {
  const value = topBits(peek(origin, position), count);
  position += count;
  return value;
}

export function granuleAt(granules: usize, index: i32): Granule {
  return changetype<Granule>(granules + index * offsetof<Granule>());
}

function bandEnd(ends: usize, band: i32): i32 {
  return load<i32>(ends + (band << 2));
}

function readGranule(granule: Granule, isMpeg1: bool, longEnds: usize, shortEnds: usize): bool {
  granule.bits = read(12);
  granule.pairedLines = 2 * read(9);
  granule.globalGain = read(8);
  granule.scaleCompress = read(isMpeg1 ? 4 : 9);
  const switchesWindow = read(1) === 1;
  granule.blockType = switchesWindow ? read(2) : 0;
  granule.isMixed = switchesWindow && read(1) === 1;
  granule.tables = switchesWindow ? read(10) << 5 : read(15);
  granule.windowGains = switchesWindow ? read(9) : 0;
  const firstBand = switchesWindow ? 7 : read(4);
  const firstEnd = granule.blockType === SHORT_BLOCKS ? bandEnd(shortEnds, 8) : bandEnd(longEnds, firstBand);
  const secondEnd = switchesWindow ? LINES : bandEnd(longEnds, min(firstBand + 1 + read(3), 21));
  granule.firstRegionEnd = min(firstEnd, granule.pairedLines);
  granule.secondRegionEnd = min(secondEnd, granule.pairedLines);
  granule.boostsHighBands = isMpeg1 && read(1) === 1;
  granule.factorSteps = 2 << read(1);
  granule.quadTable = read(1);
  return granule.pairedLines <= LINES && !(switchesWindow && granule.blockType === 0);
}

/**
 * Fills `granules` by granule, then by channel, from mirrored side information. Returns how many bytes before the
 * frame's own data its main data starts, or −1 if a value is one that the standard forbids.
 */
export function readSideInfo(
  mirrorOrigin: usize,
  isMpeg1: bool,
  channels: i32,
  longEnds: usize,
  shortEnds: usize,
  granules: usize,
): i32 {
  origin = mirrorOrigin;
  position = 0;
  const reservoirBytes = read(isMpeg1 ? 9 : 8);
  const privateBits = isMpeg1 ? (channels === 1 ? 5 : 3) : channels;
  position += privateBits;
  const reusedGroups = isMpeg1 ? read(4 * channels) : 0;
  for (let index = 0, count = isMpeg1 ? 2 * channels : channels; index < count; index++) {
    const granule = granuleAt(granules, index);
    if (!readGranule(granule, isMpeg1, longEnds, shortEnds)) return -1;
    const mayReuse = index >= channels && granule.blockType !== SHORT_BLOCKS;
    granule.reusedGroups = mayReuse ? (reusedGroups >> (4 * (2 * channels - 1 - index))) & 15 : 0;
  }
  return reservoirBytes;
}
