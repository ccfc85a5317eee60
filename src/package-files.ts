import { readFileSync } from "node:fs";

/** A file of this package. This module lies one folder below the root, both in src/ and bundled into dist/. */
export function packageFile(path: string): URL {
  return new URL(`../${path}`, import.meta.url);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string }).version;
}
