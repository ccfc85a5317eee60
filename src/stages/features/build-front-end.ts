import { type MelOptions, melFilterBank } from "../../dsp/mel.js";
import { makeWindow } from "../../dsp/windows.js";
import { FRAME_TYPES, type FrameType, type Framing, type FrontEnd } from "./front-end.js";
import type { FeaturesConfig } from "./schema.js";
import { FEATURE_TYPES } from "./types.js";

export const SMALLEST_NORMAL_FLOAT32 = 2 ** -126;

function frameTypesOf({ types }: FeaturesConfig): FrameType[] {
  return [...new Set(types.flatMap((type) => FEATURE_TYPES[type].needs ?? []))];
}

export function usesMel(features: FeaturesConfig): boolean {
  return frameTypesOf(features).some((type) => FRAME_TYPES[type] === "mels");
}

export function buildFraming(features: FeaturesConfig): Framing {
  const frameLength = features.window_align === "left" ? features.win_length : features.n_fft;
  const hopLength = features.hop_length;
  const halfFrame = Math.floor(frameLength / 2);
  if (features.snip_edges === false) {
    const padding = halfFrame - Math.floor(hopLength / 2);
    return { frameLength, hopLength, padding, padMode: "symmetric", frameRule: "nearest_hop" };
  }
  if (features.snip_edges) return { frameLength, hopLength, padding: 0, padMode: "zeros", frameRule: "fit" };
  const paddings = { center: halfFrame, half_overlap: Math.floor((frameLength - hopLength) / 2), none: 0 };
  return {
    frameLength,
    hopLength,
    padding: paddings[features.padding],
    padMode: features.pad_mode,
    frameRule: features.frame_rule,
  };
}

function buildWindow(features: FeaturesConfig, frameLength: number): number[] {
  const shape = makeWindow(features.window_type, features.win_length, features.window_periodic);
  const divisor = features.window_norm === "sum" ? shape.reduce((sum, value) => sum + value) : 1;
  const lead = Math.floor((frameLength - shape.length) / 2);
  return Array.from({ length: frameLength }, (_, n) => ((shape[n - lead] ?? 0) * features.sample_scale) / divisor);
}

export function melOptions(features: FeaturesConfig, sampleRate: number): MelOptions {
  return {
    sampleRate,
    fftSize: features.n_fft,
    count: features.n_mels,
    lowHz: features.f_min,
    highHz: features.f_max,
    scale: features.mel_scale,
    norm: features.mel_norm,
    triangles: features.mel_triangles,
  };
}

export function buildFrontEnd(features: FeaturesConfig, sampleRate: number): FrontEnd {
  const framing = buildFraming(features);
  const multipliers = { ln: 1, log10: Math.LOG10E, db: (20 / features.mel_exponent) * Math.LOG10E };
  return {
    sampleRate,
    fftSize: features.n_fft,
    framing,
    frameTypes: frameTypesOf(features),
    removeDc: features.remove_dc,
    preEmphasis: features.pre_emphasis,
    window: buildWindow(features, framing.frameLength),
    melExponent: features.mel_exponent,
    magnitudeEpsilon: features.magnitude_epsilon,
    melFilters: usesMel(features) ? melFilterBank(melOptions(features, sampleRate)) : [],
    log: {
      offset: features.log_offset,
      floor: Math.max(features.log_floor, SMALLEST_NORMAL_FLOAT32),
      multiplier: multipliers[features.log_type],
    },
    rolloffFraction: features.rolloff_fraction,
  };
}
