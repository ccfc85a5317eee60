import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checksumsOf, succeed } from "../support/cli.js";
import { FIXTURES, tempDir } from "../support/environment.js";

export const CONFIG = `
seed: 7
audio: {duration: 1, long_clips: split}
augment:
  steps:
    - {type: time_shift}
    - {type: add_background_noise, path: corpus/music/scale.wav, p: 0.5}
    - {type: one_of, steps: [{type: low_pass}, {type: random_gain, gain_range: 0.5}]}
features: {preset: kaldi, types: [log_mel, mfcc]}
spec_augment:
output: {shard_size: 2}
`;

/** A working folder with job.yaml and ten recordings in corpus/, which make five shards. */
export function workspace(name = "work"): string {
  const cwd = join(tempDir(), name);
  cpSync(join(FIXTURES, "recordings"), join(cwd, "corpus"), { recursive: true });
  writeFileSync(join(cwd, "job.yaml"), CONFIG);
  return cwd;
}

/** The checksums of a folder's files, less the note that holds the inputs' paths. */
export function contentOf(dir: string): Record<string, string> {
  const { [join(".artifex", "job.json")]: _note, ...files } = checksumsOf(dir);
  return files;
}

export function singleRun(cwd: string, args: string[]): Record<string, string> {
  return contentOf(succeed(["run", "-o", join(tempDir(), "single"), ...args], { cwd }).dir);
}
