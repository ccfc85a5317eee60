// Runs a small job, so that the functions which jobs need are compiled, and saves them: see src/load-bundle.ts.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import loader from "../dist/load-bundle.cjs";

const { bundle, cacheFile, script } = loader;
const dir = mkdtempSync(join(tmpdir(), "artifex-build-"));
const { main } = await bundle.entries.cli();
const run = (...args) => main(["node", "artifex-audio", ...args, "--quiet"]);
writeFileSync(join(dir, "job.yaml"), "audio: {sample_rate: 8000}\nfeatures:\n  types: [log_mel, mfcc]\n");
await run("synth", "-o", join(dir, "tones"), "--n-samples", "1", "--format", "wav");
await run(
  "featurize",
  join(dir, "tones", "shard-00000"),
  "-o",
  join(dir, "mels"),
  "-c",
  join(dir, "job.yaml"),
  "--device",
  "cpu",
);
rmSync(dir, { recursive: true });
writeFileSync(cacheFile, script.createCachedData());
