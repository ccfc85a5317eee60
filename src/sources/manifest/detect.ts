import type { ManifestConfig } from "../manifest-schema.js";

export function hasManifestExtension(path: string): boolean {
  return /\.(?:csv|tsv|jsonl|ndjson|json)$/i.test(path);
}

export function isManifest(path: string, _config: ManifestConfig): boolean {
  return hasManifestExtension(path);
}
