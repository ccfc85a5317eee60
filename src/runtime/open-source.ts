// The one way to open a source, whole or as a segment.

import { openAudio } from "../codecs/open.js";
import type { StreamWarning } from "../codecs/stream.js";
import type { Config } from "../config/config.js";
import { type Clip, channelsOf, type Track, withChannels } from "../core/clip.js";
import { idText } from "../core/clip-id.js";
import type { AttemptError } from "../core/errors.js";
import { statOrReason, versionOf } from "../core/paths.js";
import { Random } from "../core/random.js";
import { resampledLength } from "../dsp/resample.js";
import { bytesOf, changedWhileRunning, isPacked } from "../inputs/bytes-of.js";
import {
  type DatasetSource,
  type FileSource,
  partnerSource,
  recordingsOf,
  type Source,
  type SynthSource,
} from "../inputs/source.js";
import type { OpenSource } from "../stages/cut/cut.js";
import { synthLength, toSamples } from "../stages/cut/lengths.js";
import { bufferLender } from "../stages/signals/buffers.js";
import { atRate } from "../stages/signals/resampled-signal.js";
import { MemorySignal, type Signal } from "../stages/signals/signal.js";
import type { StreamFacts, StreamSignal } from "../stages/signals/stream-signal.js";
import type { SynthConfig } from "../stages/synth/schema.js";
import { type OpenedPartner, openPartner } from "./open-partner.js";
import { choiceFor, openRecording, type RecordingOptions } from "./open-recording.js";
import { readStoredChannels } from "./stored-channels.js";

export interface OpenedSource extends OpenSource {
  /** A stored clip that had this job's `audio` section already, and is not cut again. */
  prepared?: Clip;
  /** Its rows' `channel`. */
  channel?: number;
  /** How many channels there are to open with `audio.channel: each`. */
  channelCount?: number;
  /** Throws unless its tracks end together. Call it once the clips are cut. */
  checkLengths?(): Promise<void>;
  /** For a recording: what its file holds. */
  stream?: StreamFacts;
  warnings(): StreamWarning[];
  /** Some of what was asked for is missing from the part that has been read. */
  lostSound(): boolean;
  close(): void;
}

export interface OpenOptions extends RecordingOptions {
  split?: string;
  /** With `audio.channel: each`, the one to open. Without it, they are mixed. */
  channel?: number;
}

/** Times in manifests are rounded, so a segment may end this much after its recording. */
const ROUNDING_SECONDS = 0.1;
const lendWhole = bufferLender();

function opened(source: Source, tracks: Track<Signal>[], sampleRate: number, { split }: OpenOptions): OpenedSource {
  return {
    id: source.id,
    row: { source: source.source, sample_rate: sampleRate, start: 0, split, meta: source.meta, augment: [] },
    tracks,
    validEnd: Infinity,
    warnings: () => [],
    lostSound: () => false,
    close() {
      for (const signal of channelsOf(tracks)) signal.close();
    },
  };
}

/** Names a source after the channel that `audio.channel: each` took from it. */
function asChannel(source: OpenedSource, channel: number | undefined, channelCount: number): OpenedSource {
  if (channel === undefined) return source;
  return { ...source, id: idText({ source: source.id, channel }), channel, channelCount };
}

function endsEarly(
  { offsetSeconds = 0, durationSeconds, endPaddingSeconds = 0 }: FileSource,
  stream: StreamSignal,
): StreamWarning[] {
  if (durationSeconds === undefined || stream.endFound === null) return [];
  const [asked, end] = [offsetSeconds + durationSeconds - endPaddingSeconds, stream.endFound / stream.sampleRate];
  if (asked - end <= ROUNDING_SECONDS) return [];
  const [askedText, endText] = [asked, end].map((seconds) => Number(seconds.toFixed(3)));
  const message = `it is cut short: the segment ends at ${askedText} s, but the recording at ${endText} s. The samples present are used. Check the row's times and their unit`;
  return [{ kind: "cut_short", message }];
}

/** Whether a file's damage lies in the part that a source reads. Damage with no place is taken for a lost end. */
function touches({ kind, holes }: StreamWarning, { offsetSeconds = 0, durationSeconds }: FileSource): boolean {
  if (kind === "cut_short" && durationSeconds === undefined) return true;
  const until = offsetSeconds + (durationSeconds ?? Infinity);
  return holes?.some(([start, end]) => start < until && end > offsetSeconds) ?? false;
}

/** What was wrong with a file that is no longer as it was listed says nothing about the listed file. */
export function changedSinceListed(source: Source): AttemptError | null {
  // Piped audio has a hash for its version, and cannot change.
  const hasChanged = (file: FileSource): boolean => {
    const { path, version } = file.member?.container ?? file;
    const stats = file.version.startsWith("sha256:") ? "piped" : statOrReason(path);
    return typeof stats !== "string" && versionOf(stats) !== version;
  };
  return recordingsOf(source).some(hasChanged) ? changedWhileRunning() : null;
}

