import { readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { resolveConfig } from "../../src/config/resolve.js";
import { wholeShardRunner } from "../../src/job/build/whole-shard.js";
import { tempDir } from "../support/environment.js";

const shard = { name: "shard-00000", sources: [{ kind: "file", sizeInBytes: 100 }] };

/** Runs a worker that writes one file and ends with `news`. */
async function runWith(news: object) {
  const [temporary, dataset, end] = [tempDir(), tempDir(), vi.fn()];
  const run = wholeShardRunner(resolveConfig("run", {}), temporary, {
    hasEnded: () => end.mock.calls.length > 0,
    end,
    onNotice() {},
    advance() {},
    async publish(_, content, dir) {
      await content;
      renameSync(join(dir, "a.npy"), join(dataset, "a.npy"));
    },
  });
  await run(shard, async ({ dir }, listen) => {
    writeFileSync(join(dir, "a.npy"), "values");
    listen({ notices: [], sources: 1, clips: 1, samples: 1, ...news });
  });
  return { left: readdirSync(temporary), published: readdirSync(dataset), failure: end.mock.calls[0]?.[0] };
}

test("a shard that is published leaves no folder behind", async () => {
  expect(await runWith({ content: {} })).toEqual({ left: [], published: ["a.npy"], failure: undefined });
});

test("a worker's failure to write ends the attempt, and publishes nothing", async () => {
  const writeFailure = { message: "no space left", code: "ENOSPC", syscall: "write" };
  expect(await runWith({ writeFailure })).toMatchObject({ published: [], failure: writeFailure });
});
