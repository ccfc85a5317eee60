// The jobs that read a corpus in place from a container, or from slow storage.
import { existsSync, mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { Contestant, ours, peer } from "./contestants.mjs";
import { inTurn, requireCount } from "./contrasts.mjs";
import { prepareCorpus } from "./corpora.mjs";
import { execute, PLAIN_ENV, ROOT, tool } from "./programs.mjs";
import { race } from "./race.mjs";
import { contestantTable, figureRow, ratioRow } from "./report.mjs";

const TEN_HOURS = { files: 3600, format: "flac" };

/** Packs a corpus unless that is done. */
function packed({ input }, kind) {
  const path = `${input}.${kind}`;
  if (!existsSync(path)) {
    tool("pack_corpus", [input, `${path}.unfinished`, kind]);
    renameSync(`${path}.unfinished`, path);
  }
  return path;
}

const logMels = (session, input, name) => ours(session, ["featurize", input, "--duration", 10], { name });
const memoryRow = (contestants, measure = "peak memory") =>
  figureRow(measure, Math.max(...contestants.map(({ peakBytes }) => peakBytes)) / 1e6, " MB");

function timed(session, contestants, clips, runs) {
  return inTurn(session, contestants, (_, summary) => requireCount("clips", summary.clips, clips), runs);
}

export function inPlace(session) {
  const corpus = prepareCorpus(TEN_HOURS, session);
  const folder = logMels(session, corpus.input, "folder");
  const kinds = ["tar", "zip", "deflated.zip", "parquet"].map((kind) => logMels(session, packed(corpus, kind), kind));
  const result = timed(session, [folder, ...kinds], corpus.files);
  const rows = kinds.map((kind) => ratioRow(`time from ${kind.name} over that from a folder`, kind, folder));
  return { ...result, rows: [...rows, memoryRow(kinds)] };
}

export function gzipped(session) {
  const corpus = prepareCorpus(TEN_HOURS, session);
  const archive = packed(corpus, "tar.gz");
  const unpacked = join(session.dir, "unpacked");
  const us = logMels(session, archive, "tar.gz in place");
  const { command } = logMels(session, join(unpacked, basename(corpus.input)));
  const script = 'mkdir "$1" && tar xzf "$0" -C "$1" && shift && exec "$@"';
  const twoSteps = new Contestant("tar xzf, then the folder", ["sh", "-c", script, archive, unpacked, ...command], {
    input: archive,
  });
  const clear = () => rmSync(unpacked, { recursive: true, force: true });
  clear();
  const result = inTurn(session, [us, twoSteps], (_, { clips }) => {
    clear();
    requireCount("clips", clips, corpus.files);
  });
  return { ...result, rows: [ratioRow("speed against `tar xzf` and a folder", twoSteps, us), memoryRow([us])] };
}

/** Ten links to one container are ten inputs. MFCCs keep the output small. */
export function tenfold(session) {
  const corpus = prepareCorpus(TEN_HOURS, session);
  const contestants = ["tar.gz", "parquet"].map((kind) => {
    const folder = `${corpus.input}-tenfold-${kind.replace(".", "-")}`;
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    const archive = packed(corpus, kind);
    for (let copy = 0; copy < 10; copy++) symlinkSync(archive, join(folder, `${copy}.${kind}`));
    return ours(session, ["featurize", folder, "--duration", 10, "--types", "mfcc"], { name: kind });
  });
  const result = timed(session, contestants, 10 * corpus.files, 1);
  return { ...result, rows: contestants.map((one) => memoryRow([one], `peak memory from ${one.name}`)) };
}

const whisperCorpus = (session, files) => prepareCorpus({ files, seconds: 30, format: "flac" }, session);
const whisperArgs = (input) => ["featurize", input, "--duration", 30, "--preset", "whisper"];

export function parquetAgainstScipy(session) {
  const corpus = whisperCorpus(session, 1200);
  const input = packed(corpus, "parquet");
  const task = { ...corpus, input, task: "whisper" };
  return race(session, { args: whisperArgs(input), task, peers: ["pyarrow-scipy"], rule: { values: 5e-3 } });
}

export function parquetAgainstDatasets(session) {
  const corpus = whisperCorpus(session, 600);
  const input = packed(corpus, "parquet");
  const us = ours(session, whisperArgs(input));
  if (!session.peers.includes("datasets")) return { ...timed(session, [us], corpus.files), rows: [] };
  const rival = peer(session, "datasets", { input });
  // Its first start reads its libraries from disk.
  peer(session, "datasets", { input: packed(whisperCorpus(session, 2), "parquet") }).measure(session);
  timed(session, [us], corpus.files);
  timed(session, [rival], corpus.files, 1);
  const raw = [us, rival];
  return { raw, table: contestantTable(raw), rows: [ratioRow("speed against `datasets.map`", rival, us)] };
}

/** Needs Linux and a C compiler. */
export function slowStorage(session) {
  const corpus = prepareCorpus(TEN_HOURS, session);
  const library = join(session.dir, "slow_storage.so");
  execute(["cc", "-O2", "-shared", "-fPIC", "-o", library, join(ROOT, "bench", "tools", "slow_storage.c"), "-ldl"]);
  const env = { ...PLAIN_ENV, LD_PRELOAD: library, SLOW_DIR: corpus.input };
  const probe =
    "const t = Date.now(); fs.readSync(fs.openSync(process.argv[1]), Buffer.alloc(1), 0, 1, 0); Date.now() - t";
  const tar = packed(corpus, "tar");
  if (!(Number(execute([process.execPath, "-p", probe, tar], env)) >= 10)) throw new Error("no delay was added");
  const pairs = Object.entries({ folder: corpus.input, tar }).map(([name, input]) => {
    const fast = logMels(session, input, name);
    return [new Contestant(`${name}, delayed`, fast.command, { env, input }), fast];
  });
  const rows = () =>
    pairs.map(([slow, fast]) => ratioRow(`time from a ${fast.name} over that with no delay`, slow, fast));
  return { ...timed(session, pairs.flat(), corpus.files), rows: rows() };
}