async function openFile(source: FileSource, { audio }: Config, options: OpenOptions): Promise<OpenedSource> {
  const each = source.channel === undefined ? options.channel : undefined;
  const choice = source.channel ?? each ?? choiceFor(audio);
  const input = await openRecording(source, choice, audio, options);
  const partners: OpenedPartner[] = [];
  const close = (): void => {
    for (const recording of [input, ...partners]) recording.close();
  };
  try {
    for (const partner of source.partners ?? [])
      partners.push(await openPartner(partner.name, partnerSource(source, partner), input, choice, audio, options));
    const { stream, sampleRate } = input;
    const warnings = (): StreamWarning[] => [input, ...partners].flatMap((recording) => recording.warnings());
    const file = opened(source, [{ name: null, channels: input.channels }, ...partners], sampleRate, options);
    file.row.start = toSamples(source.offsetSeconds ?? 0, sampleRate);
    if (source.partial) file.row.partial = true;
    file.stream = input.facts;
    file.warnings = () => [...warnings(), ...endsEarly(source, stream)];
    file.lostSound = () =>
      endsEarly(source, stream).length > 0 || warnings().some((warning) => touches(warning, source));
    file.close = close;
    if (partners.length > 0) {
      file.checkLengths = async () => {
        for (const partner of partners) await partner.checkLength();
      };
    }
    return asChannel(file, each, input.facts.channels);
  } catch (error) {
    close();
    throw error;
  }
}

/** A signal of samples that `write` makes at once. */
function inMemory(length: number, write: (samples: Float32Array) => Float32Array): MemorySignal {
  const buffers = lendWhole(1);
  try {
    return new MemorySignal(write(buffers.floats(length)[0] as Float32Array), buffers.release);
  } catch (error) {
    buffers.release();
    throw error;
  }
}

let synthesis: typeof import("../stages/synth/synthesize.js") | undefined;

async function openSynthetic(source: SynthSource, config: Config, options: OpenOptions): Promise<OpenedSource> {
  synthesis ??= await import("../stages/synth/synthesize.js");
  const [{ audio, seed, synth }, { synthesize }] = [config, synthesis];
  let { meta } = source;
  const signal = inMemory(synthLength(audio), (samples) => {
    meta = synthesize(
      synth as SynthConfig,
      source.index,
      new Random(seed, source.id, "synth"),
      audio.sample_rate,
      samples,
    );
    return samples;
  });
  const copies = Array.from({ length: audio.channels - 1 }, () => new MemorySignal(signal.samples));
  return opened({ ...source, meta }, [{ name: null, channels: [signal, ...copies] }], audio.sample_rate, options);
}

function openStored(source: DatasetSource, { audio }: Config, options: OpenOptions): OpenedSource {
  // Old padding would be cut into clips of its own. Once a clip is augmented, though, its sound may lie anywhere.
  const dropsPadding = !source.prepared && audio.duration !== null && source.augment.length === 0;
  const each = !source.prepared && source.channels ? options.channel : undefined;
  const stored = readStoredChannels(source, each ?? choiceFor(audio), audio.channels);
  const rate = options.ownRate ? source.sampleRate : audio.sample_rate;
  const signals = channelsOf(stored.tracks).map((samples) =>
    atRate(
      new MemorySignal(dropsPadding ? samples.subarray(0, source.validSamples) : samples, stored.release),
      source.sampleRate,
      rate,
    ),
  );
  const whole = { ...opened(source, withChannels(stored.tracks, signals), rate, options), channel: source.channel };
  const clip = asChannel(whole, each, source.channels ?? 1);
  const [start, validEnd] = [source.start, source.validSamples].map((n) =>
    resampledLength(n, source.sampleRate, rate),
  ) as [number, number];
  Object.assign(clip.row, { start, augment: source.augment });
  if (source.partial) clip.row.partial = true;
  if (!source.prepared) return { ...clip, validEnd };
  const { split, meta, augment, partial, ...place } = clip.row;
  const row = {
    ...place,
    samples: source.samples,
    valid_samples: validEnd,
    split,
    meta,
    augment,
    ...(partial && { partial }),
    ...(source.measures && { measures: source.measures }),
  };
  const { tracks } = stored;
  return {
    ...clip,
    validEnd,
    prepared: { id: { source: source.id }, row, tracks, unpadded: null, passedFilter: source.passedFilter },
  };
}

export async function openSource(source: Source, config: Config, options: OpenOptions = {}): Promise<OpenedSource> {
  if (source.kind === "file") return openFile(source, config, options);
  return source.kind === "synth" ? openSynthetic(source, config, options) : openStored(source, config, options);
}

/** The length at the job's rate where our own readers find it in a header, else null. Nothing is decoded. */
export async function knownLength(source: Source, { audio }: Config): Promise<number | null> {
  if (source.kind === "synth") return synthLength(audio);
  if (source.kind === "dataset") return resampledLength(source.samples, source.sampleRate, audio.sample_rate);
  if (isPacked(source)) return null;
  const stream = await bytesOf(source)
    .then((bytes) => openAudio(bytes, "mix", { seekableOnly: true }))
    .catch(() => null);
  stream?.close();
  if (!stream || stream.frames === null) return null;
  const rest = Math.max(0, stream.frames - toSamples(source.offsetSeconds ?? 0, stream.sampleRate));
  const frames = Math.min(rest, toSamples(source.durationSeconds ?? Infinity, stream.sampleRate));
  return resampledLength(frames, stream.sampleRate, audio.sample_rate);
}
