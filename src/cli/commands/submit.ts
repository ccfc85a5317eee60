import type { Command } from "commander";
import type { Submission, SubmitOptions } from "../../cluster/submit.js";
import { paint, printable } from "../../core/text/styles.js";
import {
  addConfigFlags,
  addOutputFlags,
  addRunFlags,
  collect,
  examples,
  type JobFlags,
  jobOptionsOf,
  parseNumber,
} from "../flags.js";
import { printJson } from "../terminal.js";
import { watchPlanning } from "../watch-job.js";

type SubmitFlags = JobFlags & Omit<SubmitOptions, "config">;

const HELP = examples(
  [
    "64 tasks of 8 CPUs; the same command again sends only what is missing",
    "artifex-audio submit corpus -c job.yaml -o dataset --parts 64 \\\n    --cpus 8 --time 2:00:00",
  ],
  [
    "see the scripts, with one more option for sbatch",
    "artifex-audio submit -c job.yaml --parts 8 --sbatch=--qos=low --dry-run",
  ],
);

async function describe(submission: Submission): Promise<string> {
  const { indexRanges } = await import("../../cluster/resources.js");
  const { status, parts, queued_parts: queued, array_job: array, merge_job: merge } = submission;
  if (status === "up_to_date") return `${paint("up to date:", "green")} nothing to do\n`;
  const named = (indices: number[]): string => `part${indices.length === 1 ? "" : "s"} ${indexRanges(indices)}`;
  const headline =
    status === "queued"
      ? `${paint("in the queue:", "green")} nothing more to send; job ${merge} merges`
      : `${paint("submitted:", "green")} ${array ? `job ${array} builds ${named(parts)}, then ` : ""}job ${merge} merges`;
  const waiting = queued.length > 0 ? `  already queued or running: ${named(queued)}\n` : "";
  return `${headline}\n${waiting}  logs: ${printable(submission.log_dir)}\n`;
}

async function perform(inputs: string[], flags: SubmitFlags): Promise<void> {
  const { submit } = await import("../../cluster/submit.js");
  const { config: _file, ...rest } = flags;
  const options = await jobOptionsOf(inputs, flags);
  const submission = await watchPlanning(flags, (hooks) => submit({ ...rest, ...options, ...hooks }));
  if (!flags.quiet && !submission.scripts) process.stderr.write(await describe(submission));
  if (flags.json) printJson(submission);
  else process.stdout.write(flags.dryRun ? (submission.scripts ?? []).join("\n") : `${submission.dir}\n`);
}

export function addSubmitCommand(program: Command): void {
  const command = program
    .command("submit")
    .description("send run to Slurm, as a job array and a merge job")
    .argument("[input...]", "files, folders, quoted globs, manifests or datasets")
    .requiredOption("--parts <n>", "into how many tasks the job is divided", parseNumber)
    .option("--partition <name>", "Slurm's partition")
    .option("--time <limit>", "each job's time limit, such as 2:00:00")
    .option("--cpus <n>", "CPUs for each task", parseNumber)
    .option("--gpus <n>", "GPUs for each task, such as 1 or a100:1")
    .option("--mem <size>", "memory for each job, such as 4G")
    .option("--account <name>", "the account to charge")
    .option("--max-running <n>", "the most tasks that run at once", parseNumber)
    .option("--sbatch <option>", "any other long sbatch option; repeatable", collect)
    .option("--log-dir <dir>", "where the logs go (default: DIR.logs)");
  addOutputFlags(addRunFlags(addConfigFlags(command, ["preset", "types", "nSamples", "copies"])))
    .option("--dry-run", "print the scripts; write and send nothing")
    .addHelpText("after", HELP)
    .action(perform);
}
