import { constants } from "node:buffer";
import { messageOf, UsageError } from "../../core/errors.js";
import type { JsonValue } from "../../core/json.js";
import { LIMITS } from "../../core/limits.js";
import { isJsonDeeperThan, nestedTooDeep } from "../../core/text/bounds.js";
import { splitLines } from "../../core/text/lines.js";
import { type BadRow, type ManifestFile, type Row, startsJsonArray, textOf } from "./row.js";

/** A string, to step over it, or a number as Python writes one. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?Infinity|NaN|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
const MAY_LOSE_A_NUMBER = /[:,[]\s*-?(?:\d{16}|NaN|Infinity|[\d.]+[eE]\+?\d{3})/;

/** The rows of JSON Lines, or of one JSON array, where `line` counts its elements. */
export function* jsonRows(file: ManifestFile): Generator<Row | BadRow> {
  const layouts = new Map<string, string[]>();
  let columns: string[] = [];
  const rowOf = (value: JsonValue, line: number): Row | BadRow => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      return { line, problem: "not a JSON object" };
    }
    const keys = Object.keys(value);
    if (keys.length !== columns.length || keys.some((key, index) => key !== columns[index])) {
      const signature = JSON.stringify(keys);
      columns = layouts.get(signature) ?? keys;
      layouts.set(signature, columns);
    }
    return { line, columns, values: Object.values(value) };
  };

  const [head = ""] = textOf(file);
  if (startsJsonArray(head)) {
    for (const [index, value] of parseArray(file).entries()) yield rowOf(value, index + 1);
    return;
  }
  let line = 0;
  for (const saved of splitLines(textOf(file))) {
    line++;
    // `trim` also takes the byte-order marks that joining files leaves.
    const text = saved.trim();
    if (text === "" || text === "\x1a" || /^(?:#|\/\/)/.test(text)) continue;
    if (isJsonDeeperThan(text, LIMITS.maxDepth)) throw nestedTooDeep(`${file.name}:${line}`, LIMITS.maxDepth);
    let value: JsonValue;
    try {
      value = parseExactly(text.endsWith(",") ? text.slice(0, -1) : text, (message) => file.warn(line, message));
    } catch {
      yield { line, problem: "not valid JSON; each line must be one whole object" };
      continue;
    }
    yield rowOf(value, line);
  }
}

function parseArray(file: ManifestFile): JsonValue[] {
  const remedy = "Save it as JSON Lines, one object a line.";
  let text = "";
  for (const piece of textOf(file)) {
    if (text.length + piece.length > constants.MAX_STRING_LENGTH) {
      throw new UsageError(`${file.name} is too large for one JSON array. ${remedy}`);
    }
    text += piece;
  }
  try {
    return parseExactly(text, (message) => file.warn(1, message)) as JsonValue[];
  } catch (error) {
    throw new UsageError(`${file.name} is not a valid JSON array: ${messageOf(error)}. ${remedy}`);
  }
}

/** `JSON.parse`, but a number that a double would change is kept as text, and Python's NaN is read. */
export function parseExactly(text: string, warn: (message: string) => void): JsonValue {
  if (!MAY_LOSE_A_NUMBER.test(text)) return JSON.parse(text);
  const exact = text.replace(TOKEN, (token) => {
    if (token.startsWith('"')) return token;
    if (token === "NaN") {
      warn("NaN is not JSON, and is read as null.");
      return "null";
    }
    const value = Number(token);
    if (/^-?\d+$/.test(token) ? Number.isSafeInteger(value) : Number.isFinite(value)) return token;
    warn("numbers too large to hold exactly are kept as strings.");
    return `"${token}"`;
  });
  return JSON.parse(exact);
}
