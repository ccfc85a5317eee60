// Spectral lines to samples. The kernels in src/kernels/c/mp3 state the layout of these tables.
import { cos, hypot, sin } from "../../core/math.js";
import { fill } from "../../dsp/vector.js";
import { floatTable, Scratch } from "../../kernels/heap.js";
import { kernels, MAX_LANES } from "../../kernels/kernels.js";
import { LINES } from "./bands.js";
import { type Granule, SHORT_BLOCKS } from "./granule.js";
import { SYNTHESIS_WINDOW } from "./standard-tables.js";

const SUBBANDS = 32;
const SLOTS = 18;
/** A frame's slots, rounded up to whole vectors. */
const SLOT_ROOM = MAX_LANES * Math.ceil((2 * SLOTS) / MAX_LANES);
const HISTORY_SLOTS = 16 + SLOT_ROOM;
const ALIAS_TANGENTS = [-0.6, -0.535, -0.33, -0.185, -0.095, -0.041, -0.0142, -0.0037];
/** A mixed block has normal long blocks in the two lowest subbands, whatever its type. */
const MIXED_SUBBANDS = 2;

const range = (length: number) => Array.from({ length }, (_, index) => index);

/** A row of subbands for each weight, negated in the odd slots of odd subbands. The lowest take `lowWeights`. */
function subbandRows(weights: number[], lowWeights: number[], rowsPerSlot: number): number {
  const rows = new Scratch().floats(SUBBANDS * weights.length);
  for (let at = 0; at < rows.length; at++) {
    const row = Math.floor(at / SUBBANDS);
    const subband = at % SUBBANDS;
    const weight = (subband < MIXED_SUBBANDS ? lowWeights : weights)[row] as number;
    rows[at] = Math.floor(row / rowsPerSlot) & subband & 1 ? -weight : weight;
  }
  return rows.byteOffset;
}

const longSine = (n: number) => sin((Math.PI * (n + 0.5)) / 36);
const shortSine = (n: number) => sin((Math.PI * (n + 0.5)) / 12);
const startWindow = (n: number) => (n < 18 ? longSine(n) : n < 24 ? 1 : n < 30 ? shortSine(n - 18) : 0);

type Shape = (n: number) => number;

function longWindow(shape: Shape, lowShape = shape): number {
  const unfolded = (of: Shape) => range(36).map((n) => (n < 9 ? of(n) : -of(n)));
  return subbandRows(unfolded(shape), unfolded(lowShape), 1);
}

const SHORT_WEIGHTS = range(12).flatMap((n) =>
  range(6).map((k) => shortSine(n) * cos((Math.PI * (2 * n + 7) * (2 * k + 1)) / 24)),
);

/** By block type: normal, start, short (which has no long window), stop. */
const SHAPES: Shape[] = [longSine, startWindow, () => 0, (n) => startWindow(35 - n)];
const WINDOWS = SHAPES.map((shape) => longWindow(shape));
const MIXED_WINDOWS = SHAPES.map((shape) => longWindow(shape, longSine));
const SHORT_MATRIX = subbandRows(SHORT_WEIGHTS, SHORT_WEIGHTS, 6);
const MIXED_MATRIX = subbandRows(
  SHORT_WEIGHTS,
  SHORT_WEIGHTS.map(() => 0),
  6,
);

const HYBRID_CONSTANTS = floatTable([
  ...ALIAS_TANGENTS.map((tangent) => 1 / hypot(1, tangent)),
  ...ALIAS_TANGENTS.map((tangent) => tangent / hypot(1, tangent)),
  ...range(9).map((k) => cos((k * Math.PI) / 18)),
  ...range(9).flatMap((n) => [cos((Math.PI * (n + 0.5)) / 36), longSine(n)]),
]).byteOffset;

const DCT_FACTORS = floatTable([
  0,
  ...[2, 4, 8, 16, 32].flatMap((n) => range(n / 2).map((k) => 0.5 / cos((Math.PI * (k + 0.5)) / n))),
]).byteOffset;

function synthesisWeights(samples: number[]): number {
  const half = SYNTHESIS_WINDOW.trim().split(/\s+/).map(Number);
  const window = (i: number) =>
    (i <= 256 ? (half[i] as number) : (half[512 - i] as number) * (i % 64 === 0 ? 1 : -1)) / 65536;
  // The standard's vector V is the DCT's output, mirrored, and negated everywhere but in its first 16 values.
  const weight = (sample: number, age: number) => window(32 * age + sample) * (age % 2 === 0 && sample < 16 ? 1 : -1);
  const ages = range(16).reverse();
  return floatTable(ages.flatMap((age) => samples.map((sample) => weight(sample, age)))).byteOffset;
}

const SYNTHESIS_WEIGHTS = synthesisWeights([...range(16).map((n) => n + 1), ...range(16).map((n) => 31 - n)]);
const MIDDLE_WEIGHTS = synthesisWeights([0]);

/** The state of one channel. */
export class FilterBank {
  private readonly overlap = new Scratch().floats(LINES);
  private readonly history = new Scratch().floats(SUBBANDS * HISTORY_SLOTS);
  private readonly middles = new Scratch().floats(HISTORY_SLOTS);
  private readonly slots = new Scratch().floats(SUBBANDS * SLOT_ROOM);

  reset(): void {
    for (const values of [this.overlap, this.history, this.middles, this.slots]) fill(values, 0);
  }

  /** Takes granule `index` of a frame. `lines` is the address of its lines, in the filter bank's order. */
  addGranule(index: number, { blockType, isMixed, count }: Granule, lines: number): void {
    const isShort = blockType === SHORT_BLOCKS;
    // Alias reduction spreads a line into the next subband.
    const longSubbands = isShort ? (isMixed ? MIXED_SUBBANDS : 0) : Math.min(SUBBANDS, Math.ceil(count / SLOTS) + 1);
    kernels().mp3ToSubbands(
      lines,
      longSubbands,
      (isMixed ? MIXED_WINDOWS : WINDOWS)[blockType] as number,
      isShort ? (isMixed ? MIXED_MATRIX : SHORT_MATRIX) : 0,
      this.overlap.byteOffset,
      this.slots.byteOffset + 4 * LINES * index,
      HYBRID_CONSTANTS,
    );
  }

  /** Writes the frame's samples to the address `target`, which has room for two granules. */
  synthesize(granules: number, target: number): void {
    kernels().mp3Synthesize(
      this.slots.byteOffset,
      SLOTS * granules,
      this.history.byteOffset,
      this.middles.byteOffset,
      DCT_FACTORS,
      SYNTHESIS_WEIGHTS,
      MIDDLE_WEIGHTS,
      target,
    );
  }
}
