import { createRequire } from "node:module";
import { join } from "node:path";
import { codeOf } from "../../errors.js";

/**
 * The entry file of an optional package, without loading it. Node looks beside this package and on NODE_PATH; the
 * working directory's project comes next, for a tool that was installed globally or runs through npx.
 */
export function findPackage(name: string): string | null {
  for (const origin of [import.meta.url, join(process.cwd(), "package.json")]) {
    try {
      return createRequire(origin).resolve(name);
    } catch (error) {
      if (codeOf(error) !== "MODULE_NOT_FOUND") throw error;
    }
  }
  return null;
}
