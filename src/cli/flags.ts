// The flags that several commands share, and how they become the library's options.

import { type Command, InvalidArgumentError, Option } from "commander";
import { UsageError } from "../core/errors.js";
import type { Part } from "../dataset/lock.js";
import { LAYOUT_NAMES } from "../inputs/layouts/schema.js";
import { DEFAULT_DECODE_TIMEOUT_SECONDS, type JobOptions, type Override, type RunOptions } from "../job/options.js";
import { DEVICES } from "../stages/features/backend.js";
import { PRESET_NAMES } from "../stages/features/presets.js";
import type { OutputFlags } from "./summary.js";

/** A flag that stands for a config key. */
interface ShortForm {
  flags: string;
  key: string;
  description: string;
  read(text: string): unknown;
}

/** Text that is no number is passed on as it is, for the config's own error message. */
const asNumber = (text: string): unknown => (text.trim() === "" || Number.isNaN(Number(text)) ? text : Number(text));
const asText = (text: string): string => text;

const SHORT_FORMS = {
  seed: { flags: "--seed <n>", key: "seed", description: "keys every random draw", read: asNumber },
  layout: {
    flags: "--layout <name>",
    key: "corpus.layout",
    description: `how a folder or an archive holds its text and labels: auto, ${LAYOUT_NAMES.join(", ")}`,
    read: asText,
  },
  pattern: {
    flags: "--pattern <pattern>",
    key: "corpus.pattern",
    description: 'fill meta from each path, such as "{split}/{label}/*"',
    read: asText,
  },
  preset: { flags: "--preset <name>", key: "features.preset", description: PRESET_NAMES.join(", "), read: asText },
  types: {
    flags: "--types <list>",
    key: "features.types",
    description: "what to write, such as log_mel,mfcc",
    read: (text: string) => text.split(",").map((type) => type.trim()),
  },
  sampleRate: {
    flags: "--sample-rate <hz>",
    key: "audio.sample_rate",
    description: "the rate to convert to",
    read: asNumber,
  },
  channels: { flags: "--channels <n>", key: "audio.channels", description: "how many are stored", read: asNumber },
  duration: {
    flags: "--duration <seconds>",
    key: "audio.duration",
    description: "the length of every clip; null keeps each one's own",
    read: (text: string) => (text === "null" ? null : asNumber(text)),
  },
  format: {
    flags: "--format <format>",
    key: "output.format",
    description: "npy, wav, flac, tar or parquet",
    read: asText,
  },
  nSamples: {
    flags: "--n-samples <n>",
    key: "synth.n_samples",
    description: "how many clips to generate",
    read: asNumber,
  },
  copies: {
    flags: "--copies <n>",
    key: "augment.copies",
    description: "augmented copies of each clip",
    read: asNumber,
  },
} satisfies Record<string, ShortForm>;

export type ShortFormName = keyof typeof SHORT_FORMS;

export interface JobFlags
  extends OutputFlags,
    Pick<RunOptions, "workers" | "device" | "part" | "overwrite" | "strict" | "repair">,
    Partial<Record<ShortFormName, string>> {
  config?: string;
  out?: string;
  set?: string[];
  decodeTimeout?: number;
  dryRun?: boolean;
}

export function parseNumber(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("It must be a number.");
  return Number(text);
}

function parsePart(text: string): Part {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (!index) throw new InvalidArgumentError("Write it as I/N, with I counted from 0, such as 0/4.");
  return { index: Number(index), count: Number(count) };
}

