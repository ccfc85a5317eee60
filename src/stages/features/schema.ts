import * as z from "../../core/zod.js";
import { WINDOW_TYPES } from "../../dsp/windows.js";
import { PRESET_NAMES } from "./presets.js";
import { FEATURE_TYPES, type FeatureType } from "./types.js";

const count = (min: number, max: number): z.ZodNumber => z.number().int().min(min).max(max);

export const featuresSchema = z.strictObject({
  preset: z
    .enum(PRESET_NAMES)
    .default("default")
    .describe("A model's front end. It sets the other keys and the sample rate"),
  types: z
    .array(z.enum(Object.keys(FEATURE_TYPES) as FeatureType[]))
    .min(1)
    .default(["log_mel"])
    .describe("What to write, all on the same frames"),
  n_fft: count(16, 32_768).default(1024).describe("FFT size. Products of 2, 3, 5 and 7 are fastest"),
  hop_length: count(1, 2 ** 20)
    .nullable()
    .default(null)
    .describe("Samples between frames; null is n_fft / 4"),
  win_length: count(2, 32_768).nullable().default(null).describe("Window length; null is n_fft"),
  window_type: z.enum(WINDOW_TYPES).default("hann").describe("Window shape; povey is Hann to the power 0.85"),
  window_periodic: z
    .boolean()
    .nullable()
    .default(null)
    .describe("A periodic window, or a symmetric one; null is periodic for all but povey"),
  window_align: z.enum(["center", "left"]).default("center").describe("Where a window shorter than the FFT lies in it"),
  window_norm: z.enum(["none", "sum"]).default("none").describe("With sum, the STFT is divided by the window's sum"),
  padding: z
    .enum(["center", "half_overlap", "none"])
    .default("center")
    .describe("Samples added on each side: half a frame, (frame − hop) / 2, or none"),
  pad_mode: z
    .enum(["zeros", "reflect", "symmetric"])
    .default("zeros")
    .describe("What the padding holds; symmetric repeats the edge sample and reflect does not"),
  frame_rule: z
    .enum(["whole_hops", "fit", "cover", "nearest_hop"])
    .default("whole_hops")
    .describe(
      "Frames in N samples: ⌊N / hop⌋, all that fit in the padded clip, enough to cover it, or N / hop rounded",
    ),
  snip_edges: z
    .boolean()
    .nullable()
    .default(null)
    .describe(
      "Kaldi's framing, which replaces padding, pad_mode and frame_rule: true pads nothing, false mirrors the edges",
    ),
  sample_scale: z
    .number()
    .positive()
    .max(2 ** 31)
    .default(1)
    .describe("Multiplies the samples before the STFT; 32768 gives Kaldi's own range"),
  remove_dc: z.boolean().default(false).describe("Subtract each frame's mean"),
  pre_emphasis: z.number().min(0).max(1).default(0).describe("Pre-emphasis coefficient, applied within each frame"),
  n_mels: count(1, 4096).default(80).describe("Mel filters"),
  f_min: z.number().min(0).default(0).describe("Lower edge of the lowest mel filter, in Hz"),
  f_max: z
    .number()
    .positive()
    .nullable()
    .default(null)
    .describe("Upper edge of the highest mel filter, in Hz; null is the Nyquist frequency"),
  mel_scale: z.enum(["slaney", "htk"]).default("slaney").describe("Mel scale; Kaldi's gives the same filters as htk"),
  mel_norm: z
    .enum(["slaney", "none"])
    .default("slaney")
    .describe("Filters of equal area (slaney) or of height 1 (none)"),
  mel_triangles: z
    .enum(["hz", "mel", "bins"])
    .default("hz")
    .describe("Triangles straight in Hz, straight in mel, or snapped to FFT bins"),
  mel_exponent: z.literal([1, 2]).default(2).describe("The filters weigh the magnitude (1) or the power (2)"),
  magnitude_epsilon: z.number().min(0).default(0).describe("With mel_exponent 1, the magnitude is √(power + this)"),
  log_type: z
    .enum(["ln", "log10", "db"])
    .default("ln")
    .describe("Logarithm of log_mel; db is 10·log10, or 20·log10 with mel_exponent 1"),
  log_offset: z.number().min(0).default(1e-8).describe("Added before the logarithm"),
  log_floor: z.number().min(0).default(0).describe("Smallest value whose logarithm is taken"),
  log_range: z
    .number()
    .positive()
    .nullable()
    .default(null)
    .describe("Raises log_mel to at least the clip's maximum minus this (top_db)"),
  log_shift: z.number().default(0).describe("Added to log_mel after log_range"),
  log_scale: z.number().default(1).describe("Multiplies log_mel after log_shift"),
  n_mfcc: count(1, 4096).default(13).describe("Coefficients kept of the orthonormal DCT-II of log_mel"),
  lifter: z.number().min(0).default(0).describe("Multiplies MFCC i, from 0, by 1 + L/2 · sin(πi / L); 0 is off"),
  deltas: count(0, 2).default(0).describe("Orders of time derivative stacked below the MFCCs"),
  delta_width: count(3, 99).default(9).describe("Frames in a derivative's window; odd"),
  delta_method: z
    .enum(["savgol", "regression", "kaldi"])
    .default("savgol")
    .describe("librosa's Savitzky-Golay filter, torchaudio's regression applied once an order, or Kaldi's add-deltas"),
  cmvn: z
    .enum(["none", "mean", "mean_variance"])
    .default("none")
    .describe("Normalizes each bin of log_mel and mfcc by its statistics over the clip's unpadded frames"),
  rolloff_fraction: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.85)
    .describe("Share of the summed magnitudes that lies below the rolloff"),
  f0_min: z.number().min(10).default(65).describe("Lowest pitch that f0 looks for, in Hz"),
  f0_max: z.number().positive().default(1047).describe("Highest pitch that f0 looks for, in Hz"),
});

export type FeaturesInput = z.input<typeof featuresSchema>;
type ParsedFeatures = z.output<typeof featuresSchema>;

/** The section with the keys that follow from others filled in. */
export interface FeaturesConfig extends ParsedFeatures {
  hop_length: number;
  win_length: number;
  window_periodic: boolean;
  f_max: number;
}

export function completeFeatures(features: ParsedFeatures, sampleRate: number): FeaturesConfig {
  return {
    ...features,
    types: [...new Set(features.types)],
    hop_length: features.hop_length ?? Math.floor(features.n_fft / 4),
    win_length: features.win_length ?? features.n_fft,
    window_periodic: features.window_periodic ?? features.window_type !== "povey",
    f_max: features.f_max ?? sampleRate / 2,
  };
}
