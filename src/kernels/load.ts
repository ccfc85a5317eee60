import { readFileSync } from "node:fs";
import { packageFile } from "../package-files.js";
import { memory } from "./heap.js";

/** A getter for the exports of src/kernels/assembly/NAME.ts, which is compiled on first use. */
export function lazyKernels<Exports>(name: string): () => Exports {
  let exports: Exports | undefined;
  return () => {
    exports ??= new WebAssembly.Instance(
      new WebAssembly.Module(readFileSync(packageFile(`dist/kernels/${name}.wasm`))),
      {
        env: { memory },
      },
    ).exports as Exports;
    return exports;
  };
}
