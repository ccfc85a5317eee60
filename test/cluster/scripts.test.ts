import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { indexRanges } from "../../src/cluster/resources.js";
import { quoteForShell } from "../../src/cluster/scripts.js";
import { CLI, cli, succeed } from "../support/cli.js";
import { lacksProgram, tempDir } from "../support/environment.js";
import { contentOf, singleRun, workspace } from "./support.js";

const JOB = ["corpus", "-c", "job.yaml"];
const NO_PROGRAMS = { PATH: tempDir() };

function runScript(script: string, index = 0) {
  const env = { SLURM_ARRAY_TASK_ID: String(index), SLURM_ARRAY_JOB_ID: "9", SLURM_JOB_ID: "10" };
  return spawnSync("sh", ["-c", script], { cwd: "/", env: { ...process.env, ...env, SLURM_CPUS_ON_NODE: "1" } }).status;
}

describe.skipIf(process.platform === "win32")("the scripts", () => {
  test("sh reads any quoted word back", () => {
    const word = fc.string({ unit: fc.constantFrom(..."a '\"\\$`!*?~#%;&|(){}=\n\té") });
    fc.assert(
      fc.property(fc.array(word, { minLength: 1 }), (words) => {
        const { stdout } = spawnSync("sh", ["-c", `printf '%s\\0' ${words.map(quoteForShell).join(" ")}`]);
        expect(String(stdout).split("\0").slice(0, -1)).toEqual(words);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test("make the single run's bytes, whatever the names, and after the config has changed", () => {
    const cwd = workspace('it\'s "100%" $HOME\nCONFIG\n');
    const file = "./corpus/-a 'b' `c`\n.wav";
    renameSync(join(cwd, "corpus/speech/hello.wav"), join(cwd, file));
    const job = ["-c", "job.yaml", "--seed", "3", "corpus/mu*/*.flac", "corpus/speech", file];
    const expected = singleRun(cwd, job);
    const dry = succeed(["submit", ...job, "-o", "out", "--parts", "2", "--dry-run"], { cwd, env: NO_PROGRAMS });
    expect(readdirSync(cwd).sort()).toEqual(["corpus", "job.yaml"]);

    writeFileSync(join(cwd, "job.yaml"), "seed: 99\n");
    mkdirSync(dry.log_dir);
    const [array, merge] = dry.scripts;
    expect([runScript(array, 1), runScript(merge), runScript(array, 0), runScript(merge)]).toEqual([0, 1, 0, 0]);
    expect(contentOf(dry.dir)).toEqual(expected);
    expect(readFileSync(join(dry.log_dir, "merge-10.log"), "utf8")).toContain("is missing part 0/2");
  });

  test("a task that starts again under --overwrite leaves a later dataset alone", () => {
    const cwd = workspace();
    const args = ["submit", ...JOB, "-o", "out", "--parts", "2", "--overwrite", "--dry-run"];
    const [array] = succeed(args, { cwd }).scripts;
    const { dir } = succeed(["synth", "--n-samples", "3", "-o", "out"], { cwd });
    const before = contentOf(dir);
    expect(runScript(array)).toBe(2);
    expect(contentOf(dir)).toEqual(before);
  });
});

test("--dry-run prints the resources, and the merge job asks for no GPU", () => {
  const resources = "--partition gpu --time 2:00:00 --cpus 8 --gpus a100:1 --mem 4G --account lab --max-running 2";
  const raw = ["--sbatch", '--comment=a "b" #c', "--sbatch=--gres=tmp:1"];
  const args = ["submit", ...JOB, "-o", "50% out", "--parts", "9", ...resources.split(" "), ...raw, "--dry-run"];
  const { status, stdout } = cli(args, { cwd: workspace(), env: NO_PROGRAMS });
  expect(status).toBe(0);
  const [, array, merge] = stdout.split("#!/bin/sh\n").map((script) => script.match(/(?<=^#SBATCH ).*/gm));
  const shared = ["--partition=gpu", "--time=2:00:00", "--mem=4G", "--account=lab", '--comment="a \\"b\\" #c"'];
  // Parts 5 to 8 have no shard.
  const own = ["--array=0-4%2", "--cpus-per-task=8", "--gpus=a100:1", "--gres=tmp:1"];
  expect(array).toEqual(expect.arrayContaining([...shared, ...own, expect.stringContaining("50%% out.logs")]));
  expect(merge).toEqual(expect.arrayContaining(shared));
  expect(merge?.filter((option) => own.includes(option))).toEqual([]);
});

test("only parts with a missing or stale shard are sent, and another dataset is refused", () => {
  const cwd = workspace();
  const job = ["corpus", "-o", "out", "--set", "output.shard_size=2"];
  const args = ["submit", ...job, "--parts", "3", "--dry-run"];
  const { dir } = succeed(["run", ...job], { cwd });
  expect(succeed(args, { cwd })).toMatchObject({
    status: "up_to_date",
    stderr: expect.stringContaining("nothing to do"),
  });
  rmSync(join(dir, "manifest.jsonl"));
  expect(succeed(args, { cwd })).toMatchObject({ parts: [], scripts: [expect.stringContaining(" merge ")] });
  rmSync(join(dir, "shard-00004.waveform.npy"));
  expect(succeed([...args, "--overwrite"], { cwd }).parts).toEqual([1]);
  expect(cli([...args, "--seed", "1"], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining("seed") });
});

test.each([
  [["-", "--dry-run"], "is a stream"],
  [["nowhere", "--dry-run"], "nowhere"],
  [["corpus", "--set", "features.n_mel_channels=3"], "n_mels"],
  [["corpus", "--parts", "0"], "--parts is 0"],
  [["corpus", "--cpus", "1.5"], "--cpus is 1.5"],
  [["corpus", "--partition", "a\nb"], "control character"],
  [["corpus", "--sbatch", "-q high"], "--sbatch=--qos=high"],
  [["corpus", "--sbatch=--array=1"], "submit's own options"],
  [["corpus", "--log-dir", "out/logs"], "lies in the dataset's folder"],
  [["corpus"], "sbatch is not on the PATH"],
])("%j is refused, with nothing written", (args, message) => {
  const cwd = workspace();
  const result = cli(["submit", "-c", "job.yaml", "-o", "out", "--parts", "2", ...args], { cwd, env: NO_PROGRAMS });
  expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(readdirSync(cwd).sort()).toEqual(["corpus", "job.yaml"]);
});

test("indices are written as ranges", () => {
  expect(indexRanges([0, 1, 2, 4, 7, 8])).toBe("0-2,4,7-8");
});

test.skipIf(lacksProgram("parallel"))("GNU parallel with --part makes the single run's bytes", () => {
  const cwd = workspace();
  const command = [process.execPath, CLI, "run", ...JOB, "-o", "out", "--workers", "1", "--part", "{}/2"];
  const env = { ...process.env, PARALLEL_HOME: tempDir() };
  const { status, stderr } = spawnSync("parallel", ["--quote", ...command, ":::", "0", "1"], { cwd, env });
  expect(status, String(stderr)).toBe(0);
  expect(contentOf(succeed(["merge", "out"], { cwd }).dir)).toEqual(singleRun(cwd, JOB));
});
