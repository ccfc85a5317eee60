// Settings that several steps have.
import { type Range, range, type Zod } from "../dsp/ranges.js";

export const snrDb = (z: Zod, initial: Range) =>
  range(
    z,
    z.number().min(-60).max(120),
    initial,
    "The signal-to-noise ratio in dB, over the clip's sound without its padding.",
  );

export const decibels = (z: Zod, initial: Range, description: string) =>
  range(z, z.number().min(-120).max(60), initial, description);

export const hertz = (z: Zod, initial: Range, what: string) =>
  range(z, z.number().min(1), initial, `${what} in Hz. A range is drawn on a logarithmic scale.`);

export const noisePath = (z: Zod) => z.string().min(1).describe("A noise recording, or a folder of them.");

export const vocoderWindow = (z: Zod) =>
  z
    .number()
    .min(0.01)
    .max(0.5)
    .default(0.064)
    .describe(
      "The frame length where pitch and speed are parted. Shorter keeps attacks sharp; longer suits low chords.",
    );
