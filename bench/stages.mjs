// CPU seconds per hour of audio for each stage, beside FFTW's FFT alone.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { clearOutput } from "./contestants.mjs";
import { filesOf, prepareCorpus } from "./corpora.mjs";
import { CACHE, execute, PLAIN_ENV, ROOT, tool } from "./programs.mjs";
import { table } from "./report.mjs";

const DECODED = {
  "WAV, 16 kHz mono": {},
  "WAV, 44.1 kHz stereo": { rate: 44_100, channels: 2 },
  "FLAC, 16 kHz mono": { format: "flac" },
  "MP3, 48 kHz mono": { format: "mp3", rate: 48_000 },
  "Vorbis, 48 kHz mono": { format: "ogg", rate: 48_000 },
  "Opus, 48 kHz mono": { format: "opus", rate: 48_000 },
};

export function stages(session) {
  // One folder below the root, like dist/, so that the bundle finds the kernels.
  const bundle = join(CACHE, "bench-stages.mjs");
  buildSync({
    entryPoints: [join(ROOT, "bench", "stages-entry.mjs")],
    outfile: bundle,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
  });
  const files = Object.entries(DECODED).map(([name, spec]) => [
    name,
    filesOf(prepareCorpus({ ...spec, files: 6, fixed: true }, session).input),
  ]);
  const budgetSeconds = Math.max(0.02, 0.2 * session.runs * session.scale);
  clearOutput(session);
  mkdirSync(session.out);
  const job = JSON.stringify({ files, budgetSeconds, out: session.out });
  const raw = JSON.parse(execute([process.execPath, bundle, job], PLAIN_ENV)).map(({ fft, ...stage }) => ({
    ...stage,
    fftwSeconds: fft && Number(tool("fftw", [...fft, budgetSeconds])),
  }));
  const rows = raw.map(({ name, seconds, fftwSeconds }) => [name, seconds.toFixed(3), fftwSeconds?.toFixed(3)]);
  return { raw, table: table(["Stage", "CPU s per hour of audio", "FFTW, the FFT alone"], rows), rows: [] };
}
