// A WebDataset sample is the files of a tar whose names are the same up to the first dot.

import { InputError, messageOf, UsageError } from "../../core/errors.js";
import type { JsonValue, Meta } from "../../core/json.js";
import { LIMITS } from "../../core/limits.js";
import { isJsonDeeperThan } from "../../core/text/bounds.js";
import { decodeText } from "../../core/text/decode.js";
import { countedAndNamed, withoutExtension } from "../layouts/names.js";
import { parseExactly } from "../manifests/json-rows.js";
import type { FileSource } from "../source.js";
import { parseLabels } from "../timed-text/labels.js";
import type { FileTree } from "../tree.js";
import { trackLeftOut } from "./listing.js";

const LABEL_EXTENSIONS = ["json", "txt", "cls"] as const;
const LABEL_FILE = new RegExp(String.raw`\.(?:${LABEL_EXTENSIONS.join("|")})$`);

type JsonObject = Record<string, JsonValue>;

const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Names with dots of their own, such as `take.1.wav` and `take.1.json`, are paired too. */
function keysOf(audio: string): string[] {
  const [first, last] = [audio.indexOf(".", audio.lastIndexOf("/") + 1), audio.lastIndexOf(".")];
  if (first < 0) return [audio];
  return first === last ? [audio.slice(0, last)] : [audio.slice(0, last), audio.slice(0, first)];
}

function companionOf(tree: FileTree, audio: string, extension: string): string | undefined {
  return keysOf(audio)
    .map((key) => `${key}.${extension}`)
    .find((name) => tree.has(name));
}

/** Whether most recordings have their labels beside them. */
export function holdsSamples({ audio, others }: FileTree): boolean {
  const labelled = new Set(others.filter((name) => LABEL_FILE.test(name)).map(withoutExtension));
  if (labelled.size === 0) return false;
  let count = 0;
  for (const name of audio) if (keysOf(name).some((key) => labelled.has(key))) count++;
  return 2 * count > audio.length;
}

/** Whether its recordings have cues beside them, which only the layout `sidecars` reads. */
export function holdsTimedText(tree: FileTree): boolean {
  if (tree.others.some((name) => /\.(?:srt|vtt|textgrid)$/i.test(name))) return true;
  const [first] = tree.audio;
  const text = first === undefined ? undefined : companionOf(tree, first, "txt");
  try {
    return text !== undefined && parseLabels(textOf(tree, text)) !== undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function textOf(tree: FileTree, name: string): string {
  const chunks: Buffer[] = [];
  let length = 0;
  for (const chunk of tree.chunks(name)) {
    length += chunk.length;
    if (length > LIMITS.maxRowCharacters) throw new InputError(`${name} is too large for a clip's labels`);
    chunks.push(Buffer.from(chunk));
  }
  try {
    return decodeText(Buffer.concat(chunks), name);
  } catch (error) {
    throw error instanceof UsageError ? new InputError(error.message) : error;
  }
}

function jsonOf(text: string, name: string, warn: (message: string) => void): JsonObject {
  try {
    if (isJsonDeeperThan(text, LIMITS.maxDepth)) throw new Error("it is nested too deeply");
    const value = parseExactly(text, warn);
    return isObject(value) ? value : { json: value };
  } catch (error) {
    throw new InputError(`${name} is not valid JSON (${messageOf(error)})`);
  }
}

/** Gives the recordings of one tar their labels, and accounts for the members that give no row anything. */
export class Samples {
  private readonly used = new Set<string>();
  private readonly unlabelled: string[] = [];
  private isOurs = false;

  /** `warnOnce` tells a message for the first shard that it holds of. */
  constructor(
    private readonly tree: FileTree,
    private readonly warnOnce: (message: string) => void,
  ) {}

  /** Null for another track of a clip that this tool wrote. An `InputError` says why the labels cannot be read. */
  withLabels(file: FileSource): FileSource | null {
    const { tree } = this;
    const names = LABEL_EXTENSIONS.map((extension) => companionOf(tree, file.source, extension));
    for (const name of names) if (name !== undefined) this.used.add(name);
    if (names.every((name) => name === undefined)) this.unlabelled.push(file.source);
    const [json, text, label] = names.map((name) => name && { name, content: textOf(tree, name) });
    const fields = json ? jsonOf(json.content, json.name, this.warnOnce) : {};
    const split = typeof fields.split === "string" && fields.split !== "" ? { split: fields.split.toLowerCase() } : {};
    const sample: FileSource = { ...file, ...split, isSample: true };
    if (isObject(fields.data) && isObject(fields.meta) && typeof fields.id === "string" && "valid_samples" in fields) {
      this.isOurs = true;
      for (const key of Object.keys(fields.data))
        if (key.includes(".")) this.warnOnce(`${trackLeftOut(key.slice(0, key.indexOf(".")))}.`);
      const { waveform } = fields.data;
      if (!isObject(waveform) || waveform.member !== file.source) return null;
      const source = fields.id + file.source.slice(file.source.lastIndexOf("."));
      return { ...sample, source, meta: fields.meta, ...(fields.partial === true && { partial: true }) };
    }
    const meta: JsonObject = { ...file.meta, ...fields };
    // Labels with times are no transcript. A warning has named the layout that reads them.
    if (text && !parseLabels(text.content)?.cues.length) meta.text = text.content.trim();
    if (label) meta.label = /^\s*-?\d{1,15}\s*$/.test(label.content) ? Number(label.content) : label.content.trim();
    return { ...sample, meta: meta as Meta };
  }

  /** Warns of what has no partner. Returns the count of members that were not read. */
  finish(warn: (message: string) => void): number {
    const { tree, unlabelled } = this;
    if (this.isOurs) return 0;
    const unread = tree.others.filter((name) => !this.used.has(name));
    const keys = new Set(tree.audio.flatMap(keysOf));
    const labels = unread.filter((name) => LABEL_FILE.test(name));
    const isOfSample = (name: string): boolean => keysOf(name).some((key) => keys.has(key));
    const [extra, unheard] = [labels.find(isOfSample), labels.filter((name) => !isOfSample(name))];
    if (unlabelled.length > 0)
      warn(`${tree.written}: ${countedAndNamed(unlabelled, "recording", "with no .json, .txt or .cls file")}.`);
    if (unheard.length > 0) warn(`${tree.written}: ${countedAndNamed(unheard, "file", "of labels with no audio")}.`);
    if (extra !== undefined) {
      const ending = extra.slice(extra.indexOf(".", extra.lastIndexOf("/") + 1));
      this.warnOnce(`its ${ending} files are not read. To keep what they say, put it in each sample's .json.`);
    }
    return unread.length;
  }
}
