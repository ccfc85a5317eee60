import { Scratch } from "../../kernels/heap.js";
import { checkSameLayout } from "../downmix.js";
import { damaged } from "../faults.js";
import { frameDecoders } from "../flac/frame-decoder.js";
import { parseFrameHeader, parseStreamInfo, type StreamInfo } from "../flac/headers.js";
import type { PacketDecoder } from "./packet-decoder.js";

/** The mapping's own 9 bytes, "fLaC" and a metadata block header. */
const STREAM_INFO_OFFSET = 17;
const staging = new Scratch();

export async function createFlacDecoder(): Promise<PacketDecoder> {
  const decoder = frameDecoders.take();
  let info: StreamInfo;
  return {
    start(packet) {
      info = parseStreamInfo(packet.subarray(STREAM_INFO_OFFSET));
      return { ...info, preSkip: 0 };
    },

    decode(packet) {
      // No metadata block starts as a frame does.
      if (packet[0] !== 0xff) return null;
      const header = parseFrameHeader(packet, 0, info);
      if (!header) throw damaged("a frame has no valid header");
      const bytes = staging.bytes(packet.length);
      bytes.set(packet);
      decoder.load(bytes);
      const frame = decoder.readFirst(header, 0);
      if (typeof frame === "string")
        throw damaged(`frame ${header.number} ${frame === "incomplete" ? "is incomplete" : frame}`);
      checkSameLayout(info, header);
      return decoder.finish();
    },

    close: () => frameDecoders.give(decoder),
  };
}
