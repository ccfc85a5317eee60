import type * as z from "zod";
import { type AppliedStep, type FeatureArray, inputOf, isAmong, TRAIN_SPLIT } from "../../core/clip.js";
import { idText } from "../../core/clip-id.js";
import { Random } from "../../core/random.js";
import type { Zod } from "../../core/settings.js";
import { fill, sum } from "../../dsp/vector.js";
import { FEATURE_TYPES, type FeatureType } from "../features/types.js";
import type { Stage } from "../stage.js";

export function specAugmentSchema(z: Zod) {
  const count = (axis: string) => z.int().min(0).max(1000).default(2).describe(`How many ${axis} masks a clip gets.`);
  const width = (initial: number, unit: string) =>
    z.int().min(0).default(initial).describe(`A mask's width in ${unit} is uniform from 0 up to, not including, this.`);
  return z
    .strictObject({
      splits: z
        .array(z.string().min(1))
        .min(1)
        .nullable()
        .default(null)
        .describe("The splits that are masked. By default, those of augment.splits."),
      freq_masks: count("frequency"),
      time_masks: count("time"),
      freq_mask_param: width(15, "bins"),
      time_mask_param: width(20, "frames"),
      mask_value: z
        .union([z.number().min(-1e30).max(1e30), z.literal("mean")], { error: "must be a number, or mean" })
        .default(0)
        .describe("What masked cells hold: a number, or mean for the mean of the clip's array before masking."),
    })
    .describe("SpecAugment: masks bands of bins and runs of frames in the features.");
}

export type SpecAugmentConfig = z.output<ReturnType<typeof specAugmentSchema>>;

type Mask = { start: number; width: number };

/** Draws masks for an axis of any size, so that one type's masks do not depend on which other types there are. */
function drawMasks(random: Random, count: number, param: number): (size: number) => Mask[] {
  const draws = Array.from({ length: count }, () => ({ width: random.uniform(), start: random.uniform() }));
  return (size) =>
    draws.map((draw) => {
      const width = Math.floor(draw.width * Math.min(param, size + 1));
      return { start: Math.floor(draw.start * (size - width + 1)), width };
    });
}

/** Sets the cells from `start` up to `end`, counted in C order. */
type Painter = (start: number, end: number) => void;

function realPainter({ values }: FeatureArray, maskValue: number | "mean"): Painter {
  const value = maskValue === "mean" ? sum(values) / values.length : maskValue;
  return (start, end) => fill(values.subarray(start, end), value);
}

function complexPainter({ values }: FeatureArray, maskValue: number | "mean"): Painter {
  const meanOfPart = (part: number) => {
    let total = 0;
    for (let index = part; index < values.length; index += 2) total += values[index] as number;
    return (2 * total) / values.length;
  };
  const [real, imaginary] = maskValue === "mean" ? [meanOfPart(0), meanOfPart(1)] : [maskValue, 0];
  return (start, end) => {
    for (let cell = start; cell < end; cell++) {
      values[2 * cell] = real;
      values[2 * cell + 1] = imaginary;
    }
  };
}

/** Masks the spectral types in place, and returns the masks. */
export function applySpecAugment(
  config: SpecAugmentConfig,
  arrays: Partial<Record<FeatureType, FeatureArray>>,
  random: Random,
): AppliedStep {
  const timeMasksFor = drawMasks(random, config.time_masks, config.time_mask_param);
  const freqMasksFor = drawMasks(random, config.freq_masks, config.freq_mask_param);
  const freqMasks: Record<string, Mask[]> = {};
  let timeMasks: Mask[] = [];
  for (const type of (Object.keys(arrays) as FeatureType[]).sort()) {
    const array = arrays[type];
    if (!array || type === "waveform" || FEATURE_TYPES[type].unmasked) continue;
    const { rows, columns } = array;
    const paint = (type === "stft_complex" ? complexPainter : realPainter)(array, config.mask_value);
    timeMasks = timeMasksFor(columns);
    for (const { start, width } of timeMasks) {
      for (let row = 0; row < rows; row++) paint(row * columns + start, row * columns + start + width);
    }
    if (rows === 1) continue;
    freqMasks[type] = freqMasksFor(rows);
    for (const { start, width } of freqMasks[type]) paint(start * columns, (start + width) * columns);
  }
  return { type: "spec_augment", time_masks: timeMasks, freq_masks: freqMasks };
}

/** Masks the input of each clip of the masked splits, with the same masks in every channel. */
export function maskStage(config: SpecAugmentConfig, seed: number): Stage {
  return {
    apply(clip) {
      if (!isAmong(clip.row.split, config.splits ?? [TRAIN_SPLIT])) return clip;
      const masks = (inputOf(clip).features ?? []).map((arrays) =>
        applySpecAugment(config, arrays, new Random(seed, idText(clip.id), "spec_augment")),
      );
      return { ...clip, row: { ...clip.row, augment: [...clip.row.augment, ...masks.slice(0, 1)] } };
    },
  };
}
