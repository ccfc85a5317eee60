import { lazyKernels } from "../kernels/load.js";

interface OscillatorKernels {
  addOscillator(
    target: number,
    count: number,
    amplitude: number,
    phase: number,
    step: number,
    growth: number,
    slope: number,
  ): void;
}

const kernels = lazyKernels<OscillatorKernels>("generators");

/** The kernel's recurrence restarts from the closed form this often, so that rounding cannot build up. */
const BLOCK_SAMPLES = 4096;

/** Frequencies are in cycles a sample, at sample 0 and just after the last one. The phase is in radians. */
export interface Sweep {
  amplitude: number;
  phase: number;
  from: number;
  to: number;
}

interface Course {
  /** The integral of the frequency up to sample n. */
  cycles(n: number): number;
  /** cycles(n + 1) − cycles(n), without the cancellation. */
  step(n: number): number;
  growth: number;
  slope: number;
}

function addCourse(target: Float32Array, { amplitude, phase }: Sweep, course: Course): void {
  for (let start = 0; start < target.length; start += BLOCK_SAMPLES) {
    kernels().addOscillator(
      target.byteOffset + 4 * start,
      Math.min(BLOCK_SAMPLES, target.length - start),
      amplitude,
      (course.cycles(start) % 1) + phase / (2 * Math.PI),
      course.step(start),
      course.growth,
      course.slope,
    );
  }
}

/** Adds a sine whose frequency changes by the same amount each sample, or not at all. */
export function addLinearSweep(target: Float32Array, sweep: Sweep): void {
  const slope = (sweep.to - sweep.from) / target.length;
  addCourse(target, sweep, {
    cycles: (n) => n * (sweep.from + (slope * n) / 2),
    step: (n) => sweep.from + slope * (n + 0.5),
    growth: 1,
    slope,
  });
}

/** Adds a sine whose frequency changes by the same ratio each sample. */
export function addLogarithmicSweep(target: Float32Array, sweep: Sweep): void {
  const rate = Math.log(sweep.to / sweep.from) / target.length;
  const cycles = (n: number) => sweep.from * (rate === 0 ? n : Math.expm1(rate * n) / rate);
  addCourse(target, sweep, { cycles, step: (n) => cycles(1) * Math.exp(rate * n), growth: Math.exp(rate), slope: 0 });
}
