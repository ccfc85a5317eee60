// From an open source to its clips: trim silence, filter by length, then trim, pad or split.

import { type Clip, channelsOf, inputOf, type Track, withChannels } from "../../core/clip.js";
import { InputError } from "../../core/errors.js";
import { LIMITS } from "../../core/limits.js";
import { copy, fill } from "../../dsp/vector.js";
import { type Buffers, bufferLender, slices } from "../signals/buffers.js";
import { Excerpt, readAll, type Signal } from "../signals/signal.js";
import type { Remarker } from "../stage.js";
import { SoundAround } from "../transcripts/sound-around.js";
import { clipLength, lengthFault, type PieceRange, secondsOf, splitHop, toSamples } from "./lengths.js";
import type { AudioConfig } from "./schema.js";
import { type Survey, soundingRange, survey } from "./survey.js";

/** A source as signals at the job's rate. */
export interface OpenSource {
  id: string;
  /** What its clips' rows have in common. `start` is where the signals start in their recording. */
  row: Omit<Clip["row"], "samples" | "valid_samples">;
  tracks: Track<Signal>[];
  /** Where the padding of an earlier job starts in it. */
  validEnd: number;
}

/** Some samples of each channel, and where they start in the source's signals. */
interface Cut {
  channels: Float32Array[];
  filled: number;
  start: number;
  piece?: number;
}

const ALL_PIECES: PieceRange = { first: 0, end: null };
const FIRST_GUESS_SAMPLES = 2 ** 18;
const lendClip = bufferLender();
const lendCarry = bufferLender();

export function refuseEmpty(count: number): void {
  if (count === 0) throw new InputError("it holds no samples. Check the file, and its offset if it has one");
}

function copyAll(targets: readonly Float32Array[], sources: readonly Float32Array[]): void {
  for (const [index, target] of targets.entries()) copy(target, sources[index] as Float32Array);
}

async function readWhole(signals: readonly Signal[], buffers: Buffers, audio: AudioConfig): Promise<Cut> {
  let filled = 0;
  // Room for one sample more than expected shows the end without another read.
  for (let wanted = signals[0]?.length ?? FIRST_GUESS_SAMPLES; wanted <= LIMITS.maxClipSamples; ) {
    const channels = buffers.floats(wanted + 1);
    filled += await readAll(signals, slices(channels, filled));
    if (filled <= wanted) return { channels: slices(channels, 0, filled), filled, start: 0 };
    wanted = Math.max(filled, Math.min(2 * wanted, LIMITS.maxClipSamples));
  }
  throw new InputError(
    `it is longer than the ${Math.floor(secondsOf(LIMITS.maxClipSamples, audio))} s that one clip may last. Set audio.duration with audio.long_clips: split`,
  );
}

async function readStart(signals: readonly Signal[], buffers: Buffers, length: number, remark: Remarker): Promise<Cut> {
  const channels = buffers.floats(length + 1);
  const count = await readAll(signals, channels);
  if (count > length) remark({ kind: "trimmed" });
  return { channels: slices(channels, 0, length), filled: Math.min(count, length), start: 0 };
}

async function* readPieces(
  signals: readonly Signal[],
  buffers: Buffers,
  audio: AudioConfig,
  { first, end }: PieceRange,
  remark: Remarker,
): AsyncGenerator<Cut> {
  const [length, hop] = [clipLength(audio) ?? 0, splitHop(audio)];
  const overlap = length - hop;
  const carryBuffers = lendCarry(signals.length);
  try {
    const [channels, carry] = [buffers.floats(length), carryBuffers.floats(overlap)];
    if (first > 0) for (const signal of signals) await signal.seek(first * hop);
    for (let piece = first, carried = 0; piece !== end; piece++, carried = overlap) {
      const filled = carried + (await readAll(signals, slices(channels, carried)));
      if (piece === 0) refuseEmpty(filled);
      else if (filled <= overlap) return;
      if (filled < toSamples(audio.min_last_clip, audio.sample_rate)) {
        const reason = `its last ${secondsOf(filled, audio)} s are less than audio.min_last_clip (${audio.min_last_clip} s)`;
        return remark({ kind: "left_out", reason });
      }
      // Later stages change a clip in place.
      copyAll(carry, slices(channels, hop));
      yield { channels, filled, start: piece * hop, piece };
      if (filled < length) return;
      copyAll(channels, carry);
    }
  } finally {
    carryBuffers.release();
  }
}

function clipOf(source: OpenSource, origin: number, { channels, filled, start, piece }: Cut, audio: AudioConfig): Clip {
  refuseEmpty(filled);
  for (const channel of channels) fill(channel.subarray(filled), audio.pad_value);
  const { source: name, sample_rate, split, meta, augment, partial } = source.row;
  const row = {
    source: name,
    sample_rate,
    start: source.row.start + origin + start,
    samples: (channels[0] as Float32Array).length,
    valid_samples: Math.max(0, Math.min(filled, source.validEnd - origin - start)),
    split,
    meta,
    augment,
    partial,
  };
  return { id: { source: source.id, piece }, row, tracks: withChannels(source.tracks, channels), unpadded: filled };
}

async function markPartial(clip: Clip, cut: Cut, around: SoundAround): Promise<Clip> {
  if (!clip.row.partial && (await around.liesOutside(cut))) clip.row.partial = true;
  return clip;
}

export async function* cutClips(
  source: OpenSource,
  audio: AudioConfig,
  remark: Remarker,
  pieces: PieceRange = ALL_PIECES,
): AsyncGenerator<Clip> {
  let signals = channelsOf(source.tracks);
  let length = signals[0]?.length ?? null;
  let origin = 0;
  let surveyed: Survey | undefined;
  let around: SoundAround | undefined;
  const buffers = lendClip(signals.length);
  try {
    if (audio.trim_silence || (length === null && (audio.min_duration !== null || audio.max_duration !== null))) {
      surveyed = await survey(source.tracks);
      refuseEmpty(surveyed.length);
      const { start, end } = audio.trim_silence
        ? soundingRange(surveyed, audio.trim_silence.top_db)
        : { start: 0, end: surveyed.length };
      [origin, length, signals] = [start, end - start, []];
      for (const signal of surveyed.signals) signals.push(await Excerpt.of(signal, start, end - start));
    }
    const reason = length === null ? null : lengthFault(length, audio);
    const fixedLength = clipLength(audio);
    const hop = audio.long_clips === "split" ? splitHop(audio) : null;
    around = new SoundAround(signals, inputOf(source).channels.length, hop);
    signals = around.signals;
    if (reason) {
      if (pieces.first === 0) remark({ kind: "left_out", reason });
    } else if (audio.long_clips === "split") {
      for await (const cut of readPieces(signals, buffers, audio, pieces, remark))
        yield await markPartial(clipOf(source, origin, cut, audio), cut, around);
    } else {
      const cut = await (fixedLength === null
        ? readWhole(signals, buffers, audio)
        : readStart(signals, buffers, fixedLength, remark));
      yield await markPartial(clipOf(source, origin, cut, audio), cut, around);
    }
  } finally {
    buffers.release();
    around?.release();
    surveyed?.release();
  }
}
