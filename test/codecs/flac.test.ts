import fc from "fast-check";
import { expect, test } from "vitest";
import { openAudio } from "../../src/codecs/open.js";
import { lacksProgram } from "../support/environment.js";
import { maxDifference, noise } from "../support/signals.js";
import { ID3V1, id3, verbatimFlac } from "./builders.js";
import { decode, edited, fixture, flipped, inputError, readAll, reference, run, saved } from "./support.js";

const FILE = fixture("mono.flac");
const EXPECTED = reference("mono.flac");
const AUDIO_START = FILE.indexOf(Buffer.from([0xff, 0xf8]), 42);
const withTotal = (samples: number) => edited(FILE, (file) => file.writeUInt32BE(samples, 22));
const toFloats = (values: Int16Array) => Float32Array.from(values, (value) => value / 32768);

test.each([
  ["no total length", withTotal(0), null],
  ["an ID3 tag in front", Buffer.concat([id3(100_000), FILE]), EXPECTED.length],
  ["two ID3 tags in front and one behind", Buffer.concat([id3(9), id3(20), FILE, ID3V1]), EXPECTED.length],
  ["no total length and a tag behind", Buffer.concat([withTotal(0), ID3V1]), null],
])("FLAC with %s is decoded to the end", async (_, file, statedFrames) => {
  const { samples, warnings, frames } = await decode(file);
  expect([maxDifference(samples, EXPECTED), warnings, frames]).toEqual([0, [], statedFrames]);
});

test("a length that the file cannot hold is not passed on", async () => {
  const { samples, kinds, frames } = await decode(withTotal(4e9));
  expect([maxDifference(samples, EXPECTED), kinds, frames]).toEqual([0, ["cut_short"], null]);
});

test("no flipped bit in the audio goes unnoticed", async () => {
  for (let offset = AUDIO_START; offset < FILE.length; offset += 3) {
    const outcome = await decode(flipped(FILE, offset)).catch((error: Error) => error);
    if (outcome instanceof Error) {
      expect(outcome).toMatchObject(inputError(/^(frame \d|the frame) /));
    } else {
      // Damage that makes the last frame run past the end of the file looks the same as a cut.
      expect([outcome.kinds, maxDifference(outcome.samples, EXPECTED.subarray(0, 1500))]).toEqual([["cut_short"], 0]);
    }
  }
});

test("a damaged or missing frame is named", async () => {
  const parts = verbatimFlac(Int16Array.from(noise(8000, 1, 9000)), [80]);
  const broken = parts.map((part, index) => (index === 89 ? flipped(part, 30) : part));
  await expect(decode(Buffer.concat(broken))).rejects.toMatchObject(
    inputError(/^frame 88 fails its checksum, at 0.88 s/),
  );
  await expect(decode(Buffer.concat(parts.toSpliced(11, 1)))).rejects.toMatchObject(inputError(/^frame 10 is missing/));
});

test("FLAC cut at any byte gives its whole frames and a warning", async () => {
  for (let length = AUDIO_START; length < FILE.length; length += 7) {
    const { samples, kinds } = await decode(FILE.subarray(0, length));
    expect([kinds, samples.length % 250]).toEqual([["cut_short"], 0]);
    expect(maxDifference(samples, EXPECTED.subarray(0, samples.length))).toBe(0);
  }
  expect((await decode(withTotal(0).subarray(0, -40))).kinds).toEqual(["cut_short"]);
});

test.each([
  ["nothing", []],
  ["tags", [ID3V1, id3(20)]],
])("joined FLAC files with %s between them are refused, not read in part", async (_, between) => {
  await expect(decode(Buffer.concat([FILE, ...between, FILE]))).rejects.toMatchObject(inputError(/joined end to end/));
});

test("a tag between two frames is damage, not the end", async () => {
  const parts = verbatimFlac(Int16Array.from(noise(8000, 1, 9000)), [80]);
  await expect(decode(Buffer.concat([...parts.slice(0, 51), ID3V1, ...parts.slice(51)]))).rejects.toMatchObject(
    inputError(/^frame 50 has no valid header/),
  );
});

