// Reads back a clip that a shard stores as FLAC.
import { ByteReader } from "../bytes/reader.js";
import { openFlacDecoder } from "../codecs/flac/flac.js";
import { InputError } from "../core/errors.js";
import { memory } from "../kernels/heap.js";

/** Fills `target` from value `first` on, with the channels interleaved as in a WAV file. */
export function readFlacValues(path: string, start: number, length: number, target: Float32Array, first: number): void {
  const file = new ByteReader({ kind: "range", path, start, length });
  let decoder: ReturnType<typeof openFlacDecoder> | undefined;
  try {
    decoder = openFlacDecoder(file, 0);
    const { channels } = decoder;
    let at = channels * decoder.seekBefore(Math.floor(first / channels)) - first;
    while (at < target.length) {
      const block = decoder.next(Math.ceil((target.length - at) / channels));
      if (!block) throw new InputError("its FLAC is cut short");
      for (let channel = 0; channel < channels; channel++) {
        const samples = new Float32Array(
          memory.buffer,
          block.address + channel * block.channelStrideBytes,
          block.frames,
        );
        if (channels === 1) target.set(samples.subarray(Math.max(0, -at), target.length - at), Math.max(0, at));
        else {
          for (let n = 0, to = at + channel; n < samples.length && to < target.length; n++, to += channels)
            if (to >= 0) target[to] = samples[n] as number;
        }
      }
      at += channels * block.frames;
    }
  } finally {
    (decoder ?? file).close();
  }
}
