import { readdirSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ChunkWriter, releaseChunk } from "../../src/runtime/chunk.js";
import { Sequencer } from "../../src/runtime/sequencer.js";
import { tempDir } from "../support/environment.js";

function sendByte(writer: ChunkWriter, value: number, deliver, endsTask = false) {
  writer.room(0, 1)[0] = value;
  writer.add(0, { kind: "clip", info: null, sizes: [1], clippedSamples: 0 });
  return writer.send(deliver, endsTask);
}

test("a chunk's bytes stay as they are until it is released, in whatever order that happens", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.option(fc.nat(6), { freq: 2 }), { minLength: 20, maxLength: 200 }),
      async (releases) => {
        const writer = new ChunkWriter(1);
        const held = [];
        for (const [value, release] of releases.entries()) {
          await sendByte(writer, value, (chunk) => held.push({ chunk, value }));
          expect(held.map(({ chunk }) => chunk.streams[0][0])).toEqual(held.map((entry) => entry.value));
          if (release !== null || held.length === 7)
            releaseChunk(held.splice((release ?? 0) % held.length, 1)[0].chunk);
        }
        writer.close();
      },
    ),
  ));

test("a worker behind a slow task is not held up, and its chunks still come in order", async () => {
  const dir = tempDir();
  const later = Array.from({ length: 30 }, (_, n) => n + 1);
  let laterHasEnded = false;
  async function* tasks() {
    yield [
      "slow",
      async (deliver) => {
        while (!laterHasEnded) await setImmediate();
        await sendByte(new ChunkWriter(1), 0, deliver, true);
      },
    ];
    yield [
      "quick",
      async (deliver) => {
        const writer = new ChunkWriter(1);
        for (const value of later) await sendByte(writer, value, deliver, value === later.length);
        laterHasEnded = true;
      },
    ];
  }
  const seen = [];
  for await (const [, chunk] of new Sequencer(2, dir).chunks(tasks())) seen.push(chunk.streams[0][0]);
  expect([seen, readdirSync(dir)]).toEqual([[0, ...later], []]);
});

test("a failure that comes while the last chunk is written is not lost", async () => {
  const sequencer = new Sequencer(2, tempDir());
  async function* tasks() {
    yield ["last", (deliver) => sendByte(new ChunkWriter(1), 0, deliver, true)];
  }
  const consume = async () => {
    for await (const _ of sequencer.chunks(tasks())) {
      await setImmediate();
      sequencer.fail(new Error("the disk is full"));
    }
  };
  await expect(consume()).rejects.toThrow("the disk is full");
});
