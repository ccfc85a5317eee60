// Other people's files, against other people's decoders.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openAudio } from "../../src/codecs/open.js";
import { FIXTURES, lacksProgram, lacksPython, lacksShared, PYTHON, SHARED, tempDir } from "../support/environment.js";
import { maxDifference } from "../support/signals.js";
import { decode, ffmpegSamples, floatsOf, inputError, oneChannel, readAll, run } from "./support.js";

const filesIn = (folder: string) =>
  existsSync(folder) ? readdirSync(folder).filter((name) => !name.endsWith(".md")) : [];
const WAV = join(SHARED, "format-files/wav");
const FLAC = join(SHARED, "format-files/flac");
const RECORDINGS = join(SHARED, "recordings");
const LOSSY_TOLERANCE = 2 ** -18;

/** libsndfile where it can, and SciPy for the widths that it cannot. */
const READ_WAVS = `
import sys, pathlib, numpy as np, soundfile, scipy.io.wavfile
for path in map(pathlib.Path, sys.argv[2:]):
    try:
        samples = soundfile.read(path, dtype="float32")[0]
    except soundfile.LibsndfileError:
        samples = scipy.io.wavfile.read(path)[1]
        samples = samples / 2.0 ** (8 * samples.itemsize - 1)
    samples.astype("<f4").tofile(pathlib.Path(sys.argv[1], path.name))
`;

async function expectChannels(path: string, interleaved: Float32Array, tolerance: number): Promise<void> {
  for (let channel = 0, channels = 1; channel < channels; channel++) {
    const decoded = await decode(path, channel);
    channels = decoded.channels;
    expect(maxDifference(decoded.samples, oneChannel(interleaved, channels, channel)), path).toBeLessThanOrEqual(
      tolerance,
    );
    expect(decoded.kinds).toEqual(path.endsWith("early-eof.wav") ? ["cut_short"] : []);
  }
}

describe.skipIf(lacksShared())("../shared", () => {
  const holdsNoAudio = (name: string) => /no-data|incomplete-chunk/.test(name);

  test.skipIf(lacksPython("soundfile", "scipy"))(
    "SciPy's WAV files give the samples of libsndfile or SciPy",
    async () => {
      const [names, folder] = [filesIn(WAV).filter((name) => !holdsNoAudio(name)), tempDir()];
      run(PYTHON, "-c", READ_WAVS, folder, ...names.map((name) => join(WAV, name)));
      expect(names.length).toBeGreaterThanOrEqual(20);
      for (const name of names) await expectChannels(join(WAV, name), floatsOf(readFileSync(join(folder, name))), 0);
    },
  );

  test.each(filesIn(WAV).filter(holdsNoAudio))("%s is refused", async (name) => {
    await expect(decode(join(WAV, name))).rejects.toMatchObject(inputError(/holds no audio/));
  });

  test.skipIf(lacksProgram("flac")).each(filesIn(FLAC))(
    "%s gives the samples of flac -d, also after seeks",
    async (name) => {
      const path = join(FLAC, name);
      const decoded = run("flac", "-dc", path);
      const width = decoded.readUInt16LE(34) / 8;
      const data = decoded.subarray(decoded.indexOf("data") + 8);
      const integerAt = (index: number) => (width === 1 ? data[index] - 128 : data.readIntLE(width * index, width));
      const length = Math.floor(data.length / decoded.readUInt16LE(32)) * decoded.readUInt16LE(22);
      const expected = new Float32Array(length).map((_, index) => integerAt(index) / 2 ** (8 * width - 1));
      await expectChannels(path, expected, 0);

      const stream = await openAudio(path, 0);
      const first = oneChannel(expected, stream.channels, 0);
      for (const start of [150_001, 4096, first.length - 1, 77_777, 0]) {
        stream.seek?.(start);
        expect(maxDifference(await readAll(stream, [5000], 5000), first.subarray(start, start + 5000))).toBe(0);
      }
      stream.close();
    },
  );

  describe.skipIf(lacksProgram("ffmpeg"))("recordings", () => {
    test.each(filesIn(RECORDINGS))("%s gives ffmpeg's samples", async (name) => {
      const path = join(RECORDINGS, name);
      await expectChannels(path, ffmpegSamples(path), name.endsWith(".wav") ? 0 : LOSSY_TOLERANCE);
    });

    test.each(["-b:a 320k -ar 48000", "-q:a 5", "-b:a 32k -ar 11025"])(
      "music as MP3 with %s gives ffmpeg's samples",
      async (options) => {
        const path = join(tempDir(), "music.mp3");
        run("ffmpeg", "-i", join(RECORDINGS, "trumpet.ogg"), ...options.split(" "), path);
        await expectChannels(path, ffmpegSamples(path), LOSSY_TOLERANCE);
      },
    );
  });
});

test("every demo recording is read by our own decoders, and lasts 2 to 4 s", async () => {
  const formats = new Set<string>();
  for (const label of ["speech", "music"]) {
    for (const name of filesIn(join(FIXTURES, "recordings", label))) {
      const { format, samples, sampleRate, warnings } = await decode(join(FIXTURES, "recordings", label, name));
      expect(Math.abs(samples.length / sampleRate - 3), name).toBeLessThanOrEqual(1);
      expect(warnings).toEqual([]);
      formats.add(format);
    }
  }
  expect(formats).toEqual(new Set(["wav", "flac", "mp3", "vorbis", "opus"]));
});
