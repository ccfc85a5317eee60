// Node 20 keeps no compiled code between runs, and compiling ours would be half of a short job. So the build saves
// V8's bytecode beside the bundle. Any other Node than the one that built it compiles the source as usual.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import type { entries } from "./entries.js";
import { packageFile } from "./package-files.js";

type Bundle = { entries: typeof entries };
type Wrapper = (require: NodeJS.Require, moduleUrl: string, importModule: (name: string) => Promise<unknown>) => Bundle;

const source = packageFile("dist/bundle.js");
export const cacheFile: URL = packageFile(`dist/bundle-${process.version}-${process.platform}-${process.arch}.cache`);

export const script: Script = new Script(readFileSync(source, "utf8"), {
  filename: fileURLToPath(source),
  cachedData: existsSync(cacheFile) ? readFileSync(cacheFile) : undefined,
});

export const bundle: Bundle = (script.runInThisContext() as Wrapper)(
  createRequire(source),
  source.href,
  (name) => import(name),
);
