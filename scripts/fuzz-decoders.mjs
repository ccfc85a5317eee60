// A long run of the decoders' fuzz test: node scripts/fuzz-decoders.mjs [SECONDS] [SEED]
import { spawnSync } from "node:child_process";

const [seconds = "180", seed = String(Date.now())] = process.argv.slice(2);
const GRACE_SECONDS = 60;

console.log(`Fuzzing for ${seconds} s with seed ${seed}`);
// With threads there is one process, so the time limit also ends a decoder that hangs.
const { status, error } = spawnSync(
  process.execPath,
  ["node_modules/vitest/vitest.mjs", "run", "--pool=threads", "test/codecs/fuzz.test.ts"],
  {
    cwd: new URL("..", import.meta.url),
    env: { ...process.env, FUZZ_SECONDS: seconds, FUZZ_SEED: seed },
    stdio: "inherit",
    timeout: 1000 * (Number(seconds) + GRACE_SECONDS),
    killSignal: "SIGKILL",
  },
);
if (error) console.error(error.code === "ETIMEDOUT" ? `A decoder hangs with seed ${seed}` : error.message);
process.exit(status ?? 1);
