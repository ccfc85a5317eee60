import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lacks, ROOT, tempDir } from "../support/environment.js";

/** Runs a job from a copy of the package, after `damage` has been at each kernel file whose name ends so. */
function runDamaged(ending: string, damage: (path: string) => void, input: string, build = "") {
  const root = tempDir();
  mkdirSync(join(root, "dist"));
  const filter = (path: string) => !/library-\w+\.js$|dist.types$/.test(path);
  for (const name of ["bin", "dist", "package.json"])
    cpSync(join(ROOT, name), join(root, name), { recursive: true, filter });
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"), "junction");
  const kernels = join(root, "dist", "kernels");
  for (const name of readdirSync(kernels)) if (name.endsWith(ending)) damage(join(kernels, name));
  const job = ["featurize", join(ROOT, "fixtures", "recordings", input), "-o", join(root, "out"), "--workers", "1"];
  return spawnSync(process.execPath, [join(root, "bin", "artifex-audio.js"), ...job], {
    env: { ...process.env, ARTIFEX_KERNELS: build },
    encoding: "utf8",
  });
}

const cutShort = (path: string) => truncateSync(path, 2000);

test.skipIf(lacks("Linux", process.platform === "linux")).each([
  ["", 0, /wasm kernels/],
  ["native", 2, /\.node is cut short or damaged\. Unset it/],
])("an addon that is cut short is not loaded, with ARTIFEX_KERNELS=%s", (build, expected, message) => {
  const { status, stderr } = runDamaged(".node", cutShort, "speech/hello.wav", build);
  expect(stderr).toMatch(message);
  expect(status).toBe(expected);
});

test.each([
  ["flac.wasm", rmSync, /^error: .*flac\.wasm is missing\. Install artifex-audio again\n$/],
  ["mp3.wasm", cutShort, /^error: .*mp3\.wasm does not compile \(.*\)\. Install artifex-audio again\n$/],
])("a broken %s ends the job, and no input is blamed", (name, damage, message) => {
  const { status, stderr } = runDamaged(name, damage, "speech");
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});
