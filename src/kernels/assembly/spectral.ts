// Everything that is built on the four-lane FFT.
export { pass2, pass3, pass4, pass5, pass7, pass8 } from "./fft/complex";
export * from "./fft/constants";
export { computeFrames } from "./fft/features";
export { fromSpectrum, loadLanes, toPower, toSpectrum } from "./fft/real";
export { interpolate, lowPassSpectrum } from "./fft/resample";
export * from "./signal/constants";
