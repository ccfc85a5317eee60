import { createHash } from "node:crypto";
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { ArtifexError, codeOf, messageOf } from "../core/errors.js";
import { createDecoder, HEAD_BYTES, markedEncoding } from "../core/text/encodings.js";
import { type FileSource, NO_META } from "./source.js";

export interface ByteStream {
  /** At least HEAD_BYTES, unless the stream is shorter. */
  head: Uint8Array;
  rest: AsyncIterable<Uint8Array>;
}

export type StreamContent = { audio: FileSource } | { list: ByteStream };

export interface StreamTarget {
  /** The audio's `source`. */
  source: string;
  /** Makes the folder for the audio, and is called only if there is audio. */
  folder(): string;
  fileName: string;
}

/** Tells a list of paths, which is left for the caller to read, from audio, which is saved to a file. */
export async function readStream(stream: AsyncIterable<Uint8Array>, target: StreamTarget): Promise<StreamContent> {
  const chunks = withWholeHead(stream);
  const first = await chunks.next();
  const head = first.done ? new Uint8Array() : first.value;
  if (isText(head.subarray(0, HEAD_BYTES))) return { list: { head, rest: chunks } };

  const path = join(target.folder(), target.fileName);
  const hash = createHash("sha256").update(head);
  let sizeInBytes = head.length;
  try {
    await pipeline(async function* () {
      yield head;
      for await (const chunk of chunks) {
        hash.update(chunk);
        sizeInBytes += chunk.length;
        yield chunk;
      }
    }, createWriteStream(path));
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    throw new ArtifexError(`${target.source}: cannot save the audio stream: ${messageOf(error)}`);
  }
  const version = `sha256:${hash.digest("hex")}`;
  return { audio: { kind: "file", id: "", source: target.source, meta: NO_META, sizeInBytes, path, version } };
}

async function* withWholeHead(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of stream) {
    if (!head) {
      yield chunk;
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (head.length >= HEAD_BYTES) {
      yield head;
      head = undefined;
    }
  }
  if (head?.length) yield head;
}

/**
 * Every audio format has control bytes near its start, and no list has. Magic numbers would not do: a path can start
 * with ID3, a UTF-16 byte-order mark is also an MPEG frame's sync word, and ffmpeg knows formats that we do not.
 */
function isText(head: Uint8Array): boolean {
  const text = createDecoder(markedEncoding(head) ?? "utf-8", true)(head);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
  return !/[\x01-\x08\x0e-\x19\x1c-\x1f]|\0{3}/.test(text);
}