test("any blocking decodes and seeks exactly, in files of many windows", async () => {
  const values = Int16Array.from(noise(200_000, 3, 32_000));
  const expected = toFloats(values);
  const blocking = fc.record({
    blockSizes: fc.array(fc.integer({ min: 100, max: 65_535 }), { minLength: 1, maxLength: 3 }),
    setsVariableFlag: fc.boolean(),
    firstNumber: fc.constantFrom(0, 5000),
    starts: fc.array(fc.nat(values.length + 10), { minLength: 5, maxLength: 5 }),
  });
  await fc.assert(
    fc.asyncProperty(blocking, async ({ blockSizes, starts, ...options }) => {
      const stream = await openAudio(saved(Buffer.concat(verbatimFlac(values, blockSizes, options)), "long.flac"), 0);
      expect(maxDifference(await readAll(stream), expected)).toBe(0);
      for (const start of starts) {
        stream.seek?.(start);
        expect(maxDifference(await readAll(stream, [999], 3000), expected.subarray(start, start + 3000))).toBe(0);
      }
      expect(stream.warnings()).toEqual([]);
      stream.close();
    }),
    { numRuns: 15 },
  );
});

test.skipIf(lacksProgram("flac"))(
  "whatever the reference encoder makes of a signal decodes to that signal",
  async () => {
    const encoding = fc.record({
      bits: fc.constantFrom(16, 24, 32),
      channels: fc.constantFrom(1, 2, 2, 3, 8),
      wastedBits: fc.constantFrom(0, 0, 3),
      blockSize: fc.constantFrom(16, 191, 1152, 4096),
      order: fc.constantFrom(0, 3, 8, 12, 32),
      precision: fc.constantFrom(6, 12, 15),
      hiss: fc.constantFrom(0, 0.001, 0.05),
      // The side of opposite channels needs one bit more than they have.
      sign: fc.constantFrom(1, -1),
      readSize: fc.constantFrom(100, 50_000),
    });
    await fc.assert(
      fc.asyncProperty(encoding, async ({ bits, channels, wastedBits, hiss, sign, ...settings }) => {
        const [width, step, scale] = [bits / 8, 2 ** wastedBits, 2 ** (bits - 1)];
        const integers = Array.from(noise(20_011 * channels, bits, hiss), (added, at) => {
          const tone = 0.7 * Math.sin(Math.floor(at / channels) / 9) * sign ** (at % channels);
          return step * Math.round(((tone + added) * scale) / step) + 0;
        });
        const raw = Buffer.alloc(width * integers.length);
        for (const [at, value] of integers.entries()) raw.writeIntLE(value, width * at, width);
        const format = `--force-raw-format --endian=little --sign=signed --channels=${channels} --bps=${bits} --sample-rate=8000`;
        const effort = `--lax -m -b ${settings.blockSize} -l ${Math.min(settings.order, settings.blockSize)} -q ${settings.precision}`;
        const file = run("flac", "-sc", ...`${format} ${effort}`.split(" "), saved(raw));
        for (const channel of [0, channels - 1]) {
          const expected = integers.filter((_, at) => at % channels === channel).map((value) => value / scale);
          const { samples } = await decode(file, channel, [settings.readSize]);
          expect(maxDifference(samples, Float32Array.from(expected))).toBe(0);
        }
      }),
      { numRuns: 60 },
    );
  },
);

test("a seek passes over damage, and a frame header within the audio does not mislead it", async () => {
  const values = Int16Array.from(noise(20_000, 4, 9000));
  const decoy = verbatimFlac(values, [100])[4];
  for (let start = 10; start < values.length; start += 100) {
    for (let word = 0; word < 6; word++) values[start + word] = decoy.readInt16BE(2 * word);
  }
  const parts = verbatimFlac(values, [100]).map((part, index) => (index === 100 ? flipped(part, 99) : part));
  const stream = await openAudio(saved(Buffer.concat(parts)), 0);
  for (const start of [10_000, 350, 19_900, 9800]) {
    stream.seek?.(start);
    expect(await readAll(stream, [100], 100)).toEqual(toFloats(values.subarray(start, start + 100)));
  }
  stream.close();
});
