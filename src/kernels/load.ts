import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ArtifexError, codeOf, messageOf } from "../core/errors.js";
import { packageFile } from "../package-files.js";
import { memory } from "./heap.js";

/** A broken installation ends the job. Any other error in a worker is blamed on the input in hand. */
function compile(name: string): WebAssembly.Module {
  const path = fileURLToPath(packageFile(`dist/kernels/${name}.wasm`));
  try {
    return new WebAssembly.Module(readFileSync(path));
  } catch (cause) {
    const isMissing = codeOf(cause) === "ENOENT";
    if (!isMissing && !(cause instanceof WebAssembly.CompileError)) throw cause;
    const fault = isMissing ? "is missing" : `does not compile (${messageOf(cause)})`;
    throw new ArtifexError(`${path} ${fault}. Install artifex-audio again`, { cause });
  }
}

/** The exports of dist/kernels/NAME.wasm, on this thread's memory. */
export function instantiate<Exports>(name: string): Exports {
  return new WebAssembly.Instance(compile(name), { env: { memory } }).exports as Exports;
}

/** A getter for the exports of src/kernels/assembly/NAME.ts, which is compiled on first use. */
export function lazyKernels<Exports>(name: string): () => Exports {
  let exports: Exports | undefined;
  return () => {
    exports ??= instantiate<Exports>(name);
    return exports;
  };
}
