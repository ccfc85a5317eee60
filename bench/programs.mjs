// Starts the programs that the benchmark needs, each in the environment that suits it.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CACHE = join(ROOT, ".cache");
export const REQUIREMENTS = join(ROOT, "bench", "requirements.txt");

// The first two hold OpenBLAS to slower kernels. The others slow `node -e 0`, which would flatter our start-up.
const UNSET = ["OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "NODE_OPTIONS", "NODE_EXTRA_CA_CERTS"];
export const PLAIN_ENV = Object.fromEntries(Object.entries(process.env).filter(([name]) => !UNSET.includes(name)));

/** One thread a process, and an allocator that keeps its memory instead of faulting it in again for each clip. */
export const PYTHON_ENV = {
  ...PLAIN_ENV,
  MALLOC_MMAP_THRESHOLD_: "1000000000",
  MALLOC_TRIM_THRESHOLD_: "1000000000",
  ...Object.fromEntries(["OMP", "OPENBLAS", "MKL", "NUMBA"].map((library) => [`${library}_NUM_THREADS`, "1"])),
};

export const note = (text) => process.stderr.write(`${text}\n`);

/** Runs a command to its end, and returns its standard output. */
export function execute([program, ...args], env = process.env) {
  const { status, signal, stdout, stderr, error } = spawnSync(program, args, { env, encoding: "utf8" });
  if (signal === "SIGINT") process.exit(130);
  if (status !== 0) throw new Error(error?.message ?? (stderr.trim() || `${program} ended with ${signal ?? status}`));
  return stdout;
}

export function python() {
  if (process.env.PYTHON) return process.env.PYTHON;
  const venv = join(CACHE, "bench-venv");
  const [program, installed] = [join(venv, "bin", "python"), join(venv, "requirements.txt")];
  if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(REQUIREMENTS))) {
    note(`installing the peers, several GB, into ${venv}. Set PYTHON to use a Python that has them`);
    execute(["python3", "-m", "venv", venv]);
    execute([program, "-m", "pip", "install", "--quiet", "-r", REQUIREMENTS]);
    copyFileSync(REQUIREMENTS, installed);
  }
  return program;
}

export function tool(name, args, env = PYTHON_ENV) {
  return execute([python(), join(ROOT, "bench", "tools", `${name}.py`), ...args.map(String)], env);
}
