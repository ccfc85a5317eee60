import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openAudio } from "../../src/codecs/open.js";
import { memory, Scratch } from "../../src/kernels/heap.js";
import { maxDifference } from "../support/signals.js";
import { decode, FORMATS, formatPath, readAll, reference } from "./support.js";

const NAMES = Object.keys(FORMATS);
const isSeekable = (name: string) => ["wav", "aiff", "flac"].includes(FORMATS[name].format);
const isLossless = (name: string) => isSeekable(name) || FORMATS[name].format === "ogg-flac";
/** Lossy decoders round differently. This is an eighth of a 16-bit step. */
const LOSSY_TOLERANCE = 2 ** -18;
/** The packaged libopus differs from a default build by up to a 16-bit step or two; Opus is not specified to the bit. */
const OPUS_TOLERANCE = 2 ** -14;
const MIX_ROUNDING = 2 ** -23;

describe.each(NAMES)("%s", (name) => {
  const { format, sample_rate: sampleRate, channels } = FORMATS[name];
  const path = formatPath(name);
  const lossyTolerance = format === "opus" ? OPUS_TOLERANCE : LOSSY_TOLERANCE;

  test("gives the reference decoder's samples, for each channel and for the mix", async () => {
    for (let channel = 0; channel < channels; channel++) {
      const { samples } = await decode(path, channel);
      expect(maxDifference(samples, reference(name, channel))).toBeLessThanOrEqual(
        isLossless(name) ? 0 : lossyTolerance,
      );
    }
    const mix = await decode(path);
    expect(mix).toMatchObject({ format, sampleRate, channels, warnings: [] });
    expect(mix.frames).toBe(isSeekable(name) ? mix.samples.length : null);
    expect(maxDifference(mix.samples, reference(name))).toBeLessThanOrEqual(
      isLossless(name) ? MIX_ROUNDING : lossyTolerance,
    );
  });

  test("opens under seekableOnly exactly if it can seek", async () => {
    const stream = await openAudio(path, "mix", { seekableOnly: true });
    expect(stream === null ? "null" : typeof stream.seek).toBe(isSeekable(name) ? "function" : "null");
    stream?.close();
  });
});

const sizes = fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1, maxLength: 4 });
const bits = (samples: Float32Array) =>
  Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength).toString("hex");

test("samples depend neither on the sizes of the reads nor on the file that was decoded before", async () => {
  const first = new Map<string, string>();
  for (const name of NAMES) first.set(name, bits((await decode(formatPath(name))).samples));
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...NAMES), sizes, async (name, readSizes) => {
      expect(bits((await decode(formatPath(name), "mix", readSizes)).samples)).toBe(first.get(name));
    }),
    { numRuns: 300 },
  );
});

test("seeks land on the exact sample, in any order", async () => {
  const spans = fc.array(fc.tuple(fc.double({ min: 0, max: 1.1, noNaN: true }), fc.integer({ min: 1, max: 600 })), {
    maxLength: 6,
  });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...NAMES.filter(isSeekable)), spans, async (name, requests) => {
      const { samples } = await decode(formatPath(name));
      const stream = await openAudio(formatPath(name), "mix");
      for (const [share, length] of requests) {
        const start = Math.floor(share * samples.length);
        stream.seek?.(start);
        expect(bits(await readAll(stream, [100], length))).toBe(bits(samples.slice(start, start + length)));
      }
      stream.close();
    }),
    { numRuns: 200 },
  );
});

test("streams that are open together do not disturb each other", async () => {
  const names = [...NAMES, ...NAMES];
  const streams = await Promise.all(names.map((name) => openAudio(formatPath(name), 0)));
  const samples = names.map((): number[] => []);
  for (let isReading = true; isReading; ) {
    isReading = false;
    for (const [index, stream] of streams.entries()) {
      const part = await readAll(stream, [150], 150);
      samples[index].push(...part);
      isReading ||= part.length > 0;
    }
  }
  for (const stream of streams) stream.close();
  for (const [index, name] of names.entries()) {
    expect(maxDifference(samples[index], (await decode(formatPath(name), 0)).samples), name).toBe(0);
  }
});

test("a read writes nothing past its target", async () => {
  const room = new Scratch().floats(16);
  for (const name of NAMES) {
    const stream = await openAudio(formatPath(name), "mix");
    for (let length = 1; length <= 7; length++) {
      room.fill(7);
      expect(await stream.read(room.subarray(1, 1 + length))).toBe(length);
      expect([room[0], ...room.subarray(1 + length)], name).toEqual(Array(16 - length).fill(7));
    }
    stream.close();
  }
});

test("closed and refused streams give their memory back", async () => {
  const openAll = async () => {
    for (const name of NAMES) {
      await decode(formatPath(name));
      await expect(openAudio(formatPath(name), 99)).rejects.toThrow(/audio\.channel is 99/);
    }
  };
  const topOfHeap = () => {
    const probe = new Scratch();
    const address = probe.reserve(2 ** 24);
    probe.release();
    return [address, memory.buffer.byteLength];
  };
  await openAll();
  const before = topOfHeap();
  for (let round = 0; round < 10; round++) await openAll();
  expect(topOfHeap()).toEqual(before);
});
