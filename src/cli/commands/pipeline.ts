// synth, augment, featurize and run are one pipeline, and differ only in their words and short flags.
import type { Command as Program } from "commander";
import type { Command } from "../../config/config.js";
import { dryRun, runCommand } from "../../job/commands.js";
import {
  addConfigFlags,
  addOutputFlags,
  addPartFlag,
  addRunFlags,
  examples,
  type JobFlags,
  jobOptionsOf,
  type ShortFormName,
} from "../flags.js";
import { printSummary } from "../summary.js";
import { printJson } from "../terminal.js";
import { watchJob, watchPlanning } from "../watch-job.js";

const COMMANDS: Record<Command, { description: string; shortForms: ShortFormName[]; help: string }> = {
  featurize: {
    description: "compute the features of recordings",
    shortForms: ["preset", "types"],
    help: examples(
      ["80 log-mels of every recording in a folder", "artifex-audio featurize recordings -o mels"],
      [
        "a Whisper cache with a validation split",
        "artifex-audio featurize clips.csv -o cache --preset whisper \\\n    --set 'split.fractions={train: 0.9, val: 0.1}'",
      ],
      [
        "MFCCs of long files, in clips of 5 s",
        "artifex-audio featurize 'field/**/*.flac' -o mfcc --types mfcc \\\n    --duration 5 --set audio.long_clips=split",
      ],
    ),
  },
  augment: {
    description: "write augmented copies of recordings",
    shortForms: ["copies", "preset"],
    help: examples(
      [
        "four copies of each recording, as WAV files",
        "artifex-audio augment recordings -o more --copies 4 --format wav",
      ],
      [
        "your own steps, on the files that find lists",
        "find . -name '*.wav' | artifex-audio augment - -c steps.yaml -o more",
      ],
    ),
  },
  synth: {
    description: "generate clips of tones, chirps and noise",
    shortForms: ["nSamples", "preset"],
    help: examples(
      ["1000 clips of 1 s", "artifex-audio synth -o tones"],
      [
        "generate, then compute features",
        "artifex-audio synth --duration 2 -o tones |\n    artifex-audio featurize - -o mels",
      ],
    ),
  },
  run: {
    description: "run every section of a config in one pass",
    shortForms: ["preset", "types", "nSamples", "copies"],
    help: examples(
      ["augment and featurize with no files in between", "artifex-audio run recordings -c job.yaml -o dataset"],
      [
        "only resample and shard, for WebDataset",
        "artifex-audio run recordings -o shards --sample-rate 24000 --format tar",
      ],
    ),
  },
};

async function perform(command: Command, inputs: string[], flags: JobFlags): Promise<void> {
  const options = await jobOptionsOf(inputs, flags);
  if (!flags.dryRun)
    return printSummary(await watchJob(flags, (hooks) => runCommand(command, { ...options, ...hooks })), flags);
  const preview = await watchPlanning(flags, (hooks) => dryRun(command, { ...options, ...hooks }));
  if (flags.json) printJson(preview);
  else process.stdout.write((await import("../preview.js")).describePreview(preview));
}

export function addPipelineCommands(program: Program): void {
  for (const name of Object.keys(COMMANDS) as Command[]) {
    const { description, shortForms, help } = COMMANDS[name];
    const command = program.command(name).description(description).addHelpText("after", help);
    if (name !== "synth")
      command.argument("[input...]", "files, folders, quoted globs, manifests, datasets, or - for standard input");
    addOutputFlags(addPartFlag(addRunFlags(addConfigFlags(command, shortForms))))
      .option("--dry-run", "print the resolved config, shapes and size; write nothing")
      .action(() => perform(name, command.args, command.opts<JobFlags>()));
  }
}
