import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const FIXTURES = join(ROOT, "fixtures");
export const SHARED = join(ROOT, "..", "shared");
export const PYTHON = process.env.PYTHON ?? "python3";

/** For `test.skipIf`: a missing requirement skips a test on a user's machine, and fails it in CI. */
export function lacks(what: string, present: boolean): boolean {
  if (!present && process.env.CI) throw new Error(`CI must provide ${what}`);
  return !present;
}

export const lacksShared = () => lacks("../shared", existsSync(join(SHARED, "recordings")));

export const lacksProgram = (name: string) => lacks(name, !spawnSync(name, ["--version"], { stdio: "ignore" }).error);

export const lacksPython = (...modules: string[]) =>
  lacks(`Python with ${modules.join(", ")}`, spawnSync(PYTHON, ["-c", `import ${modules.join(", ")}`]).status === 0);

const folders: string[] = [];
afterAll(() => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A new empty folder, removed when the test file ends. */
export function tempDir(): string {
  const folder = mkdtempSync(join(tmpdir(), "artifex-test-"));
  folders.push(folder);
  return folder;
}

/** Runs Python code, which finds its arguments in `args` and prints one JSON value. */
export function python(code: string, ...args: string[]) {
  const program = `import json, sys\nargs = sys.argv[1:]\n${code}`;
  const { status, stdout, stderr } = spawnSync(PYTHON, ["-c", program, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}
