import { spectralKernels } from "../kernels/spectral.js";
import { realPlan } from "./fft-plan.js";

/**
 * Four real transforms at once, on views of kernel memory. A spectrum has size/2 + 1 bins of 8 floats: the real parts
 * of the four lanes, then their imaginary parts.
 */
export interface RealFft {
  readonly size: number;
  /** Lane l takes `size` samples from `samples[l · laneStride]` on. */
  forward(samples: Float32Array, laneStride: number, spectrum: Float32Array, window?: Float32Array): void;
  /** Writes four consecutive runs of `size` samples, times `size`. For even sizes. */
  inverse(spectrum: Float32Array, samples: Float32Array): void;
}

export function realFft(size: number): RealFft {
  const plan = realPlan(size);
  const kernels = spectralKernels();
  return {
    size,
    forward(samples, laneStride, spectrum, window) {
      kernels.loadLanes(plan, samples.byteOffset, 4 * laneStride, 4, size, window?.byteOffset ?? 0);
      kernels.toSpectrum(plan, spectrum.byteOffset, size);
    },
    inverse(spectrum, samples) {
      kernels.fromSpectrum(plan, spectrum.byteOffset, 0, size, samples.byteOffset, 4 * size);
    },
  };
}
