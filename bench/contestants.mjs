// A contestant is a command that writes to the session's output folder, and the runs that were timed of it.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { readIntoPageCache } from "./page-cache.mjs";
import { execute, note, PLAIN_ENV, PYTHON_ENV, python, ROOT, tool } from "./programs.mjs";

export const PEERS = {
  scipy: { script: "scipy" },
  torchaudio: { script: "torchaudio" },
  librosa: { script: "librosa" },
  lhotse: { script: "lhotse" },
  "kaldi-native-fbank": { script: "kaldi_native_fbank" },
  audioflux: { script: "audioflux" },
  audiomentations: { script: "audiomentations", method: "signalsmith_stretch" },
  "audiomentations-librosa": { script: "audiomentations", method: "librosa_phase_vocoder" },
  "soxr-chain": { script: "soxr_chain" },
  "silero-vad": { script: "silero_vad" },
  libsndfile: { script: "libsndfile" },
  "librosa-pyin": { script: "pitch", method: "pyin" },
  "pyworld-dio": { script: "pitch", method: "dio" },
  "pyarrow-scipy": { script: "scipy" },
  datasets: { script: "datasets" },
  numpy: { script: "numpy_synth" },
  "numpy-durable": { script: "numpy_synth", method: "hash_and_sync" },
};

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function clearOutput({ out }) {
  rmSync(out, { recursive: true, force: true });
  execute(["sync"]);
}

export class Contestant {
  runs = [];
  /** How far its output is from ours, once checked. */
  difference = null;

  constructor(name, command, { env = PLAIN_ENV, oneCore = false, input } = {}) {
    Object.assign(this, { name, command, env, oneCore, input });
  }

  get seconds() {
    return median(this.runs.map((run) => run.seconds));
  }

  get cpuSeconds() {
    return median(this.runs.map((run) => run.cpuSeconds));
  }

  get peakBytes() {
    return Math.max(...this.runs.map((run) => run.summary?.summed_peak_bytes ?? run.peakBytes));
  }

  get stopped() {
    return this.runs.some((run) => run.stopped);
  }

  /** One run that does not count. */
  measure(session, limitSeconds = 0) {
    clearOutput(session);
    if (this.input) readIntoPageCache(this.input);
    const flags = ["--limit", limitSeconds, ...(this.oneCore ? ["--one-core"] : [])];
    return this.#named(() => JSON.parse(tool("measure", [...flags, "--", ...this.command], this.env)));
  }

  run(session, limitSeconds) {
    const run = this.measure(session, limitSeconds);
    if (run.summary?.skipped > 0) throw new Error(`${this.name} skipped ${run.summary.skipped} inputs`);
    this.runs.push(run);
    note(`  ${this.name}: ${run.stopped ? "stopped after " : ""}${run.seconds.toFixed(3)} s`);
    return run;
  }

  keepSample({ out, sample }) {
    tool("agree", ["keep", out, sample]);
  }

  checkAgainstSample({ out, sample }, rule) {
    this.difference = this.#named(() => Number(tool("agree", ["check", out, sample, JSON.stringify(rule)])));
  }

  toJSON() {
    const { name, command, difference, runs } = this;
    return { name, command, difference, runs };
  }

  #named(action) {
    try {
      return action();
    } catch (error) {
      throw new Error(`${this.name}: ${error.message}`);
    }
  }
}

export function ours(session, args, { name = "artifex-audio", device = "cpu", workers = 2, oneCore } = {}) {
  const flags = ["-o", session.out, "--json", "--quiet", "--device", device, "--workers", workers];
  const command = [process.execPath, join(ROOT, "bin", "artifex-audio.js"), ...args, ...flags];
  return new Contestant(name, command.map(String), { oneCore, input: args[1] });
}

/** A program that only reads, hashes, writes and syncs. */
export const floor = (session, task) =>
  peer(session, "the floor", task, { script: "no_work", method: "hash_and_sync" });

export function peer(session, name, task, { script, method } = PEERS[name]) {
  const job = JSON.stringify({ ...task, method, out: session.out });
  return new Contestant(name, [python(), join(ROOT, "bench", "peers", `with_${script}.py`), job], {
    env: PYTHON_ENV,
    input: task.input,
  });
}
