import type { RunOptions } from "../job/options.js";
import { Interruption } from "./interrupt.js";
import { ProgressDisplay } from "./progress.js";
import type { OutputFlags } from "./summary.js";
import { printNote } from "./terminal.js";

type Hooks = Required<Pick<RunOptions, "onWarning" | "onNote" | "onProgress">>;

function hooksFor(display: ProgressDisplay, quiet: boolean | undefined): Hooks {
  return {
    onWarning: (message) => display.warn(message),
    onNote: (message) => {
      if (!quiet) display.warn(message, printNote);
    },
    onProgress: (progress) => {
      if (!quiet) display.update(progress);
    },
  };
}

/** For a command that only plans a job, and so has nothing to keep after a signal. Listing an archive can take minutes. */
export function watchPlanning<Result>(
  { quiet }: OutputFlags,
  start: (hooks: Hooks) => Promise<Result>,
): Promise<Result> {
  const display = new ProgressDisplay();
  return start(hooksFor(display, quiet)).finally(() => display.stop());
}

/** Runs a job with its progress, warnings and signals wired to the terminal. `aftermath` is said after a signal. */
export async function watchJob<Result>(
  { quiet }: OutputFlags,
  start: (hooks: RunOptions) => Promise<Result>,
  aftermath = "Finished shards are kept: run the same command again to resume",
): Promise<Result> {
  const display = new ProgressDisplay();
  const interruption = new Interruption(() => display.stop(), aftermath);
  const hooks = hooksFor(display, quiet);
  try {
    return await start({
      ...hooks,
      signal: interruption.signal,
      onProgress: (progress) => {
        interruption.listen();
        hooks.onProgress(progress);
      },
    });
  } finally {
    display.stop();
    interruption.exitIfInterrupted();
  }
}
