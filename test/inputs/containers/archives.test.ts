import { mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { expandRanges, splitOfShard } from "../../../src/inputs/containers/names.js";
import { checksumsOf, cli, clipsOf, manifestOf, set, skippedOf, succeed } from "../../support/cli.js";
import { lacksPython, python, ROOT, tempDir } from "../../support/environment.js";
import { noise } from "../../support/signals.js";
import { addFiles, newPath, wavBytes } from "../../support/wav.js";

const clip = (seed: number, samples = 4000) => wavBytes(noise(samples, seed));
const KINDS = ["c.tar", "c.tar.gz", "stored.zip", "deflated.zip"];

/** Packs `dir/corpus` with Python's tarfile and zipfile, in reverse order, and with ZIP64 for the deflated one. */
const pack = (dir: string) =>
  python(
    `
import os, sys, tarfile, zipfile
os.chdir(sys.argv[1])
names = sorted((os.path.join(d, n) for d, ds, fs in os.walk("corpus") for n in ds + fs), reverse=True)
for name, mode, form in [("c.tar", "w", tarfile.GNU_FORMAT), ("c.tar.gz", "w:gz", tarfile.PAX_FORMAT)]:
    with tarfile.open(name, mode, format=form) as tar:
        for n in names: tar.add(n, "./" + n, recursive=False)
for name, method in [("stored.zip", zipfile.ZIP_STORED), ("deflated.zip", zipfile.ZIP_DEFLATED)]:
    with zipfile.ZipFile(name, "w", method, compresslevel=1) as archive:
        for n in names: archive.write(n)
    zipfile.ZIP64_LIMIT = zipfile.ZIP_FILECOUNT_LIMIT = 1
print(0)`,
    dir,
  );

function corpus(): string {
  const files: Record<string, string | Buffer> = {
    "corpus/notes.txt": "no audio",
    "corpus/cat/._0.wav": "a resource fork",
    "corpus/cat/no-extension": clip(90),
    [`corpus/dög/${"long".repeat(40)}.wav`]: clip(91),
    "corpus/lists/all.csv":
      "path,offset,duration,text\n../cat/0.wav,0.1,0.2,one\n../cat/0.wav,0.4,0.2,two\n../cat/2.wav,0,0.1,3\n",
  };
  for (let n = 0; n < 24; n++) files[`corpus/${n % 2 ? "dög" : "cat"}/${n}.wav`] = clip(n + 1, 20_000 + n);
  const dir = addFiles(tempDir(), files);
  pack(dir);
  return dir;
}

function built(cwd: string, input: string, flags: string[] = [], env = {}): string {
  const out = newPath();
  succeed(["run", input, "-o", out, ...flags], { cwd, env });
  return out;
}

const dataOf = (out: string) => Object.entries(checksumsOf(out)).filter(([name]) => !name.startsWith(".artifex"));

describe.skipIf(lacksPython("tarfile"))("archives", () => {
  it("give the bytes of the folder, shuffled and split, and leave no temporary file", () => {
    const [dir, TMPDIR] = [corpus(), tempDir()];
    const flags = set({ "output.shuffle": true, "output.shard_size": 5, "split.fractions": { train: 0.7, test: 0.3 } });
    const expected = built(dir, "corpus", flags);
    expect(manifestOf(expected)).toHaveLength(26);
    for (const kind of KINDS) expect(dataOf(built(dir, kind, flags, { TMPDIR })), kind).toEqual(dataOf(expected));
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  it("give each member its own samples, whatever its size, how well it packs, and how often it is opened", () => {
    const files = Array.from({ length: 40 }, (_, n) => {
      const samples = noise(2 * (500 + ((n * 7919) % 40_000)), n + 1, n % 3 ? 0.99 : 0.001);
      return [`corpus/${n}.wav`, wavBytes(samples, { channels: 2 })];
    });
    const dir = addFiles(tempDir(), Object.fromEntries(files));
    pack(dir);
    const flags = set({ "audio.channel": "each" });
    const expected = dataOf(built(dir, "corpus", flags));
    for (const kind of KINDS.slice(1)) expect(dataOf(built(dir, kind, flags)), kind).toEqual(expected);
  });

  it("give a manifest or a folder that is named inside them", () => {
    const dir = corpus();
    const expected = dataOf(built(dir, "corpus/lists/all.csv"));
    for (const input of ["c.tar.gz/lists/all.csv", "deflated.zip/corpus/lists/all.csv"])
      expect(dataOf(built(dir, input)), input).toEqual(expected);
    expect(dataOf(built(dir, "c.tar/cat"))).toEqual(dataOf(built(dir, "corpus/cat")));
  });

  it("are resumed, made in parts, previewed and inspected", () => {
    const [cwd, out] = [corpus(), newPath()];
    const command = ["run", "c.tar.gz", "-o", out, ...set({ "output.shard_size": 10 })];
    for (const part of ["0/2", "1/2"]) succeed([...command, "--part", part], { cwd });
    succeed(["merge", out]);
    const whole = checksumsOf(out);
    rmSync(join(out, manifestOf(out)[12].data.waveform.file));
    expect(succeed(command, { cwd }).shards_built).toBe(1);
    expect(checksumsOf(out)).toEqual(whole);
    expect(cli(["run", "deflated.zip", "-o", newPath(), "--dry-run"], { cwd }).stdout).toContain("26");
    expect(cli(["inspect", "c.tar.gz"], { cwd }).stdout).toContain("26");
  });

  it("unpack a member that is too large for memory", () => {
    const long = Buffer.concat([clip(1, 16_000).subarray(0, 44), Buffer.alloc(2 ** 24), clip(1, 16_000).subarray(44)]);
    long.writeUInt32LE(long.length - 8, 4);
    long.writeUInt32LE(long.length - 44, 40);
    const dir = addFiles(tempDir(), { "corpus/long.wav": long, "corpus/m.csv": "path,offset\nlong.wav,524.5\n" });
    pack(dir);
    const expected = dataOf(built(dir, "corpus/m.csv"));
    for (const kind of KINDS.slice(1)) expect(dataOf(built(dir, `${kind}/m.csv`)), kind).toEqual(expected);
  });

  it("are named as cut short or damaged", () => {
    const cwd = corpus();
    const zip = readFileSync(join(cwd, "stored.zip"));
    zip[zip.indexOf(clip(1, 20_000).subarray(44, 100))] ^= 1;
    writeFileSync(join(cwd, "flipped.zip"), zip);
    expect(skippedOf(built(cwd, "flipped.zip"))).toMatchObject([
      { source: "cat/0.wav", reason: expect.stringContaining("fails its checksum") },
    ]);
    for (const kind of KINDS.slice(0, 3)) {
      truncateSync(join(cwd, kind), 300_001);
      const { status, stderr } = cli(["run", kind, "-o", newPath()], { cwd });
      expect([status, stderr]).toEqual([2, expect.stringContaining(`${kind}: it is cut short`)]);
    }
  });

  it("are refused if they end between two members", () => {
    const cwd = corpus();
    const kind = KINDS.find((name) => name.endsWith(".tar")) as string;
    truncateSync(join(cwd, kind), readFileSync(join(cwd, kind)).lastIndexOf("ustar") - 257);
    const { status, stderr } = cli(["run", kind, "-o", newPath()], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining("it has no end mark")]);
  });

  it("pass over links and nested archives, use no name as a path, and refuse a bomb", () => {
    const cwd = join(addFiles(tempDir(), { "in/a.wav": clip(1) }), "in");
    python(
      `
import os, sys, tarfile, zipfile
os.chdir(sys.argv[1])
with tarfile.open("inner.tar", "w") as tar: tar.add("a.wav")
with tarfile.open("odd.tar", "w") as tar:
    tar.add("a.wav", "../up.wav"); tar.add("inner.tar")
    link = tarfile.TarInfo("link.wav"); link.type = tarfile.SYMTYPE; link.linkname = os.path.abspath("a.wav")
    tar.addfile(link)
with zipfile.ZipFile("bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    archive.write("a.wav"); archive.filelist[0].file_size = 2 ** 31
print(0)`,
      cwd,
    );
    const out = built(cwd, "odd.tar");
    expect(manifestOf(out).map(({ id }) => id)).toEqual(["up"]);
    expect(skippedOf(out)).toMatchObject([{ source: "link.wav", reason: expect.stringContaining("link") }]);
    expect(readdirSync(join(cwd, ".."))).toEqual(["in"]);
    expect(cli(["run", "bomb.zip", "-o", newPath()], { cwd }).stderr).toContain("the limit is 200 times");
  });

  it("are read as WebDataset shards, by a range", () => {
    const cwd = addFiles(tempDir(), { "a.wav": clip(1) });
    python(
      `
import io, os, sys, tarfile
os.chdir(sys.argv[1])
for n in (9, 10):
    with tarfile.open(f"train-{n:03}.tar", "w") as tar:
        for end, data in [("mic.wav", open("a.wav", "rb").read()), ("json", b'{"speaker": %d}' % n), ("txt", b"say %d\\n" % n), ("cls", b"3")]:
            info = tarfile.TarInfo(f"keys/k{n}.{end}"); info.size = len(data)
            tar.addfile(info, io.BytesIO(data))
print(0)`,
      cwd,
    );
    expect(manifestOf(built(cwd, "train-{009..010}.tar"))).toMatchObject(
      [10, 9].map((n) => ({ id: `keys/k${n}.mic`, split: "train", meta: { speaker: n, text: `say ${n}`, label: 3 } })),
    );
    expect(cli(["run", "train-{009..011}.tar", "-o", newPath()], { cwd }).stderr).toContain("train-011.tar: no such");
  });
});

it.each(["tar", "parquet"])("our own %s shards give their clips, labels and splits back", async (format) => {
  const cwd = addFiles(tempDir(), { "a/x.1.wav": clip(1), "b.wav": clip(2) });
  writeFileSync(join(cwd, "m.csv"), "path,text,split\na/x.1.wav,hello,test\nb.wav,bye,train\n");
  const first = built(cwd, "m.csv", set({ "output.format": format }));
  const second = built(cwd, join(first, `**/*.${format}`));
  const facts = (out: string) => manifestOf(out).map(({ id, split, meta }) => ({ id, split, meta }));
  expect(facts(second)).toEqual(facts(first));
  const arrays = async (out: string) => (await clipsOf(out)).map(({ data, source, ...clip }) => clip);
  expect(await arrays(second)).toEqual(await arrays(first));
});

it("files are read ahead on slow storage, with the same result", () => {
  const dir = join(realpathSync(tempDir()), "slow");
  mkdirSync(dir);
  for (let n = 0; n < 200; n++) writeFileSync(join(dir, `${n}.wav`), clip(n + 1, 100));
  const env = {
    NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, "test/support/slow-storage.cjs"))}`,
    SLOW_DIR: dir,
    SLOW_MS: "2",
    SLOW_LOG: newPath("log"),
  };
  expect(dataOf(built(dir, ".", ["--workers", "1"], env))).toEqual(dataOf(built(dir, ".")));
  expect(readFileSync(env.SLOW_LOG, "utf8").replaceAll("a", "").length).toBeLessThan(20);
});

it("ranges expand as in bash", () => {
  expect(expandRanges("s{08..10}-{1..2}")).toEqual(["s08-1", "s08-2", "s09-1", "s09-2", "s10-1", "s10-2"]);
  expect(() => expandRanges("{0..999999999}.tar")).toThrow("names more than");
});

it.each([
  ["train-00000-of-00002.parquet", "data", "train"],
  ["0000.parquet", "validation.clean", "validation"],
  ["0000.parquet", "partial-train", "train"],
  ["other-00000-of-00001.parquet", "en", "other"],
  ["latest.parquet", "my-test-data", undefined],
  ["shard-000.tar", "test", "test"],
])("%s in %s is of the split %s", (file, folder, split) => expect(splitOfShard(file, folder)).toBe(split));
