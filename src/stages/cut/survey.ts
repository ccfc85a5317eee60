// A first pass over a signal, for the steps that must know all of it before the first clip is cut.
import { channelsOf, inputOf, type Track } from "../../core/clip.js";
import { InputError } from "../../core/errors.js";
import { pow } from "../../core/math.js";
import { energy } from "../../dsp/vector.js";
import { bufferLender, slices } from "../signals/buffers.js";
import { MemorySignal, readAll, type Signal } from "../signals/signal.js";

// The frames of librosa.effects.trim: 2048 samples, centred on every 512th.
const HOP = 512;
const HOPS_IN_FRAME = 4;
const SMALLEST_POWER = 1e-10;
/** A signal up to this long is kept from the first pass; a longer one is decoded a second time. */
const BLOCK_SAMPLES = 2 ** 23;

const lendBlock = bufferLender();

/** Trimming would leave nothing. */
export class SilenceError extends InputError {}

export interface Survey {
  /** The same samples again, from the start, until `release`. */
  signals: Signal[];
  length: number;
  /** Of the input track, over all its channels. */
  hopEnergies: number[];
  release(): void;
}

export async function survey(tracks: Track<Signal>[]): Promise<Survey> {
  const signals = channelsOf(tracks);
  const buffers = lendBlock(signals.length);
  try {
    const blocks = buffers.floats(BLOCK_SAMPLES);
    const heard = blocks.slice(0, inputOf({ tracks }).channels.length);
    const hopEnergies: number[] = [];
    let length = 0;
    for (let count = BLOCK_SAMPLES; count === BLOCK_SAMPLES; length += count) {
      count = await readAll(signals, blocks);
      for (let at = 0; at < count; at += HOP)
        hopEnergies.push(heard.reduce((sum, block) => sum + energy(block.subarray(at, Math.min(at + HOP, count))), 0));
    }
    const isHeld = length < BLOCK_SAMPLES;
    if (!isHeld) for (const signal of signals) await signal.seek(0);
    const again = isHeld ? slices(blocks, 0, length).map((samples) => new MemorySignal(samples)) : signals;
    return { signals: again, length, hopEnergies, release: buffers.release };
  } catch (error) {
    buffers.release();
    throw error;
  }
}

/** From the first to the last frame that is less than `topDb` below the loudest. */
export function soundingRange({ length, hopEnergies }: Survey, topDb: number): { start: number; end: number } {
  if (!hopEnergies.some((hop) => hop > 0)) {
    throw new SilenceError(
      "it is silent throughout, so trimming leaves nothing. To keep it, switch audio.trim_silence off",
    );
  }
  const powers = Float64Array.from({ length: 1 + Math.floor(length / HOP) }, (_, frame) => {
    let sum = 0;
    for (let hop = frame - HOPS_IN_FRAME / 2; hop < frame + HOPS_IN_FRAME / 2; hop++) sum += hopEnergies[hop] ?? 0;
    return Math.max(sum / (HOPS_IN_FRAME * HOP), SMALLEST_POWER);
  });
  const threshold = powers.reduce((loudest, power) => Math.max(loudest, power)) * pow(10, -topDb / 10);
  const sounds = (power: number): boolean => power > threshold;
  return { start: HOP * powers.findIndex(sounds), end: Math.min(length, HOP * (powers.findLastIndex(sounds) + 1)) };
}
