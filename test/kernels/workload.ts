// Every use of the kernels, on lengths that end in the middle of a vector, reduced to checksums.

import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { encodeFlac } from "../../src/codecs/flac/encode.js";
import { openAudio } from "../../src/codecs/open.js";
import { resolveConfig } from "../../src/config/resolve.js";
import { Random } from "../../src/core/random.js";
import { convolve } from "../../src/dsp/convolve.js";
import { resample, resampledLength, stretch } from "../../src/dsp/resample.js";
import { energy, maximum, peak, sum } from "../../src/dsp/vector.js";
import { Scratch } from "../../src/kernels/heap.js";
import { kernels } from "../../src/kernels/kernels.js";
import { Augmenter } from "../../src/stages/augment/augmenter.js";
import { STEPS } from "../../src/stages/augment/steps.js";
import { bandPowers } from "../../src/stages/cut/segment/levels.js";
import { SHAPES, type Tensors } from "../../src/stages/cut/segment/model-file.js";
import { layOutNetwork, speechProbabilities } from "../../src/stages/cut/segment/silero-network.js";
import { Tape } from "../../src/stages/cut/segment/tape.js";
import { CpuBackend } from "../../src/stages/features/cpu/backend.js";
import { FeatureExtractor } from "../../src/stages/features/extractor.js";
import { PRESET_NAMES } from "../../src/stages/features/presets.js";
import { FEATURE_TYPES } from "../../src/stages/features/types.js";
import { Meter } from "../../src/stages/measure/meter.js";
import { MEASURE_NAMES } from "../../src/stages/measure/names.js";
import { MemorySignal } from "../../src/stages/signals/signal.js";
import { SIGNALS } from "../../src/stages/synth/signals.js";
import { synthesize } from "../../src/stages/synth/synthesize.js";
import { noise, onHeap, sine } from "../support/signals.js";

type Note = (name: string, values: ArrayBufferView) => void;

const RATE = 16_000;
const LENGTHS = [1, 7, 37, 1501, 23_003];
const output = new Scratch();

/** A tone in noise that starts suddenly. */
function sound(length: number): Float32Array {
  const tone = sine(311, RATE, length);
  return onHeap(noise(length, length, 0.1).map((value, n) => (n % 9000 < 2000 ? value / 50 : value + tone[n])));
}

const FEATURES = [
  ...PRESET_NAMES.map((preset) => ({ preset })),
  ...[17, 18, 405, 784, 1200, 4094, 4099].map((n_fft) => ({ n_fft, n_mels: 16, n_mfcc: 5 })),
  ...["savgol", "regression", "kaldi"].map((delta_method) => ({ deltas: 2, delta_method, cmvn: "mean_variance" })),
];

async function features(note: Note) {
  for (const settings of FEATURES) {
    const config = resolveConfig("featurize", { features: { types: Object.keys(FEATURE_TYPES), ...settings } });
    const extractor = new FeatureExtractor(config.features, config.audio.sample_rate);
    const backend = new CpuBackend(extractor.frontEnd);
    for (const length of [4500, 23_003]) {
      const request = extractor.request(sound(length), output.floats(extractor.outputLength(length)));
      await backend.compute([request]);
      for (const [type, { values }] of Object.entries(extractor.finish(request, length)))
        note(`${type} of ${length} samples with ${JSON.stringify(settings)}`, values);
    }
  }
}

/** Long enough for the ring of scores to wrap. */
function pitch(note: Note) {
  const { features } = resolveConfig("featurize", { features: { types: ["f0"], hop_length: 32, f0_max: 500 } });
  const extractor = new FeatureExtractor(features, RATE);
  const request = extractor.request(sound(70_001), output.floats(extractor.outputLength(70_001)));
  note("f0 of a long clip", extractor.finish(request, 70_001).f0.values);
}

async function steps(note: Note) {
  const path = "fixtures/reference/22050/short.wav";
  const variants = {
    add_background_noise: [{ path }],
    add_short_noises: [{ path }],
    reverb: [{}, { path }],
    time_stretch: [{}, { rate_range: [2, 3] }, { rate_range: [0.5, 0.6] }, { preserve_pitch: false }],
  };
  const assets = { [path]: [{ path, name: "short.wav" }] };
  for (const type of Object.keys(STEPS)) {
    for (const settings of variants[type] ?? [{}]) {
      const { augment } = resolveConfig("augment", { augment: { steps: [{ type, p: 1, ...settings }] } });
      const keyed = { ...assets, [augment.steps[0].path]: assets[path] };
      const augmenter = new Augmenter(augment, { seed: 0, sampleRate: RATE, assets: keyed });
      for (const length of LENGTHS) {
        const {
          channels: [samples],
        } = await augmenter.apply({ channels: [sound(length)], validSamples: length }, `${length}`, 0);
        note(`${type} of ${length} samples with ${JSON.stringify(settings)}`, samples);
      }
      augmenter.close();
    }
  }
}

