import { Header, type HeaderData } from "tar/header";
import { expect, test } from "vitest";
import { headerOf } from "../../../src/inputs/containers/tar-header.js";

function blockOf(data: HeaderData): Buffer {
  const block = Buffer.alloc(512);
  new Header({ type: "File", mode: 0o644, ...data }).encode(block);
  return block;
}

test.each<HeaderData>([
  { path: "dög/1.wav", size: 1234 },
  { path: "n".repeat(99), size: 0 },
  { path: `${"folder/".repeat(20)}1.wav`, size: 1 },
  { path: "huge.wav", size: 2 ** 34 },
  { path: "old-folder/", size: 0 },
  { path: "link.wav", size: 0, type: "SymbolicLink" },
])("the header of $path reads as the library reads it", (data) => {
  const { type, path, size } = new Header(blockOf(data));
  expect(headerOf(blockOf(data), {})).toMatchObject({ type, path, size });
});

test("an extension's size wins, and a changed byte is no header", () => {
  const block = blockOf({ path: "a.wav", size: 1 });
  expect(headerOf(block, { size: 7 })?.size).toBe(7);
  expect(headerOf(block.fill("b", 0, 1), {})).toBeUndefined();
});
