// Layer III's joint stereo: mid/side, and intensity, where high bands are one signal and a position between the sides.
import { cos, pow, sin } from "../../core/math.js";
import { type Bands, LONG } from "./bands.js";
import type { Granule } from "./granule.js";
import type { FrameHeader } from "./header.js";
import { mp3Kernels } from "./kernels.js";

export function undoMidSide(left: Float32Array, right: Float32Array, start: number, end: number): void {
  const gain = Math.SQRT1_2;
  mp3Kernels.combine(left.byteOffset + 4 * start, right.byteOffset + 4 * start, end - start, gain, gain, gain, -gain);
}

/** The gains of the two sides, or null for a position that means "not intensity". */
function intensityGains(position: number, isMpeg1: boolean, granule: Granule): [number, number] | null {
  if (position >= (isMpeg1 ? 7 : 16)) return null;
  if (isMpeg1) {
    const [sine, cosine] = [sin((position * Math.PI) / 12), cos((position * Math.PI) / 12)];
    return [sine / (sine + cosine), cosine / (sine + cosine)];
  }
  const quieter = pow(2, (-(1 + granule.intensityScale) * Math.ceil(position / 2)) / 4);
  return position % 2 === 1 ? [quieter, 1] : [1, quieter];
}

/** Intensity covers the bands above the last non-zero line of the right `granule`, whose factors are the positions. */
export function undoIntensity(
  header: FrameHeader,
  { ends, windows }: Bands,
  left: Float32Array,
  granule: Granule,
): void {
  const { lines: right, factors: positions } = granule;
  const hasSoundAbove = [false, false, false, false];
  for (let band = windows.length - 1; band >= 0; band--) {
    const window = windows[band] as number;
    const [start, end] = [ends[band - 1] ?? 0, ends[band] as number];
    if (!hasSoundAbove[window] && right.subarray(start, end).some((line) => line !== 0)) {
      hasSoundAbove[window] = true;
      hasSoundAbove[LONG] = true;
    }
    // The top band has no scale factor, and takes the position of the one below.
    const stride = window === LONG ? 1 : 3;
    const position = positions[band + stride < windows.length ? band : band - stride] as number;
    const gains = hasSoundAbove[window] ? null : intensityGains(position, header.isMpeg1, granule);
    if (gains)
      mp3Kernels.combine(
        left.byteOffset + 4 * start,
        right.byteOffset + 4 * start,
        end - start,
        gains[0],
        0,
        gains[1],
        0,
      );
    else if (header.usesMidSide) undoMidSide(left, right, start, end);
  }
}
