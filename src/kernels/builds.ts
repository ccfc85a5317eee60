// The builds of the C kernels, and the choice among them. All give the same bytes.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { UsageError } from "../core/errors.js";
import { packageFile } from "../package-files.js";
import { allocate, watchMemory } from "./heap.js";
import { instantiate } from "./load.js";
import type { Kernels } from "./signatures.js";

export type KernelBuild = "wasm" | "avx2" | "avx512" | "neon" | "sanitized";

export interface LoadedKernels {
  build: KernelBuild;
  kernels: Kernels;
}

const SYSTEM = `${process.platform}-${process.arch}`;
/** The fastest first. */
const ADDONS: Record<string, KernelBuild[]> = { "linux-x64": ["avx512", "avx2"], "linux-arm64": ["neon"] };
const STACK_BYTES = 65_536;
const ELF = { headerBytes: 64, tableStartAt: 40, entryBytesAt: 58, entriesAt: 60 };

function loadWasm(): LoadedKernels {
  const kernels = instantiate<Kernels & { setStackTop(address: number): void }>("arithmetic");
  kernels.setStackTop(allocate(STACK_BYTES) + STACK_BYTES);
  return { build: "wasm", kernels };
}

/** An ELF file ends with its table of sections. */
function isCutShort(elf: Buffer): boolean {
  if (elf.length < ELF.headerBytes) return true;
  const tableBytes = elf.readUInt16LE(ELF.entryBytesAt) * elf.readUInt16LE(ELF.entriesAt);
  return elf.readUInt32LE(ELF.tableStartAt) + tableBytes > elf.length;
}

function loadAddon(build: KernelBuild): LoadedKernels {
  const path = fileURLToPath(packageFile(`dist/kernels/${SYSTEM}-${build}.node`));
  // The system's loader maps such a file all the same, and the process then dies of SIGBUS.
  if (isCutShort(readFileSync(path))) throw new Error(`${path} is cut short or damaged`);
  const addon: { exports: { attach?(memory: Uint8Array): void } } = { exports: {} };
  process.dlopen(addon, path);
  const { attach } = addon.exports;
  if (!attach) throw new Error("this processor lacks its instructions");
  watchMemory(attach);
  // An object that was filled a property at a time is a hash table to V8, and slower to call through than a copy.
  return { build, kernels: { ...addon.exports } as Kernels };
}

/** `choice` is the value of ARTIFEX_KERNELS. */
export function loadKernels(choice: string): LoadedKernels {
  if (choice === "wasm") return loadWasm();
  const addons = ADDONS[SYSTEM] ?? [];
  const choices = ["auto", "wasm", "native", ...addons];
  if (!choices.includes(choice) && choice !== "sanitized") {
    throw new UsageError(`ARTIFEX_KERNELS is ${choice}, but on ${SYSTEM} it must be one of ${choices.join(", ")}`);
  }
  let cause = `there is none for ${SYSTEM}`;
  for (const build of choice === "auto" || choice === "native" ? addons : [choice as KernelBuild]) {
    try {
      return loadAddon(build);
    } catch (error) {
      cause = (error as Error).message;
    }
  }
  if (choice === "auto") return loadWasm();
  throw new UsageError(
    `ARTIFEX_KERNELS is ${choice}, but the addon cannot load: ${cause}. Unset it to run WebAssembly, which gives the same bytes`,
  );
}
