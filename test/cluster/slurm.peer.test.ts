// Against real Slurm, which scripts/slurm-test-cluster starts in namespaces of its own.
import { type ChildProcessWithoutNullStreams, execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { pitchesOf } from "../inputs/layouts/heard.js";
import { MINIATURES } from "../inputs/layouts/miniatures.js";
import { tree } from "../inputs/support.js";
import { CLI, clipsOf, succeed } from "../support/cli.js";
import { lacks, ROOT, tempDir } from "../support/environment.js";
import { contentOf, singleRun, workspace } from "./support.js";

const JOB = ["corpus", "-c", "job.yaml"];
const WAIT = { timeout: 120_000, interval: 200 };
const WATCHED = { NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, "test/cluster/watch-task.cjs"))}` };

const canStart =
  ["slurmctld", "slurmd", "munged"].every((daemon) => existsSync(`/usr/sbin/${daemon}`)) &&
  spawnSync("unshare", ["--net", "--uts", "--pid", "--fork", "--mount-proc", "true"]).status === 0;

describe.skipIf(lacks("Slurm and root, see .ci/setup-slurm", canStart))("on a Slurm cluster", () => {
  let cluster: ChildProcessWithoutNullStreams;
  let conf: string;

  function inCluster(command: string[], cwd?: string, env: Record<string, string> = {}) {
    return spawnSync("nsenter", ["--target", String(cluster.pid), "--net", "--uts", ...command], {
      cwd,
      env: { ...process.env, ...env, SLURM_CONF: conf },
      encoding: "utf8",
    });
  }

  function slurm(...command: string[]): string {
    const { status, stdout, stderr } = inCluster(command);
    expect(status, stderr).toBe(0);
    return stdout.trim();
  }

  function submit(cwd: string, args: string[], env?: Record<string, string>) {
    const { status, stdout, stderr } = inCluster([process.execPath, CLI, "submit", ...args, "--json"], cwd, env);
    return { exit: status, stderr, ...(stdout && JSON.parse(stdout)) };
  }

  const queue = () => slurm("squeue", "--array", "--noheader", "--sort=i", "--format=%i %T");
  const emptied = () => expect.poll(queue, WAIT).toBe("");
  const logOf = (dir: string, name: string) => readFileSync(join(dir, `${name}.log`), "utf8");
  const workersIn = (log: string) => log.match(/started a worker/g)?.length;

  /** The daemons are known by the folder of this cluster in their environment. */
  const clusterProcesses = () =>
    readdirSync("/proc").filter((pid) => {
      try {
        return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/environ`, "latin1").includes(conf);
      } catch {
        return false;
      }
    });

  beforeAll(async () => {
    cluster = spawn(join(ROOT, "scripts/slurm-test-cluster"), ["sh", "-c", 'echo "$SLURM_CONF"; cat']);
    cluster.stderr.pipe(process.stderr);
    const [line] = await Promise.race([once(cluster.stdout, "data"), once(cluster, "exit")]);
    conf = String(line).trim();
    expect(conf).toMatch(/slurm\.conf$/);
    expect(clusterProcesses().length).toBeGreaterThanOrEqual(3);
  });

  afterAll(async () => {
    if (cluster.exitCode !== null) return;
    cluster.stdin.end();
    await once(cluster, "exit");
    expect(clusterProcesses()).toEqual([]);
    expect(existsSync(dirname(conf))).toBe(false);
  });

  test("an array with one task cancelled, then submitted again, equals the single run", async () => {
    const cwd = workspace('it\'s "100%j" #1');
    const args = [...JOB, "-o", "out", "--parts", "3"];
    const first = submit(cwd, args, { ...WATCHED, STALLED_TASK: "1" });
    expect(first).toMatchObject({ exit: 0, status: "submitted", parts: [0, 1, 2] });
    const waiting = `${first.array_job}_1 RUNNING\n${first.merge_job} PENDING`;
    await expect.poll(queue, WAIT).toBe(waiting);
    expect(workersIn(logOf(first.log_dir, `part-0-${first.array_job}`))).toBe(1);

    expect(submit(cwd, args)).toMatchObject({ status: "queued", queued_parts: [1], merge_job: first.merge_job });
    expect(submit(cwd, [...args, "--seed", "1", "--overwrite"])).toMatchObject({
      exit: 2,
      stderr: expect.stringContaining("scancel"),
    });
    expect(queue()).toBe(waiting);

    slurm("scancel", `${first.array_job}_1`);
    await emptied();
    expect(logOf(first.log_dir, `merge-${first.merge_job}`)).toContain("is missing part 1/3");

    const second = submit(cwd, [...args, "--cpus", "2"], WATCHED);
    expect(second).toMatchObject({ status: "submitted", parts: [1] });
    await emptied();
    expect(workersIn(logOf(second.log_dir, `part-1-${second.array_job}`))).toBe(Math.min(2, availableParallelism()));
    expect(contentOf(second.dir)).toEqual(singleRun(cwd, JOB));
    expect(submit(cwd, args)).toMatchObject({ status: "up_to_date", array_job: null, merge_job: null });
  });

  test("only the part of a changed input is sent", async () => {
    const cwd = workspace("two\nlines \\");
    const job = ["corpus", "--set", "output.shard_size=2"];
    succeed(["run", ...job, "-o", "out"], { cwd });
    utimesSync(join(cwd, "corpus/speech/weather.flac"), 1, 1);
    const sent = submit(cwd, [...job, "-o", "out", "--parts", "3"]);
    expect(sent).toMatchObject({ status: "submitted", parts: [1] });
    await emptied();
    expect(logOf(sent.log_dir, `part-1-${sent.array_job}`)).toContain("done:");
    expect(contentOf(sent.dir)).toEqual(singleRun(cwd, job));
  });

  test("a layout in a tar.gz keeps its text and splits, and a new download is built again", async () => {
    const { top, files, clips } = MINIATURES.librispeech;
    const cwd = dirname(tree(files, join(tempDir(), top)));
    execFileSync("tar", ["czf", "corpus.tar.gz", top], { cwd });
    const job = ["corpus.tar.gz", "--layout", "auto", "--sample-rate", "16000", "--set", "output.shard_size=1"];
    const args = [...job, "-o", "out", "--parts", "2"];
    const { dir } = submit(cwd, args);
    await emptied();
    const rows = await clipsOf(dir, "waveform");
    const heard = rows.map(({ values, meta, split }) => [pitchesOf(values), { ...meta, split }]);
    expect(Object.fromEntries(heard)).toMatchObject(clips);
    expect(submit(cwd, args)).toMatchObject({ status: "up_to_date" });

    utimesSync(join(cwd, "corpus.tar.gz"), 1, 1);
    expect(submit(cwd, args)).toMatchObject({ status: "submitted", parts: [0, 1] });
    await emptied();
    expect(contentOf(dir)).toEqual(singleRun(cwd, job));
  });

  test("--overwrite waits for Slurm's consent, and a task that waits is not sent twice", async () => {
    const cwd = workspace();
    const { dir } = succeed(["synth", "--n-samples", "3", "-o", "out"], { cwd });
    const before = contentOf(dir);
    const job = ["corpus", "--set", "output.shard_size=5"];
    const args = [...job, "-o", "out", "--parts", "3", "--overwrite"];
    const refused = submit(cwd, [...args, "--partition", "none"]);
    expect(refused).toMatchObject({ exit: 1, stderr: expect.stringContaining("invalid partition") });
    expect(contentOf(dir)).toEqual(before);

    slurm("scontrol", "update", "PartitionName=main", "State=DOWN");
    const first = submit(cwd, [...args, "--time", "5", "--mem", "1G"], { SBATCH_TIMELIMIT: "9" });
    expect(first.parts).toEqual([0, 1]);
    expect(slurm("squeue", "--noheader", "--format=%l %m")).toBe("5:00 1G\n5:00 1G");
    slurm("scancel", `${first.array_job}_0`);
    slurm("scontrol", "hold", `${first.array_job}_1`);
    const second = submit(cwd, args);
    expect(second).toMatchObject({ parts: [0], queued_parts: [1] });
    expect(second.stderr).toContain(`scontrol release ${first.array_job}`);
    slurm("scontrol", "release", first.array_job);
    expect(queue()).toBe(`${first.array_job}_1 PENDING\n${second.array_job}_0 PENDING\n${second.merge_job} PENDING`);
    slurm("scontrol", "update", "PartitionName=main", "State=UP");
    await emptied();
    expect(contentOf(dir)).toEqual(singleRun(cwd, job));
  });

  test("jobs that Slurm would keep for ever are named, and replaced by submitting again", async () => {
    const cwd = workspace();
    const job = ["corpus", "--set", "output.shard_size=5"];
    const args = [...job, "-o", "out", "--parts", "2"];
    slurm("scontrol", "update", "PartitionName=main", "MaxTime=10");
    const first = submit(cwd, [...args, "--time", "20"]);
    await expect.poll(() => slurm("squeue", "--noheader", "--format=%r"), WAIT).toContain("PartitionTimeLimit");
    const second = submit(cwd, [...args, "--time", "5"], { ...WATCHED, STALLED_TASK: "1" });
    expect(second).toMatchObject({ parts: [0, 1], stderr: expect.stringContaining("(PartitionTimeLimit)") });
    expect(second.merge_job).not.toBe(first.merge_job);
    await expect.poll(queue, WAIT).toBe(`${second.array_job}_1 RUNNING\n${second.merge_job} PENDING`);

    slurm("scontrol", "requeuehold", `${second.array_job}_1`);
    await expect.poll(queue, WAIT).not.toMatch(/RUNNING|COMPLETING/);
    const third = submit(cwd, [...args, "--time", "5"]);
    expect(third).toMatchObject({ parts: [1], queued_parts: [], stderr: expect.stringContaining("is replaced") });
    await emptied();
    slurm("scontrol", "update", "PartitionName=main", "MaxTime=UNLIMITED");
    expect(contentOf(third.dir)).toEqual(singleRun(cwd, job));
  });

  test("sbatch reads a printed script's #SBATCH lines as they were meant", () => {
    const cwd = workspace("a \"b\" 'c' #d 5%");
    const comment = "x \\ \"y\" 'z' #1 $HOME";
    const args = [...JOB, "-o", "out", "--parts", "1", `--sbatch=--comment=${comment}`, "--dry-run"];
    const { scripts, log_dir: logDir } = submit(cwd, args);
    const id = slurm("sh", "-c", 'printf %s "$0" | sbatch --hold --parsable', scripts[1]);
    const [seenComment, details] = [slurm("squeue", "--noheader", "--format=%k"), slurm("scontrol", "show", "job", id)];
    slurm("scancel", id);
    expect(seenComment).toBe(comment);
    expect(details).toContain(`StdOut=${logDir.replace("%", "%%")}/merge-`);
  });
});
