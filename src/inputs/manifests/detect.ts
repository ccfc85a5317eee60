import { blameRead } from "../../core/paths.js";
import { decodeChunks } from "../../core/text/decode.js";
import { fileChunks } from "../../core/text/lines.js";
import { isPathColumn } from "./columns.js";
import { unpacked, withoutGz } from "./gzip.js";
import type { ManifestConfig } from "./schema.js";

export function hasManifestExtension(path: string): boolean {
  return /\.(?:csv|tsv|jsonl|ndjson|json)(?:\.gz)?$/i.test(path);
}

/** A text file is a table only if `manifest.columns` says what it holds. */
export function isDescribedList(path: string, config: ManifestConfig): boolean {
  return config.columns !== null && /\.(?:txt|list|lst|psv)(?:\.gz)?$/i.test(path);
}

/** NeMo names its JSON Lines `.json`, as do many files that are no manifest. Those count only if a row has a path. */
export function isManifest(path: string, config: ManifestConfig): boolean {
  if (isDescribedList(path, config)) return true;
  if (!/\.json(?:\.gz)?$/i.test(path)) return hasManifestExtension(path);
  try {
    const chunks = path === withoutGz(path) ? fileChunks(path) : unpacked(fileChunks(path), path);
    const [head = ""] = decodeChunks(chunks, path, { encoding: config.encoding ?? undefined, lenient: true });
    const firstRow = /^\s*(?:\[\s*\{[\s\S]*|\{.*)/.exec(head)?.[0] ?? "";
    return [...firstRow.matchAll(/"([^"]{1,100})"\s*:/g)].some(([, key = ""]) => isPathColumn(key, config));
  } catch (error) {
    throw blameRead(path, error);
  }
}
