// The start of a clip's audio, and the waveform and the player that are made of it.

import wavEncoder from "wav-encoder";
import type { Config } from "../../config/config.js";
import { type Clip, inputOf } from "../../core/clip.js";
import { InputError } from "../../core/errors.js";
import { readValues } from "../../dataset/stored-values.js";
import { addScaled, fill, peak, scale } from "../../dsp/vector.js";
import { Scratch } from "../../kernels/heap.js";
import { openSource } from "../../runtime/open-source.js";
import { readStoredChannels } from "../../runtime/stored-channels.js";
import type { WorkerStatus } from "../../runtime/watchdog.js";
import { cutSource } from "../../stages/cut/cut-source.js";
import { findsSpeech } from "../../stages/cut/segment/schema.js";
import { atRate } from "../../stages/signals/resampled-signal.js";
import { Excerpt, MemorySignal, type Signal } from "../../stages/signals/signal.js";
import { runStages } from "../../stages/stage.js";
import { waveformStages } from "../../stages/stages.js";
import { soundingSamples } from "../scan/item.js";
import { type ClipContents, MAX_VIEW_SECONDS, type RemadeContent, type Sound } from "./view.js";

const MAX_SAMPLES = 2 ** 22;
/** A clip that keeps its own length is cut again from this much of its source. */
const MAX_REMADE_SAMPLES = 2 ** 24;
const WAVEFORM_COLUMNS = 400;
/** A player takes the highest of these at which it fits, and is cut short at the last. */
const PLAYER_RATES = [48_000, 32_000, 24_000, 16_000];
/** Browsers refuse lower rates. */
const MIN_PLAYER_RATE = 8000;

const audioScratch = new Scratch();
const playerScratch = new Scratch();

/** The samples lie in kernel memory, and are valid until the next audio is read. */
export interface Audio {
  samples: Float32Array;
  sampleRate: number;
}

function room(sampleRate: number, samples = Infinity): Float32Array {
  return audioScratch.floats(Math.min(samples, MAX_VIEW_SECONDS * sampleRate, MAX_SAMPLES));
}

/** Several channels are drawn and played as their mean. */
function mixInto(target: Float32Array, channels: readonly Float32Array[]): void {
  fill(target, 0);
  for (const channel of channels) addScaled(target, channel, 1 / channels.length);
}

async function remake(
  { source, config, channel, piece = 0, start }: RemadeContent,
  watch: WorkerStatus,
): Promise<Audio> {
  const { audio } = config;
  const stages = await waveformStages({ ...config, augment: undefined, measures: [], filter: null }, {});
  const opened = await openSource(source, config, { watch, channel });
  let samples: Float32Array | undefined;
  const keep = async (clip: Clip): Promise<void> => {
    const { row } = clip;
    if (row.start !== start) return;
    samples = room(audio.sample_rate, soundingSamples(row.augment, row.samples, row.valid_samples));
    mixInto(samples, inputOf(clip).channels);
  };
  try {
    const input = inputOf(opened);
    if (audio.duration === null && !audio.trim_silence && !findsSpeech(config))
      input.channels = await Promise.all(input.channels.map((signal) => Excerpt.of(signal, 0, MAX_REMADE_SAMPLES)));
    const clips = opened.prepared
      ? [opened.prepared]
      : await cutSource(opened, config, () => {}, { first: piece, end: piece + 1 });
    for await (const clip of clips) {
      if (clip.row.start === start) await runStages(stages, clip, () => {}, keep);
      if (samples) break;
    }
  } finally {
    opened.close();
    for (const stage of stages) stage.close?.();
  }
  if (!samples) throw new InputError("its source no longer gives this clip");
  return { samples, sampleRate: audio.sample_rate };
}

export async function readAudio(
  content: NonNullable<ClipContents["audio"]>,
  config: Config,
  watch: WorkerStatus,
): Promise<Audio> {
  if (content.kind === "remade") return remake(content, watch);
  if (content.kind === "dataset") {
    const { sampleRate, augment, validSamples } = content;
    const samples = room(sampleRate, Math.max(1, soundingSamples(augment, content.samples, validSamples)));
    if (content.channels) {
      const stored = readStoredChannels(content, "all", content.channels);
      mixInto(samples, inputOf(stored).channels);
      stored.release();
    } else readValues(content, samples);
    return { samples, sampleRate };
  }
  const opened = await openSource(
    content,
    { ...config, audio: { ...config.audio, channels: 1 } },
    { watch, ownRate: true },
  );
  try {
    const sampleRate = opened.row.sample_rate;
    const samples = room(sampleRate);
    return { samples: samples.subarray(0, await (inputOf(opened).channels[0] as Signal).read(samples)), sampleRate };
  } finally {
    opened.close();
  }
}

async function playerOf({ samples, sampleRate: ownRate }: Audio, bytes: number): Promise<Sound["player"]> {
  const seconds = samples.length / ownRate;
  const rates = PLAYER_RATES.map((rate) => Math.max(MIN_PLAYER_RATE, Math.min(rate, ownRate)));
  const sampleRate = rates.find((rate) => 2 * rate * seconds <= bytes) ?? Math.min(...rates);
  const target = playerScratch.floats(Math.floor(bytes / 2));
  const played = target.subarray(0, await atRate(new MemorySignal(samples), ownRate, sampleRate).read(target));
  // 16 bits would clip a float waveform that training sees whole.
  const gain = 1 / Math.max(1, peak(played));
  scale(played, gain);
  const wav = wavEncoder.encode.sync(
    { sampleRate, channelData: [played] },
    { bitDepth: 16, float: false, symmetric: true },
  );
  return { wav: new Uint8Array(wav), seconds: played.length / sampleRate, sampleRate, gain };
}

export async function soundOf(audio: Audio, playerBytes: number): Promise<Sound> {
  const { samples, sampleRate } = audio;
  const columns = Math.min(WAVEFORM_COLUMNS, samples.length);
  const [lows, highs] = [new Float32Array(columns).fill(Infinity), new Float32Array(columns).fill(-Infinity)];
  for (let n = 0; n < samples.length; n++) {
    const column = Math.floor((n * columns) / samples.length);
    lows[column] = Math.min(lows[column] as number, samples[n] as number);
    highs[column] = Math.max(highs[column] as number, samples[n] as number);
  }
  return { seconds: samples.length / sampleRate, lows, highs, player: await playerOf(audio, playerBytes) };
}
