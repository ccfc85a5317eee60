import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { integratedLoudness } from "../../src/dsp/loudness.js";
import { FIXTURES } from "../support/environment.js";
import { noise, onHeap, sine } from "../support/signals.js";

type Segment = [seconds: number, amplitude: number, frequency: number | null];

const { cases } = JSON.parse(readFileSync(join(FIXTURES, "loudness", "reference.json"), "utf8")) as {
  cases: { name: string; segments: Segment[]; lufs: Record<string, number> }[];
};

function render(segments: Segment[], rate: number): Float32Array {
  return onHeap(
    segments.flatMap(([seconds, amplitude, frequency]) => {
      const length = Math.floor(seconds * rate);
      return [...(frequency === null ? noise(length, 1, amplitude) : sine(frequency, rate, length, amplitude))];
    }),
  );
}

test.each(cases)("$name is within 0.01 LU of pyloudnorm at every rate", ({ segments, lufs }) => {
  for (const [rate, expected] of Object.entries(lufs)) {
    expect(Math.abs(integratedLoudness(render(segments, +rate), +rate) - expected), rate).toBeLessThan(0.01);
  }
});

test.each([48_000, 4800])("%i samples of a full-scale 997 Hz sine read −3.01 LUFS, as in BS.1770", (length) => {
  expect(Math.abs(integratedLoudness(onHeap(sine(997, 48_000, length, 1)), 48_000) + 3.01)).toBeLessThan(0.1);
});

test("silence, and sound under the absolute gate, have no loudness", () => {
  for (const samples of [[], [0], new Float32Array(16_000), sine(997, 16_000, 16_000, 1e-4)]) {
    expect(integratedLoudness(onHeap(samples), 16_000)).toBe(-Infinity);
  }
});

test("at a rate too low for the shelf, a tone reads its mean square, and is left as it was", () => {
  const samples = onHeap(sine(400, 2000, 4000, 1));
  expect(integratedLoudness(samples, 2000)).toBeCloseTo(-0.691 - 3.01 - 0.06, 1);
  expect([...samples]).toEqual([...sine(400, 2000, 4000, 1)]);
});
