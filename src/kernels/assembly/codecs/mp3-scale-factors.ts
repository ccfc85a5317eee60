// A granule's scale factors, a byte for each band. They come in four groups, each with its own number of bits a factor.
import { peek, topBits } from "./bits";
import { Granule, SHORT_BLOCKS } from "./mp3-side-info";

export const MAX_BANDS = 39;
const FIRST_BOOSTING_CODE = 500;
/** Tables of 16 or fewer values are written as hexadecimal digits, with the first entry on the right. */
const LOW_BAND_BITS: u64 = ((<u64>0x44333222) << 32) | 0x11130000;
const HIGH_BAND_BITS: u64 = ((<u64>0x32321321) << 32) | 0x32103210;
const FIRST_BOOSTED_BAND = 11;
const HIGH_BAND_BOOST: u64 = ((<u64>0x023) << 32) | 0x33221111;
/** The table of gains starts at this step. */
const LOWEST_STEP = -192;

// @inline
function digit(table: u64, index: i32): i32 {
  return <i32>(table >> (4 * index)) & 15;
}

/** A value for each group, the first in the lowest byte. */
// @inline
function groups(first: u32, second: u32, third: u32, fourth: u32): u32 {
  return first | (second << 8) | (third << 16) | (fourth << 24);
}

function byBlocks(granule: Granule, long: u32, short: u32, mixed: u32): u32 {
  return granule.blockType !== SHORT_BLOCKS ? long : granule.isMixed ? mixed : short;
}

/** Returns the position after the factors. The bands after the groups get 0. */
function readGroups(origin: usize, position: u32, sizes: u32, widths: u32, reused: i32, factors: usize): u32 {
  let band = 0;
  for (let group = 0; group < 4; group++, sizes >>= 8, widths >>= 8) {
    const end = band + <i32>(sizes & 255);
    const width = widths & 255;
    if (reused & (8 >> group)) band = end;
    for (; band < end; band++, position += width) store<u8>(factors + band, topBits(peek(origin, position), width));
  }
  for (; band < MAX_BANDS; band++) store<u8>(factors + band, 0);
  return position;
}

/** `factors` holds those of the channel's last granule, some of which may be kept. */
export function readMpeg1Factors(origin: usize, position: u32, granule: Granule, factors: usize): u32 {
  const low = digit(LOW_BAND_BITS, granule.scaleCompress);
  const high = digit(HIGH_BAND_BITS, granule.scaleCompress);
  const sizes = byBlocks(granule, groups(6, 5, 5, 5), groups(9, 9, 9, 9), groups(8, 9, 9, 9));
  return readGroups(origin, position, sizes, groups(low, low, high, high), granule.reusedGroups, factors);
}

function mixedRadix(code: u32, second: u32, third: u32, fourth: u32): u32 {
  return groups(
    code / fourth / third / second,
    (code / fourth / third) % second,
    (code / fourth) % third,
    code % fourth,
  );
}

/** Below 32 kHz, the code's range picks the groups, and its offset in the range gives their bits, in mixed radix. */
export function readLowRateFactors(
  origin: usize,
  position: u32,
  granule: Granule,
  factors: usize,
  isIntensity: bool,
): u32 {
  const code = isIntensity ? granule.scaleCompress >> 1 : granule.scaleCompress;
  granule.boostsHighBands = code >= FIRST_BOOSTING_CODE;
  let sizes: u32 = 0;
  let widths: u32 = 0;
  if (isIntensity && code >= 244) {
    sizes = byBlocks(granule, groups(8, 8, 5, 0), groups(15, 12, 9, 0), groups(6, 18, 9, 0));
    widths = mixedRadix(code - 244, 3, 1, 1);
  } else if (isIntensity && code >= 180) {
    sizes = byBlocks(granule, groups(6, 6, 6, 3), groups(12, 9, 9, 6), groups(6, 12, 9, 6));
    widths = mixedRadix(code - 180, 4, 4, 1);
  } else if (isIntensity) {
    sizes = byBlocks(granule, groups(7, 7, 7, 0), groups(12, 12, 12, 0), groups(6, 15, 12, 0));
    widths = mixedRadix(code, 6, 6, 1);
  } else if (code >= 500) {
    sizes = byBlocks(granule, groups(11, 10, 0, 0), groups(18, 18, 0, 0), groups(15, 18, 0, 0));
    widths = mixedRadix(code - 500, 3, 1, 1);
  } else if (code >= 400) {
    sizes = byBlocks(granule, groups(6, 5, 7, 3), groups(9, 9, 12, 6), groups(6, 9, 12, 6));
    widths = mixedRadix(code - 400, 5, 4, 1);
  } else {
    sizes = byBlocks(granule, groups(6, 5, 5, 5), groups(9, 9, 9, 9), groups(6, 9, 9, 9));
    widths = mixedRadix(code, 5, 4, 4);
  }
  return readGroups(origin, position, sizes, widths, 0, factors);
}

/** Writes each band's gain. The first `longBands` are long, and the rest take turns by window. */
export function bandGains(granule: Granule, longBands: i32, factors: usize, gainTable: usize, gains: usize): void {
  const base = granule.globalGain - LOWEST_STEP;
  const steps = granule.factorSteps;
  const boosts = granule.boostsHighBands ? HIGH_BAND_BOOST : 0;
  let band = 0;
  for (; band < longBands; band++) {
    const boost = band < FIRST_BOOSTED_BAND ? 0 : digit(boosts, band - FIRST_BOOSTED_BAND);
    const step = base - steps * (<i32>load<u8>(factors + band) + boost);
    store<f32>(gains + (band << 2), load<f32>(gainTable + (step << 2)));
  }
  if (granule.blockType !== SHORT_BLOCKS) return;
  for (; band < MAX_BANDS; band++) {
    const windowGain = (granule.windowGains >> (6 - 3 * ((band - longBands) % 3))) & 7;
    const step = base - steps * <i32>load<u8>(factors + band) - 8 * windowGain;
    store<f32>(gains + (band << 2), load<f32>(gainTable + (step << 2)));
  }
}
