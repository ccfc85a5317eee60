import { pow } from "../../core/math.js";
import { floatTable, Scratch } from "../../kernels/heap.js";
import { instantiate } from "../../kernels/load.js";
import { CODE_TABLES, POWERS, QUADS } from "./huffman-tables.js";

/** See src/kernels/assembly/mp3.ts. */
interface Mp3Kernels {
  workBytes(): number;
  mainDataBytes(): number;
  useTables(work: number, codeTables: number, powers: number, quads: number, gains: number): void;
  useBands(isMpeg1: boolean, longEnds: number, shortEnds: number, mixedEnds: number): void;
  beginFrame(
    side: number,
    sideBytes: number,
    dataBytes: number,
    channels: number,
    mainData: number,
    heldBytes: number,
  ): number;
  readGranule(index: number, isIntensity: boolean, lines: number, factors: number, facts: number): void;
  combine(left: number, right: number, count: number, a: number, b: number, c: number, d: number): void;
  reorder(lines: number, order: number, target: number): void;
}

/** Gains are 2^(step/4). Steps run from 255 down to -(8·7 + 4·34), and 210 is a gain of 1. */
const LOWEST_STEP = -192;
const GAINS = Float32Array.from({ length: 256 - LOWEST_STEP }, (_, index) => pow(2, (index + LOWEST_STEP - 210) / 4));

export const mp3Kernels: Mp3Kernels = instantiate<Mp3Kernels>("mp3");
mp3Kernels.useTables(
  new Scratch().reserve(mp3Kernels.workBytes()),
  CODE_TABLES,
  POWERS,
  QUADS,
  floatTable(GAINS).byteOffset,
);
