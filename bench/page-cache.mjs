import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";

const block = Buffer.allocUnsafe(2 ** 20);

/** A file, or all below a folder. Some virtual machines drop pages that have been idle for seconds. */
export function readIntoPageCache(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) for (const name of readdirSync(path)) readIntoPageCache(join(path, name));
  if (!stats?.isFile()) return;
  const descriptor = openSync(path, "r");
  while (readSync(descriptor, block) === block.length);
  closeSync(descriptor);
}
