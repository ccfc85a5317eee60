import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createResampler, resample, resampledLength, stretch } from "../../src/dsp/resample.js";
import { Scratch } from "../../src/kernels/heap.js";
import { decibels, noise, onHeap, rms, sine } from "../support/signals.js";

const [inputScratch, outputScratch] = [new Scratch(), new Scratch()];

/** A tone through the resampler, less its ends, where it starts and stops, and the same tone from its formula. */
function convertTone(frequency: number, from: number, to: number) {
  const length = Math.ceil((3000 * from) / Math.min(from, to));
  const input = inputScratch.floats(length);
  input.set(sine(frequency, from, length, 1));
  const output = outputScratch.floats(resampledLength(length, from, to));
  resample(input, from, to, output);
  const edge = Math.ceil(output.length / 25);
  return { actual: output.slice(edge, -edge), ideal: sine(frequency, to, output.length, 1).slice(edge, -edge) };
}

function errorDb(frequency: number, from: number, to: number) {
  const { actual, ideal } = convertTone(frequency, from, to);
  return decibels(rms(actual.map((value, n) => value - ideal[n])) * Math.SQRT2);
}

const levelDb = (frequency: number, from: number, to: number) =>
  decibels(rms(convertTone(frequency, from, to).actual) * Math.SQRT2);

const PAIRS = [
  [44100, 16000],
  [48000, 16000],
  [8000, 44100],
  [11025, 16000],
  [16000, 43779],
  [96000, 44102],
  [16001, 16000],
  [768000, 1000],
  [767999, 1001],
  [1000, 767999],
];

describe.each(PAIRS)("%i Hz to %i Hz", (from, to) => {
  const nyquist = Math.min(from, to) / 2;

  // One bound covers the gain, the delay and the images, as each would show in the difference.
  test("a tone up to 90 % of the lower Nyquist is the ideal tone to −100 dB", () => {
    for (const share of [0.013, 0.5, 0.9]) expect(errorDb(share * nyquist, from, to)).toBeLessThan(-100);
  });

  test("a tone in the transition band is only scaled, with nothing else above −100 dB", () => {
    const { actual, ideal } = convertTone(0.957 * nyquist, from, to);
    const gain = actual.reduce((sum, value, n) => sum + value * ideal[n], 0) / (rms(ideal) ** 2 * ideal.length);
    expect(gain).toBeGreaterThan(0.1);
    expect(decibels(rms(actual.map((value, n) => value - gain * ideal[n])) * Math.SQRT2)).toBeLessThan(-100);
  });
});

test.each(PAIRS.filter(([from, to]) => from > to))(
  "%i Hz to %i Hz puts a tone above the new Nyquist 100 dB down",
  (from, to) => {
    for (const share of [0.001, 0.02, 0.5, 0.99]) {
      expect(levelDb((to + share * (from - to)) / 2, from, to)).toBeLessThan(-100);
    }
  },
);

test("a 10 kHz tone taken to 16 kHz sampling vanishes", () => {
  expect(levelDb(10_000, 44_100, 16_000)).toBeLessThan(-100);
});

const rate = fc.integer({ min: 4000, max: 192_000 });

test("any two rates keep a tone in the pass band", () => {
  fc.assert(
    fc.property(rate, rate, fc.integer({ min: 1, max: 90 }), (from, to, percent) => {
      expect(errorDb((Math.min(from, to) * percent) / 200, from, to)).toBeLessThan(-100);
    }),
  );
});

test("the length is the ceiling in integer arithmetic", () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 2 ** 40 }), rate, rate, (length, from, to) => {
      const exact = (BigInt(length) * BigInt(to) + BigInt(from - 1)) / BigInt(from);
      expect(resampledLength(length, from, to)).toBe(Number(exact));
    }),
  );
});

test("a range computed from its own input range has the bits of the whole", () => {
  const input = onHeap(noise(40_000));
  const pair = fc.constantFrom([44100, 16000], [8000, 22050], [16000, 43779], [96000, 44102]);
  fc.assert(
    fc.property(pair, fc.nat(9000), fc.integer({ min: 1, max: 5000 }), ([from, to], start, length) => {
      const whole = outputScratch.floats(14_000);
      resample(input, from, to, whole);
      const resampler = createResampler(from, to);
      const [first, end] = resampler.inputRange(start, start + length);
      const part = inputScratch.floats(length);
      const known = Math.max(first, 0);
      resampler.run({ start: known, samples: input.subarray(known, end) }, { start, samples: part });
      expect(part.findIndex((value, n) => value !== whole[start + n])).toBe(-1);
    }),
  );
});

test.each([0.0625, 0.8, 1.0371, 1.999, 16])("a stretch by %f multiplies the frequency", (step) => {
  const output = outputScratch.floats(4000);
  stretch(onHeap(sine(300, 16_000, 70_000)), step, output);
  const ideal = sine(300 * step, 16_000, 4000);
  expect(decibels(rms(output.map((value, n) => value - ideal[n]).slice(2000)) / rms(ideal))).toBeLessThan(-100);
});
