import { resolve } from "node:path";
import { upgradeConfig } from "../../config/upgrade.js";
import { ArtifexError } from "../../core/errors.js";
import { DatasetStore } from "../../dataset/store.js";
import { checkRunOptions, type RunOptions } from "../options.js";
import { runJob } from "../run-job.js";
import type { Summary } from "../summary.js";
import { localSegment, readJobNote } from "./job-note.js";

/**
 * Runs the job that made a dataset again, and rebuilds the shards that fail their checksums. Its inputs are read as
 * they were written, so the process works in that job's folder until this has ended.
 */
export async function repair(dir: string, options: RunOptions = {}): Promise<Summary> {
  checkRunOptions(options);
  const store = new DatasetStore(resolve(dir));
  const note = readJobNote(store);
  const remedy = "Run the command that made it again, with --repair";
  if (!note)
    throw new ArtifexError(
      `${store.dir} has no note of its inputs in .artifex. Run the command that made it again, with --overwrite`,
    );
  if (note.input?.includes("-")) throw new ArtifexError(`${store.dir} was made from standard input. ${remedy}`);
  const { input, manifestRoot, workingDir } = note;
  const config = upgradeConfig(note.config);
  const here = process.cwd();
  try {
    process.chdir(workingDir);
  } catch {
    throw new ArtifexError(`${store.dir} was made in ${workingDir}, which is gone. ${remedy}`);
  }
  try {
    const local = {
      input,
      segment: localSegment(config, note),
      manifest: { ...config.manifest, root: manifestRoot },
      output: { ...config.output, dir: store.dir },
    };
    return await runJob({ ...config, ...local }, { ...options, repair: true });
  } finally {
    process.chdir(here);
  }
}
