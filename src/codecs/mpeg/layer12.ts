// Layers I and II, through libmpg123.
import { type Allocation, InstancePool, type PackageInternals } from "../package-decoder.js";
import type { FrameDecoder } from "./frame-decoder.js";

interface Mpg123Exports {
  mpeg_decoder_feed(decoder: number, input: number, bytes: number): number;
  mpeg_decoder_read(
    decoder: number,
    output: number,
    capacity: number,
    frames: number,
    sampleRate: number,
    message: number,
  ): number;
}

interface Mpg123Internals extends PackageInternals<Mpg123Exports> {
  _decoder: number;
  _input: Allocation<Uint8Array>;
  _output: Allocation<Float32Array>;
  _samplesDecodedPtr: Allocation<Uint32Array>;
  _sampleRatePtr: Allocation<Uint32Array>;
  _errorStringPtr: Allocation<Uint32Array>;
}

const NEED_MORE = -10;
const NEW_FORMAT = -11;

const instances = new InstancePool(async () => {
  const { MPEGDecoder } = await import("mpg123-decoder");
  return new MPEGDecoder({ enableGapless: false }) as unknown as Mpg123Internals;
});

export async function createLayer12Decoder(): Promise<FrameDecoder> {
  const instance = await instances.take();
  const { wasm, internals } = instance;
  const { _decoder: decoder, _input: input, _output: output, _samplesDecodedPtr: decoded } = internals;
  instance.reset();

  function read(): number {
    decoded.buf[0] = 0;
    return wasm.mpeg_decoder_read(
      decoder,
      output.ptr,
      output.buf.length,
      decoded.ptr,
      internals._sampleRatePtr.ptr,
      internals._errorStringPtr.ptr,
    );
  }

  return {
    decode(header, bytes, offset, length) {
      input.buf.set(bytes.subarray(offset, offset + length));
      const status = instance.guard(() => {
        wasm.mpeg_decoder_feed(decoder, input.ptr, length);
        const first = read();
        return first === NEW_FORMAT ? read() : first;
      });
      if (status !== 0 && status !== NEED_MORE) return null;
      const frames = decoded.buf[0] as number;
      return instance.toBlock([output.ptr, output.ptr + 4 * frames].slice(0, header.channels), frames);
    },

    close: () => instances.give(instance),
  };
}
