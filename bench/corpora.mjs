import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { note, tool } from "./programs.mjs";

const DEFAULTS = { content: "speech", format: "wav", rate: 16_000, channels: 1, seconds: 10 };
const MIN_FILES = 2;
const CLIP_SECONDS = 30;

export const scaledCount = (count, scale) => Math.max(MIN_FILES, Math.round(count * scale));

/** A scale changes the number of files, or the length of a single one. */
function scaled(spec, scale) {
  if (spec.fixed) return spec;
  if (spec.files > 1) return { ...spec, files: scaledCount(spec.files, scale) };
  return { ...spec, seconds: CLIP_SECONDS * scaledCount(spec.seconds / CLIP_SECONDS, scale) };
}

export function filesOf(folder) {
  return readdirSync(folder).flatMap((name) => readdirSync(join(folder, name)).map((file) => join(folder, name, file)));
}

/** Builds a corpus unless it is there. */
export function prepareCorpus(wanted, { dir, scale }) {
  const spec = scaled({ ...DEFAULTS, ...wanted }, scale);
  const { content, files, seconds, rate, channels, format } = spec;
  const folder = join(dir, "corpora", `${content}-${files}x${seconds}s-${rate}hz-${channels}ch-${format}`);
  if (!existsSync(folder)) {
    note(`  building ${folder}`);
    const unfinished = `${folder}.unfinished`;
    rmSync(unfinished, { recursive: true, force: true });
    tool("make_corpus", [unfinished, JSON.stringify(spec)]);
    renameSync(unfinished, folder);
  }
  return { ...spec, input: folder };
}
