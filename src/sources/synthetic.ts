import type { Meta, SynthSource } from "./source.js";

/** A clip's parameters are drawn when it is made. */
const NOT_YET_DRAWN: Meta = Object.freeze({});

export function syntheticSources(count: number): SynthSource[] {
  return Array.from({ length: count }, (_, index) => {
    const id = `synth-${String(index).padStart(7, "0")}`;
    return { kind: "synth", id, source: id, meta: NOT_YET_DRAWN, sizeInBytes: 0, index };
  });
}
