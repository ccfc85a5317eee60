import { lazyKernels } from "./load.js";

interface SpectralKernels {
  loadLanes(plan: number, samples: number, stride: number, lanes: number, length: number, window: number): void;
  toSpectrum(plan: number, spectrum: number, bins: number): void;
  fromSpectrum(plan: number, spectrum: number, first: number, count: number, target: number, stride: number): void;
  computeFrames(job: number, samples: number, firstFrame: number, count: number): void;
  lowPassSpectrum(
    spectrum: number,
    bins: number,
    gains: number,
    passEdge: number,
    stopEdge: number,
    taper: number,
    taperSteps: number,
  ): void;
  interpolate(
    samples: number,
    firstSample: number,
    step: number,
    taps: number,
    target: number,
    first: number,
    count: number,
  ): void;
}

export const spectralKernels: () => SpectralKernels = lazyKernels("spectral");
