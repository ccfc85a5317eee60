// Where containers meet layouts, patterns and lists, nothing may be dropped or doubled in silence.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Header } from "tar/header";
import { afterEach, expect, test, vi } from "vitest";
import { ProgressDisplay } from "../../../src/cli/progress.js";
import { featurize, type Progress, run } from "../../../src/index.js";
import { tempDir } from "../../support/environment.js";
import { MINIATURES, tones } from "../layouts/miniatures.js";
import { collect, tree, WAV } from "../support.js";

type Files = Record<string, string | Uint8Array>;

/** With no entries for folders, as `tar cf x.tar *` and WebDataset's writer leave it. */
function tarOf(files: Files): Buffer {
  const members = Object.entries(files).flatMap(([path, content]) => {
    const [block, bytes] = [Buffer.alloc(512), Buffer.from(content)];
    new Header({ path, size: bytes.length, type: "File" }).encode(block);
    return [block, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return Buffer.concat([...members, Buffer.alloc(1024)]);
}

const packed = (files: Files, name = "a.tar"): string => join(tree({ [name]: tarOf(files) }), name);
const saying = (text: string) => expect.stringContaining(text);
const AUTO = { corpus: { layout: "auto", pattern: null } } as const;

afterEach(() => void vi.restoreAllMocks());

test("a pattern adds to a sample's labels", async () => {
  const shard = packed({ "ann_1.wav": WAV, "ann_1.txt": "hello", "ann_1.json": '{"age": 30}' });
  const { sources } = await collect([shard], { corpus: { layout: null, pattern: "{speaker}_*" } });
  expect(sources.map(({ meta }) => meta)).toEqual([{ text: "hello", age: 30, speaker: "ann" }]);
});

test("a sample's JSON may be as Python writes it", async () => {
  const { sources } = await collect([packed({ "0.wav": WAV, "0.json": '{"snr": NaN, "key": 12345678901234567890}' })]);
  expect(sources.map(({ meta }) => meta)).toEqual([{ snr: null, key: "12345678901234567890" }]);
});

test("what a shard holds without a partner is named", async () => {
  const samples = { "0.wav": WAV, "0.txt": "a", "0.words.txt": "a", "1.wav": WAV, "1.txt": "b" };
  const { warnings } = await collect([packed({ ...samples, "2.wav": WAV, "3.txt": "d" })]);
  expect(warnings).toEqual([saying(".cls file: 2.wav"), saying("no audio: 3.txt"), saying(".words.txt files are not")]);
});

test("an eval shard stays out of train", async () => {
  const { sources } = await collect([packed({ "0.wav": WAV, "0.txt": "a" }, "eval-000.tar")]);
  expect(sources[0]?.split).toBe("eval");
});

test.each<Files>([
  { "a.srt": "1\n00:00:01,000 --> 00:00:02,500\nhello\n", "a.json": "{}" },
  { "a.txt": "1.0\t2.5\thello\n" },
])("timed text in a flat tar gives cues: %o", async (sidecars) => {
  const { sources } = await collect([packed({ "a.wav": WAV, ...sidecars })], AUTO);
  expect(sources).toMatchObject([{ id: "a@1+1.5", meta: { text: "hello" } }]);
});

test.each(["tar", "parquet"] as const)("our own %s shard says that it leaves a track out", async (format) => {
  const root = tree({ "noisy/a.wav": tones(300), "clean/a.wav": tones(400) });
  const out = join(root, "out");
  const config = { tracks: { clean: { folder: join(root, "clean") } } };
  await run({ inputs: [join(root, "noisy")], out, workers: 1, config: { ...config, output: { format } } });
  const { ids, warnings } = await collect([join(out, `shard-00000.${format}`)]);
  expect([ids, warnings]).toEqual([["a"], [saying("track clean is left out. To keep it, name the dataset's folder")]]);
});

test("one speaker in an archive knows its split", async () => {
  const { sources } = await collect([`${packed(MINIATURES.librispeech.files)}/dev-clean/84`], AUTO);
  expect(sources.map(({ split }) => split)).toEqual(["dev", "dev"]);
});

test("a clip that two inputs name counts once", async () => {
  const archive = packed(MINIATURES.librispeech.files);
  expect((await collect([archive, `${archive}/dev-clean`], AUTO)).sources).toHaveLength(4);
  const root = tree({ "clips/a.mp3": WAV, "dev.tsv": "client_id\tpath\tsentence\nann\ta.mp3\thello\n" });
  const { sources } = await collect([root, join(root, "dev.tsv")], AUTO);
  expect(sources).toMatchObject([{ split: "dev", meta: { text: "hello", speaker: "ann" } }]);
});

test("manifest.columns describes a text file in an archive", async () => {
  const list = `${packed({ "a.wav": WAV, "list.txt": "a,dog\n" })}/list.txt`;
  const { sources } = await collect([list], { manifest: { columns: ["path", "label"] } });
  expect(sources).toMatchObject([{ id: "a", meta: { label: "dog" } }]);
});

test("manifest.root names a folder of the manifest's archive", async () => {
  const archive = packed({ "top/audio/a.wav": WAV, "top/meta/m.csv": "path\na.wav\n" });
  const withRoot = (root: string) => collect([`${archive}/meta/m.csv`], { manifest: { root } });
  for (const folder of ["audio", "top/audio"]) expect((await withRoot(join(archive, folder))).ids).toEqual(["a"]);
  await expect(withRoot(tempDir())).rejects.toThrow("a.tar/FOLDER");
});

test("labels with times are not taken for a sample's transcript", async () => {
  const { sources, warnings } = await collect([packed({ "a.wav": WAV, "a.txt": "1.0\t2.5\thello\n" })]);
  expect([sources[0]?.meta, warnings]).toEqual([{}, [saying("--layout sidecars")]]);
});

test.each<[string, Files]>([
  ["1 table beside the archives will not be read: train.tsv", { "a.tar": tarOf({ "a.wav": WAV }), "train.tsv": "" }],
  ["1 container will not be read: data/a.tar", { "data/a.tar": tarOf({ "a.wav": WAV }), "sample.wav": WAV }],
  ["inner.zip in", { "outer.tar": tarOf({ "inner.zip": "PK" }) }],
  ["metadata.parquet is not read", { "a.wav": WAV, "metadata.parquet": "" }],
])("a download warns: %s", async (warning, files) => {
  expect((await collect([tree(files)], AUTO)).warnings).toContainEqual(saying(warning));
});

test("an archive beside its unpacked copy is passed over quietly", async () => {
  const files = { "a.wav": tones(300) };
  expect((await collect([tree({ ...files, "a.tar": tarOf(files) })])).warnings).toEqual([]);
});

test("naming the wrong piece of a corpus gives the remedy", async () => {
  const table = join(tree(MINIATURES.urbansound8k.files), "metadata/UrbanSound8K.csv");
  await expect(collect([table])).rejects.toThrow("folder or archive, and add --layout urbansound8k");
  const manifest = { path_template: "../audio/fold{fold}/{slice_file_name}" };
  expect((await collect([table], { manifest })).sources).toHaveLength(2);
  await expect(collect([`${packed(MINIATURES.kaldi.files)}/data/test`], AUTO)).rejects.toThrow("data/test/wav.scp");
  const voices = join(tree({ "clips/a.mp3": WAV, "dev.tsv": "path\tsentence\na.mp3\thi\n" }), "dev.tsv");
  const { warnings } = await collect([voices], { corpus: { layout: "common_voice", pattern: null } });
  expect(warnings).toEqual([saying("not as the layout common_voice")]);
});

test("a tar.gz shows progress while it is listed", async () => {
  const archive = join(tempDir(), "corpus.tar.gz");
  writeFileSync(archive, gzipSync(tarOf({ "a.wav": tones(300), "b.wav": tones(400) })));
  // Each look at the clock finds a second gone, as with a large archive.
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 1000));
  const listings: Progress[] = [];
  const onProgress = (progress: Progress): void => {
    if (progress.listing) listings.push(progress);
    else clock.mockRestore();
  };
  await featurize({ inputs: [archive], out: join(tempDir(), "out"), workers: 1, onProgress });
  expect(listings.at(-1)?.listing).toEqual({ name: "corpus.tar.gz", fraction: expect.closeTo(1, 1) });

  const written = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  vi.spyOn(process, "uptime").mockImplementation(() => (now += 20));
  const display = new ProgressDisplay();
  for (const progress of listings) display.update(progress);
  display.stop();
  expect(written).toHaveBeenCalledWith(expect.stringMatching(/^listed \d+%, ETA .+, corpus\.tar\.gz\n$/));
});