function signals(note: Note) {
  for (const type of Object.keys(SIGNALS)) {
    const { synth } = resolveConfig("synth", { synth: { audio_types: [type] } });
    for (const length of [...LENGTHS, 70_001]) {
      const samples = output.floats(length);
      const random = new Random(0, length);
      synthesize(synth, 0, random, RATE, samples);
      note(`${type} of ${length} samples`, samples);
      note(`the draw after ${type} of ${length} samples`, Uint32Array.of(random.uint32()));
    }
  }
}

function filters(note: Note) {
  for (const length of [...LENGTHS, 70_001]) {
    const input = sound(length);
    for (const from of [8000, 11_025, 22_050, 32_000, 44_100, 48_000, 44_101, 96_001]) {
      const samples = output.floats(resampledLength(length, from, RATE));
      resample(input, from, RATE, samples);
      note(`${length} samples from ${from} Hz`, samples);
    }
    const samples = output.floats(length);
    stretch(input, 0.937, samples);
    note(`${length} samples stretched`, samples);
    convolve(input, sound(700), 3, samples);
    note(`${length} samples convolved`, samples);
    note(`sums of ${length} samples`, Float64Array.of(sum(input), energy(input), peak(input), maximum(input)));
  }
}

function matrices(note: Note) {
  for (const [rows, columns] of [
    [1, 1],
    [13, 7],
    [81, 53],
  ]) {
    const count = rows * columns;
    const [values, target] = [sound(2 * count).byteOffset, output.floats(2 * count)];
    kernels().transpose(values, rows, columns, target.byteOffset);
    note(`${count} values transposed`, target.subarray(0, count));
    kernels().transposeComplex(values, rows, columns, target.byteOffset);
    note(`${count} pairs transposed`, target);
    kernels().magnitudes(values, count, target.byteOffset);
    note(`${count} magnitudes`, target.subarray(0, count));
    kernels().toFloat16(values, 2 * count, target.byteOffset);
    note(`${2 * count} float16`, target.subarray(0, count));
  }
}

function measures(note: Note) {
  for (const rate of [RATE, 22_050]) {
    for (const length of [...LENGTHS, 90_001]) {
      const samples = sound(length);
      const meter = new Meter(MEASURE_NAMES, rate);
      meter.add([samples]);
      note(`measures of ${length} at ${rate}`, Buffer.from(JSON.stringify(meter.values())));
    }
  }
}

async function decoders(note: Note) {
  for (const name of readdirSync("fixtures/formats").filter((file) => /\.(mp3|flac)$/.test(file))) {
    const stream = await openAudio(`fixtures/formats/${name}`, "mix");
    const samples = output.floats(100_000);
    let filled = 0;
    for (let count = 1; count > 0; filled += count) count = await stream.read(samples.subarray(filled));
    stream.close();
    note(name, samples.subarray(0, filled));
  }
}

function flac(note: Note) {
  for (const length of LENGTHS) {
    const channels = [sound(length), onHeap(sine(311, RATE, length)), onHeap(noise(length, 1, 2))];
    for (const count of [1, 2, 3])
      for (const bits of [16, 24] as const)
        note(`FLAC of ${count} × ${length} samples of ${bits} bits`, encodeFlac(channels.slice(0, count), RATE, bits));
  }
}

async function speech(note: Note) {
  const tensors = Object.entries(SHAPES).map(([name, shape], seed) => [
    name,
    noise(
      shape.reduce((count, size) => count * size),
      seed + 1,
      0.1,
    ),
  ]);
  const network = layOutNetwork(Object.fromEntries(tensors) as Tensors);
  for (const length of LENGTHS) {
    for await (const probabilities of speechProbabilities(network, new MemorySignal(sound(length))))
      note(`Silero on ${length} samples`, probabilities);
    for (const rate of [RATE, 44_100])
      note(
        `band powers of ${length} samples at ${rate} Hz`,
        await bandPowers(new Tape([new MemorySignal(sound(length))], 1, rate), 0),
      );
  }
}

export async function checksums(): Promise<Record<string, string>> {
  const sums = {};
  for (const part of [features, pitch, steps, signals, filters, matrices, measures, speech, flac, decoders]) {
    await part((name, values) => {
      sums[name] = createHash("sha256").update(values).digest("hex");
    });
  }
  return sums;
}
