import fc from "fast-check";
import { expect, test } from "vitest";
import { realFft } from "../../src/dsp/fft.js";
import { Scratch } from "../../src/kernels/heap.js";
import { maxDifference, noise, onHeap } from "../support/signals.js";

function largestError(size: number) {
  const samples = noise(4 * size, size);
  const bins = Math.floor(size / 2) + 1;
  const spectrum = new Scratch().floats(8 * bins);
  realFft(size).forward(onHeap(samples), size, spectrum);
  let largest = 0;
  for (let k = 0; k < bins; k += k < bins - 40 ? 1 + Math.floor(bins / 40) : 1) {
    const lane = k % 4;
    let [re, im] = [0, 0];
    for (let n = 0; n < size; n++) {
      const angle = (-2 * Math.PI * ((n * k) % size)) / size;
      re += samples[lane * size + n] * Math.cos(angle);
      im += samples[lane * size + n] * Math.sin(angle);
    }
    largest = Math.max(largest, Math.hypot(spectrum[8 * k + lane] - re, spectrum[8 * k + 4 + lane] - im));
  }
  return largest / Math.sqrt(size);
}

test.each([16, 17, 18, 28, 400, 405, 512, 1024, 1200, 2048, 3528, 4094, 32749, 32768])("size %i is the DFT", (size) => {
  expect(largestError(size)).toBeLessThan(5e-7);
});

test("any size is the DFT", () => {
  fc.assert(fc.property(fc.integer({ min: 16, max: 3000 }), (size) => largestError(size) < 5e-7));
});

test("the inverse undoes the transform", () => {
  fc.assert(
    fc.property(fc.integer({ min: 8, max: 1500 }), (half) => {
      const size = 2 * half;
      const samples = onHeap(noise(4 * size, size));
      const [spectrum, back] = [new Scratch().floats(8 * (half + 1)), new Scratch().floats(4 * size)];
      realFft(size).forward(samples, size, spectrum);
      realFft(size).inverse(spectrum, back);
      expect(
        maxDifference(
          back.map((value) => value / size),
          samples,
        ),
      ).toBeLessThan(1e-6);
    }),
  );
});
