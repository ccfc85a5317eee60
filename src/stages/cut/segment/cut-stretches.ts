// From an open source to the clips of its stretches. Each stretch is cut as a source of its own would be.
import { type Clip, channelsOf, inputOf, withChannels } from "../../../core/clip.js";
import type { StageConfig } from "../../config.js";
import { Excerpt } from "../../signals/signal.js";
import type { Remarker } from "../../stage.js";
import { cutClips, type OpenSource, refuseEmpty } from "../cut.js";
import { secondsOf } from "../lengths.js";
import { stretchesOn } from "./find.js";
import { type Stretch, Tape } from "./tape.js";

export async function* cutStretches(source: OpenSource, config: StageConfig, remark: Remarker): AsyncGenerator<Clip> {
  const { audio } = config;
  const signals = [...channelsOf(source.tracks)];
  // An earlier job's padding would pass for the noise floor. Once a clip is augmented, its sound may lie anywhere.
  if (source.validEnd !== Infinity && source.row.augment.length === 0)
    for (const [index, signal] of signals.entries()) signals[index] = await Excerpt.of(signal, 0, source.validEnd);
  const tape = new Tape(signals, inputOf(source).channels.length, audio.sample_rate);
  const short = { count: 0, samples: 0 };
  let [found, segment] = [0, 0];

  async function* clipsOf({ start, end }: Stretch): AsyncGenerator<Clip> {
    const number = segment++;
    const channels = signals.map((_, channel) => tape.signal(channel, start, end));
    const row = { ...source.row, start: source.row.start + start };
    if (found > 1) row.partial = true;
    const stretch = {
      ...source,
      row,
      tracks: withChannels(source.tracks, channels),
      validEnd: source.validEnd - start,
    };
    const place = `the stretch at ${secondsOf(row.start, audio)} s: `;
    const remarkOnStretch: Remarker = (said) =>
      remark(said.kind === "left_out" ? { ...said, reason: place + said.reason } : said);
    for await (const clip of cutClips(stretch, audio, remarkOnStretch))
      yield { ...clip, id: { ...clip.id, segment: number } };
  }

  try {
    // Whether the first stretch holds all of the sound shows only at the second, or at the end.
    let first: Stretch | undefined;
    for await (const stretch of stretchesOn(tape, config, () => first)) {
      found++;
      if (first) yield* clipsOf(first);
      first = undefined;
      if (stretch.isTooShort) {
        short.count++;
        short.samples += stretch.end - stretch.start;
      } else if (found === 1) first = stretch;
      else yield* clipsOf(stretch);
    }
    if (first) yield* clipsOf(first);
  } finally {
    tape.release(Infinity);
  }
  refuseEmpty(tape.length);
  if (found === 0) {
    const reason = `segment found no speech in its ${secondsOf(tape.length, audio)} s, by the method ${config.segment?.method}`;
    remark({ kind: "left_out", reason });
  } else if (short.count > 0) {
    const reason = `${short.count} of its ${found} ${found === 1 ? "stretch" : "stretches"}, ${secondsOf(short.samples, audio)} s in all, had less speech than segment.min_seconds (${config.segment?.min_seconds} s)`;
    remark({ kind: "left_out", reason });
  }
}
