import { binsOf, type FrameType } from "../front-end.js";
import type { FeatureDefinition } from "./definition.js";

/** A type that the back ends compute. */
export function spectral(type: FrameType): FeatureDefinition {
  return {
    bins: ({ n_fft, n_mels }) => binsOf(type, n_fft, n_mels),
    complex: type === "stft_complex" || undefined,
    needs: type,
  };
}