/** For an option that may be given several times. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function onlyOnce(text: string, earlier?: string): string {
  if (earlier !== undefined) throw new InvalidArgumentError("Give one config, and change its keys with --set.");
  return text;
}

function parseFolder(text: string): string {
  if (text === "-")
    throw new InvalidArgumentError("A dataset is a folder. Name one: standard output then carries its name.");
  return text;
}

const FOR_EVERY_COMMAND: readonly ShortFormName[] = ["sampleRate", "channels", "duration", "format", "seed"];

const FOR_RECORDINGS = ["layout", "pattern"] as const;

/** For a command that reads recordings and makes no dataset. */
export function addCorpusFlags(command: Command): Command {
  for (const name of FOR_RECORDINGS) command.option(SHORT_FORMS[name].flags, SHORT_FORMS[name].description);
  return command;
}

/** The flags that say what a job makes. All are accepted, so that a chain can share them, but help shows the useful. */
export function addConfigFlags(command: Command, useful: readonly ShortFormName[]): Command {
  command
    .option("-c, --config <file>", "a YAML or JSON config", onlyOnce)
    .option("-o, --out <dir>", "the dataset's folder", parseFolder)
    .option("--set <key=value>", "set any config key; repeatable", collect);
  for (const [name, { flags, description }] of Object.entries(SHORT_FORMS)) {
    const shown = [...useful, ...FOR_EVERY_COMMAND, ...(command.name() === "synth" ? [] : FOR_RECORDINGS)].includes(
      name as ShortFormName,
    );
    const option = new Option(flags, description).hideHelp(!shown);
    if (name === "types") option.argParser((text, earlier?: string) => (earlier ? `${earlier},${text}` : text));
    command.addOption(option);
  }
  return command;
}

/** The flags that say how it runs. */
export function addRunFlags(command: Command): Command {
  return command
    .option("--workers <n>", "threads (default: the CPUs given to this process)", parseNumber)
    .addOption(new Option("--device <device>", "what computes the features (default: auto)").choices(DEVICES))
    .option("--overwrite", "replace a dataset that is already in the folder")
    .option("--strict", "fail on an unreadable input instead of skipping it")
    .option("--repair", "check finished shards, and rebuild damaged ones")
    .option(
      "--decode-timeout <seconds>",
      `skip a file whose decoder stalls this long (default: ${DEFAULT_DECODE_TIMEOUT_SECONDS})`,
      parseNumber,
    );
}

export function addPartFlag(command: Command): Command {
  return command.option("--part <I/N>", "build share I of N, counted from 0", parsePart);
}

export function addOutputFlags(command: Command): Command {
  return command
    .option("--json", "print one JSON summary on standard output")
    .option("--quiet", "print only warnings and errors on standard error");
}

async function overridesOf(flags: JobFlags): Promise<Override[]> {
  const overrides: Override[] = [];
  for (const assignment of flags.set ?? []) {
    const [, key, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (key === undefined || text === undefined) {
      throw new UsageError(
        `--set ${assignment} has no value. Write it as key.path=value, such as --set features.n_mels=64`,
      );
    }
    const { parseValue } = await import("../config/file.js");
    overrides.push({
      path: key
        .trim()
        .replace(/\[(\d+)\]/g, ".$1")
        .split("."),
      value: parseValue(text),
      place: `--set ${assignment}`,
    });
  }
  for (const [name, form] of Object.entries(SHORT_FORMS)) {
    const text = flags[name as ShortFormName];
    if (text !== undefined)
      overrides.push({ path: form.key.split("."), value: form.read(text), place: form.flags.split(" ")[0] as string });
  }
  return overrides;
}

export async function jobOptionsOf(inputs: readonly string[], flags: JobFlags): Promise<JobOptions> {
  const { workers, device, part, overwrite, strict, repair } = flags;
  const running = { workers, device, part, overwrite, strict, repair, decodeTimeoutSeconds: flags.decodeTimeout };
  return { configFile: flags.config, overrides: await overridesOf(flags), inputs, out: flags.out, ...running };
}

/** Help text that shows each command under its comment. */
export function examples(...pairs: [comment: string, command: string][]): string {
  return `\nExamples:\n${pairs.map(([comment, command]) => `  # ${comment}\n  ${command}`).join("\n\n")}`;
}
