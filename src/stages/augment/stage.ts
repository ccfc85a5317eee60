import { CLEAN_TRACK, type Clip, channelsOf, inputOf, isAmong, withChannels } from "../../core/clip.js";
import { idText } from "../../core/clip-id.js";
import { transcriptColumns } from "../../core/transcripts.js";
import { copy, fill } from "../../dsp/vector.js";
import { Scratch } from "../../kernels/heap.js";
import type { StageConfig, TextConfig } from "../config.js";
import { clipLength } from "../cut/lengths.js";
import { slices } from "../signals/buffers.js";
import type { Stage } from "../stage.js";
import type { Assets } from "./assets/library.js";
import { Augmenter } from "./augmenter.js";
import type { AugmentConfig } from "./schema.js";

/** Makes the copies of each clip of the augmented splits. */
export function augmentStage(
  augment: AugmentConfig,
  { audio, seed, manifest }: StageConfig & TextConfig,
  assets: Assets,
): Stage {
  const augmenter = new Augmenter(augment, { seed, sampleRate: audio.sample_rate, assets });
  const padded = new Scratch();

  /** A step may change a clip's length, but a fixed-length shard cannot. */
  function refit(channels: Float32Array[], length: number): Float32Array[] {
    if (length <= (channels[0] as Float32Array).length) return slices(channels, 0, length);
    const room = padded.floats(channels.length * length);
    return channels.map((samples, index) => {
      const longer = room.subarray(index * length, (index + 1) * length);
      copy(longer, samples);
      fill(longer.subarray(samples.length), audio.pad_value);
      return longer;
    });
  }

  /** The original is copy 0, so that keeping it changes neither the ids nor the draws of the others. */
  async function* copiesOf(clip: Clip): AsyncGenerator<Clip> {
    const { id, row } = clip;
    if (augment.keep_original) yield { ...clip, id: { ...id, copy: 0 } };
    const mayGrow = audio.duration === null && transcriptColumns(row.meta, manifest.text_columns).length > 0;
    const followers = channelsOf(clip.tracks.slice(1));
    const input = { channels: inputOf(clip).channels, followers, validSamples: row.valid_samples, mayGrow };
    for (let number = 1; number <= augment.copies; number++) {
      const result = await augmenter.apply(input, idText(id), number);
      const length = clipLength(audio) ?? (result.channels[0] as Float32Array).length;
      const changes = {
        samples: length,
        valid_samples: Math.min(result.validSamples, length),
        augment: [...row.augment, ...result.applied],
        ...(augmenter.losesSoundAt(length) && { partial: true as const }),
      };
      const tracks = withChannels(clip.tracks, refit([...result.channels, ...result.followers], length));
      yield { ...clip, id: { ...id, copy: number }, row: { ...row, ...changes }, tracks };
    }
  }

  return {
    apply(cut) {
      const clean = { name: CLEAN_TRACK, channels: inputOf(cut).channels };
      const clip = augment.keep_clean ? { ...cut, tracks: [...cut.tracks, clean] } : cut;
      return isAmong(clip.row.split, augment.splits) ? copiesOf(clip) : clip;
    },
    close: () => {
      augmenter.close();
      padded.release();
    },
  };
}
