import { truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { cli, clipsOf, manifestOf, set, skippedOf, succeed } from "../../support/cli.js";
import { lacksPython, python, tempDir } from "../../support/environment.js";
import { newPath } from "../../support/wav.js";

/** Clip n is a ramp that starts at n, with a stretch of noise, so that Snappy has both copies and literals. */
const CLIP = `
import io, json, os, sys, wave, numpy as np, pyarrow as pa, pyarrow.parquet as pq
os.chdir(sys.argv[1])
def clip(n):
    samples = (n + np.arange(20000 + 7 * n) % 1000).astype("<i2")
    samples[5000:15000] = np.random.default_rng(n).integers(-9999, 9999, 10000)
    out = io.BytesIO()
    with wave.open(out, "wb") as w:
        w.setparams((1, 2, 16000, 0, "NONE", "")); w.writeframes(samples.tobytes())
    return out.getvalue()
`;

async function expectClipsMatch(out: string): Promise<void> {
  const clips = (await clipsOf(out)).map(({ values }) => values);
  for (const [index, { meta }] of manifestOf(out).entries()) {
    const [samples, length] = [clips[index], 20_000 + 7 * meta.n];
    const expected = [length, meta.n, meta.n + ((length - 1) % 1000)];
    expect([samples.length, samples[0] * 32768, samples[length - 1] * 32768]).toEqual(expected);
  }
}

describe.skipIf(lacksPython("datasets", "pyarrow"))("Parquet", () => {
  it("gives a repository's rows as datasets loads them", async () => {
    const [cwd, out] = [tempDir(), newPath()];
    const expected = python(
      `${CLIP}
import datasets as d
d.disable_progress_bars()
features = d.Features(n=d.Value("int64"), audio=d.Audio(decode=False), text=d.Value("string"),
    label=d.ClassLabel(names=["cat", "dog"]), tags=d.List(d.ClassLabel(names=["a", "b"])))
os.makedirs("repo/data")
for split, ns in [("train", range(12)), ("test", range(12, 15))]:
    rows = [dict(n=n, audio=dict(bytes=clip(n), path=f"{n}.wav"), text=f"é {n}", label=n % 2, tags=[n % 2, 0]) for n in ns]
    d.Dataset(pa.Table.from_pylist(rows, features.arrow_schema)).to_parquet(f"repo/data/{split}-00000-of-00001.parquet", batch_size=5)
print(json.dumps([dict(source=r["audio"]["path"], split=split, meta=dict(n=r["n"], text=r["text"],
    label=rows.features["label"].int2str(r["label"]), tags=rows.features["tags"].feature.int2str(r["tags"])))
    for split, rows in d.load_dataset("./repo", cache_dir="cache").items() for r in rows]))`,
      cwd,
    );
    succeed(["run", "repo", "-o", out], { cwd });
    const rows = manifestOf(out).map(({ source, split, meta }) => ({ source, split, meta }));
    expect(rows.sort((a, b) => a.meta.n - b.meta.n)).toEqual(expected);
    await expectClipsMatch(out);
  });

  it("gives each row its own audio from pages that are too large to hold", async () => {
    const [cwd, out] = [tempDir(), newPath()];
    const count = python(
      `${CLIP}
for codec in ["none", "snappy"]:
    for version, dictionary in [("1.0", True), ("1.0", False), ("2.0", False)]:
        rows = [dict(n=k, audio=dict(bytes=clip(k), path=None)) for k in range(230)]
        rows[5:5] = [dict(n=-1, audio=None), dict(n=-1, audio=dict(bytes=None, path="gone.wav"))]
        name = f"{codec}-{version}-{dictionary}.parquet"
        pq.write_table(pa.Table.from_pylist(rows), name, compression=codec, data_page_version=version, use_dictionary=dictionary,
            data_page_size=2**26, dictionary_pagesize_limit=2**26)
        assert pq.read_metadata(name).row_group(0).column(1).total_uncompressed_size > 2**23 + 2**16
required = pa.schema([("n", pa.int64()), pa.field("wav", pa.binary(), nullable=False)])
pq.write_table(pa.table(dict(n=range(230), wav=map(clip, range(230))), required), "bare.parquet", use_dictionary=False, data_page_size=2**26)
print(7 * 230)`,
      cwd,
    );
    succeed(["run", "*.parquet", "-o", out, ...set({ "output.shuffle": true })], { cwd });
    expect([manifestOf(out).length, skippedOf(out).length]).toEqual([count, 12]);
    await expectClipsMatch(out);
  });

  it("gives each row its own audio, shuffled, in every codec and kind of page", async () => {
    const [cwd, out] = [tempDir(), newPath()];
    const count = python(
      `${CLIP}
n = 0
for codec in ["none", "snappy", "gzip", "zstd", "brotli", "lz4"]:
    for version, dictionary in [("1.0", True), ("1.0", False), ("2.0", True), ("2.0", False)]:
        rows = [dict(n=k, audio=dict(bytes=clip(k), path=None)) for k in range(n, n + 9)]
        rows.insert(2, dict(n=-1, audio=None if dictionary else dict(bytes=None, path="gone.wav")))
        pq.write_table(pa.Table.from_pylist(rows), f"p{n}.parquet", compression=codec, data_page_version=version,
            use_dictionary=dictionary, row_group_size=7, write_batch_size=2, data_page_size=100000, dictionary_pagesize_limit=100000)
        n += 9
pq.write_table(pa.table(dict(n=[n, n], wav=[clip(n)] * 2)), "bare.parquet")
print(n + 2)`,
      cwd,
    );
    succeed(["run", "*.parquet", "-o", out, ...set({ "output.shuffle": true })], { cwd });
    expect(new Set(skippedOf(out).map(({ reason }) => reason.split(".")[0]))).toEqual(
      new Set(["the row holds no audio bytes"]),
    );
    expect(manifestOf(out)).toHaveLength(count);
    await expectClipsMatch(out);
    truncateSync(join(cwd, "p0.parquet"), 5000);
    expect(cli(["run", "p0.parquet", "-o", newPath()], { cwd }).stderr).toContain("p0.parquet: it is cut short");
  });
});
