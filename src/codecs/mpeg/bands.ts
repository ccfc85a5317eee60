// The scale factor bands of Layer III.
import { intTable } from "../../kernels/heap.js";

export const LINES = 576;
/** The `windows` entry of a long band. */
export const LONG = 3;

const LOW_LONG = "6 6 6 6 6 6 8 10 12 14 16 20 24 28 32 38 46 52 60 68 58 54";
const LOW_SHORT = "4 4 4 6 8 10 12 14 18 24 30 40 18";

/** The widths of the long and the short bands, by sample rate. */
const WIDTHS: Record<number, readonly [long: string, short: string]> = {
  48000: ["4 4 4 4 4 4 6 6 6 8 10 12 16 18 22 28 34 40 46 54 54 192", "4 4 4 4 6 6 10 12 14 16 20 26 66"],
  44100: ["4 4 4 4 4 4 6 6 8 8 10 12 16 20 24 28 34 42 50 54 76 158", "4 4 4 4 6 8 10 12 14 18 22 30 56"],
  32000: ["4 4 4 4 4 4 6 6 8 10 12 16 20 24 30 38 46 56 68 84 102 26", "4 4 4 4 6 8 12 16 20 26 34 42 12"],
  24000: ["6 6 6 6 6 6 8 10 12 14 16 18 22 26 32 38 46 54 62 70 76 36", "4 4 4 6 8 10 12 14 18 24 32 44 12"],
  22050: [LOW_LONG, "4 4 4 6 6 8 10 14 18 26 32 42 18"],
  8000: ["12 12 12 12 12 12 16 20 24 28 32 40 48 56 64 76 90 2 2 2 2 2", "8 8 8 12 16 20 24 28 36 2 2 2 26"],
};

/** A granule's bands in the order that they are stored, in which each short band comes three times, once a window. */
export interface Bands {
  /** The line after each band, in kernel memory. */
  ends: Int32Array;
  /** 0 to 2, or LONG. */
  windows: number[];
  /** In kernel memory: where each line is stored, with the three windows interleaved as the filter bank takes them. */
  order: Int32Array;
}

export interface BandLayouts {
  long: Bands;
  short: Bands;
  mixed: Bands;
}

function layOut(longWidths: number[], shortWidths: number[]): Bands {
  const ends: number[] = [];
  const order: number[] = [];
  for (const width of longWidths) {
    for (let line = 0; line < width; line++) order.push(order.length);
    ends.push(order.length);
  }
  for (const width of shortWidths) {
    const start = order.length;
    for (let line = start; line < start + width; line++) order.push(line, line + width, line + 2 * width);
    ends.push(start + width, start + 2 * width, start + 3 * width);
  }
  const windows = [...longWidths.map(() => LONG), ...shortWidths.flatMap(() => [0, 1, 2])];
  return { ends: intTable(ends), windows, order: intTable(order) };
}

const layouts = new Map<number, BandLayouts>();

export function bandLayouts(sampleRate: number): BandLayouts {
  let found = layouts.get(sampleRate);
  if (!found) {
    const [long = [], short = []] = (WIDTHS[sampleRate] ?? [LOW_LONG, LOW_SHORT]).map((text) =>
      text.split(" ").map(Number),
    );
    const mixed = layOut(long.slice(0, sampleRate >= 32_000 ? 8 : 6), short.slice(3));
    found = { long: layOut(long, []), short: layOut([], short), mixed };
    layouts.set(sampleRate, found);
  }
  return found;
}
