import { join } from "node:path";
import { expect, test } from "vitest";
import { wavBytes } from "../support/wav.js";
import { collect, tree } from "./support.js";

const listed = (table: string) =>
  collect([join(tree({ "a.wav": wavBytes(new Float32Array(64_000)), "list.csv": table }), "list.csv")]);

test("a start and a duration in samples cut a file that is longer than the duration", async () => {
  expect((await listed("path,start_sample,duration_samples\na.wav,16000,8000\n")).ids).toEqual(["a@1+0.5"]);
  expect((await listed("path,start_sample,duration_samples\na.wav,16000,64000\n")).ids).toEqual(["a"]);
});

test("a start and a duration in unnamed milliseconds are refused, not cut from 0", async () => {
  await expect(listed("path,start,duration\na.wav,1000,1000\n")).rejects.toThrow("manifest.time_unit");
});

test("a row whose duration is empty stops at its end, if it has one", async () => {
  const { ids } = await listed("path,offset,duration,end\na.wav,0,0.5,9\na.wav,1,,1.5\na.wav,2,,\na.wav,3,,noon\n");
  expect(ids).toEqual(["a@0+0.5", "a@1+0.5", "a@2", "a@3"]);
});

test("a count of frames that cuts nothing is no reason to refuse", async () => {
  expect((await listed("path,start,duration_frames\na.wav,0,400\n")).ids).toEqual(["a"]);
});
