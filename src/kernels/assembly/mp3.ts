// MPEG audio Layer III (ISO/IEC 11172-3), from a frame's bytes to spectral lines. src/codecs/mpeg builds the tables.
// A frame is begun, and then its granules are read in order, before any other frame is begun.
import { mirror } from "./codecs/bits";
import { bandGains, MAX_BANDS, readLowRateFactors, readMpeg1Factors } from "./codecs/mp3-scale-factors";
import { Granule, granuleAt, LINES, readSideInfo, SHORT_BLOCKS } from "./codecs/mp3-side-info";
import { readPairs, readQuads, scaleBands } from "./codecs/mp3-spectrum";

export { combine, reorder } from "./codecs/mp3-spectrum";

const MAX_RESERVOIR_BYTES = 511;
const MAX_FRAME_BYTES = 2881;
/** Longer than a granule's scale factors. */
const ZERO_BYTES = 32;
const MAIN_DATA_BYTES = MAX_RESERVOIR_BYTES + MAX_FRAME_BYTES + ZERO_BYTES;
const MIRROR_MARGIN_BYTES = 64;
const FIRST_QUAD_TABLE = 32;
const LONG_BANDS = 22;
const INVALID = -1;

// The work area holds four granules, the bands' gains, and a mirror.
const GAINS: usize = 4 * offsetof<Granule>();
const MIRROR_ORIGIN: usize = GAINS + 4 * MAX_BANDS + MIRROR_MARGIN_BYTES + MAIN_DATA_BYTES - 8;

let work: usize = 0;
let codes: usize = 0;
let powers: usize = 0;
let quads: usize = 0;
let gainTable: usize = 0;

let isMpeg1: bool = false;
let longEnds: usize = 0;
let shortEnds: usize = 0;
let mixedEnds: usize = 0;
/** Of the next granule in the mirrored main data. */
let position: i32 = 0;

export function workBytes(): usize {
  return MIRROR_ORIGIN + 8;
}

export function mainDataBytes(): usize {
  return MAIN_DATA_BYTES;
}

/** For each Huffman table, `codeTables` has its address and the extra bits of its value 15, as int32. */
export function useTables(workArea: usize, codeTables: usize, powerTable: usize, quadTable: usize, gains: usize): void {
  work = workArea;
  codes = codeTables;
  powers = powerTable;
  quads = quadTable;
  gainTable = gains;
}

/** The three lists give the line after each band. */
export function useBands(hasMpeg1Rate: bool, long: usize, short: usize, mixed: usize): void {
  isMpeg1 = hasMpeg1Rate;
  longEnds = long;
  shortEnds = short;
  mixedEnds = mixed;
}

/** To a lower address, or one apart. Up to 15 bytes after the last are changed. */
function copyDown(target: usize, source: usize, bytes: i32): void {
  for (let at = 0; at < bytes; at += 16) v128.store(target + at, v128.load(source + at));
}

/**
 * Reads the side information, and adds the data after it to the `heldBytes` of earlier frames in `mainData`, where a
 * frame's main data may start. Returns how many bytes that now holds, or INVALID.
 */
export function beginFrame(
  side: usize,
  sideBytes: i32,
  dataBytes: i32,
  channels: i32,
  mainData: usize,
  heldBytes: i32,
): i32 {
  const origin = work + MIRROR_ORIGIN;
  if (dataBytes < 0 || dataBytes > MAX_FRAME_BYTES) return INVALID;
  mirror(side, sideBytes, origin);
  const reservoirBytes = readSideInfo(origin, isMpeg1, channels, longEnds, shortEnds, work);
  if (reservoirBytes < 0) return INVALID;
  const keptBytes = min(heldBytes, MAX_RESERVOIR_BYTES);
  const bytes = keptBytes + dataBytes;
  position = 8 * (keptBytes - reservoirBytes);
  let end = position;
  for (let index = 0, count = isMpeg1 ? 2 * channels : channels; index < count; index++)
    end += granuleAt(work, index).bits;
  if (end > 8 * bytes) return INVALID;
  copyDown(mainData, mainData + heldBytes - keptBytes, keptBytes);
  copyDown(mainData + keptBytes, side + sideBytes, dataBytes);
  // A damaged frame's last code may run past the data, and must not find another file's bytes there.
  for (let at = 0; at < ZERO_BYTES; at += 16) v128.store(mainData + bytes + at, i32x4.splat(0));
  mirror(mainData, bytes + ZERO_BYTES, origin);
  return bytes;
}

function readRegion(at: u32, end: u32, table: i32, lines: usize, first: i32, stop: i32): u32 {
  const entry = codes + ((table & 31) << 3);
  return readPairs(work + MIRROR_ORIGIN, at, end, load<u32>(entry), load<u32>(entry, 4), powers, lines, first, stop);
}

/** Returns how many lines may be non-zero. */
function readLines(granule: Granule, start: u32, isIntensity: bool, lines: usize, factors: usize): i32 {
  const origin = work + MIRROR_ORIGIN;
  const end = start + granule.bits;
  let at = isMpeg1
    ? readMpeg1Factors(origin, start, granule, factors)
    : readLowRateFactors(origin, start, granule, factors, isIntensity);
  at = readRegion(at, end, granule.tables >> 10, lines, 0, granule.firstRegionEnd);
  at = readRegion(at, end, granule.tables >> 5, lines, granule.firstRegionEnd, granule.secondRegionEnd);
  at = readRegion(at, end, granule.tables, lines, granule.secondRegionEnd, granule.pairedLines);
  const quadCodes = load<u32>(codes + ((FIRST_QUAD_TABLE + granule.quadTable) << 3));
  const count = readQuads(origin, at, end, quadCodes, quads, lines, granule.pairedLines);
  const isLong = granule.blockType !== SHORT_BLOCKS;
  const longBands = isLong ? LONG_BANDS : !granule.isMixed ? 0 : isMpeg1 ? 8 : 6;
  bandGains(granule, longBands, factors, gainTable, work + GAINS);
  scaleBands(lines, count, isLong ? longEnds : granule.isMixed ? mixedEnds : shortEnds, work + GAINS);
  return count;
}

/**
 * Reads one channel of a granule into 576 `lines` and its `factors`. `facts` gets four int32: how many lines may be
 * non-zero, the block type, whether it is mixed, and the lowest bit of scalefac_compress.
 */
export function readGranule(index: i32, isIntensity: bool, lines: usize, factors: usize, facts: usize): void {
  const granule = granuleAt(work, index);
  let count = 0;
  if (position >= 0) count = readLines(granule, position, isIntensity, lines, factors);
  else {
    // A stream that was cut from a longer one starts with granules whose data is gone.
    memory.fill(lines, 0, 4 * LINES);
    memory.fill(factors, 0, MAX_BANDS);
  }
  position += granule.bits;
  v128.store(facts, i32x4(count, granule.blockType, <i32>granule.isMixed, granule.scaleCompress & 1));
}
