import { UsageError } from "../../core/errors.js";
import type { Meta } from "../../core/json.js";
import { forwardSlashes } from "../../core/paths.js";
import type { ManifestOutput } from "../manifests/read.js";
import type { FileSource } from "../source.js";
import { countedAndNamed, splitNamed, withoutExtension } from "./names.js";

const TOKEN = /\{[^{}/]*\}|\*\*\/?|[*?]|[^{}*?]+|[{}]/g;
const FIELD = /^\{([^{}*]+)(\*?)\}$/;

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Takes fields from the end of a path. */
export class PathPattern {
  private readonly fields: string[] = [];
  private readonly expression: RegExp;
  private readonly hasExtension: boolean;
  /** How many names of a path it spans at least. */
  readonly depth: number;

  constructor(readonly written: string) {
    const pattern = written
      .replaceAll("\\", "/")
      .replace(/^\.?\//, "")
      .normalize();
    this.hasExtension = /\.(?:\w+|\*|\{[^{}]*\})$/.test(pattern) && !/\.\{(?!ext)[^{}]*\}$/.test(pattern);
    this.depth = pattern.split("/").length;
    const tokens = pattern.match(TOKEN) ?? [];
    const parts = tokens.map((token, at) =>
      this.expressionOf(token, tokens[at - 1] ?? "", tokens[at + 1] ?? "", at + 2 === tokens.length),
    );
    if (this.fields.length === 0) throw this.fault("has no field, such as {label}");
    this.expression = new RegExp(`(?:^|/)${parts.join("")}$`, "is");
  }

  /** The fields by name, or nothing if the path does not match. */
  match(path: string): Record<string, string> | undefined {
    const found = this.expression.exec((this.hasExtension ? path : withoutExtension(path)).normalize());
    return found ? Object.fromEntries(this.fields.map((field, at) => [field, found[at + 1] ?? ""])) : undefined;
  }

  private expressionOf(token: string, before: string, after: string, endsAfter: boolean): string {
    if (token.startsWith("**")) return token === "**" ? ".*" : "(?:.*/)?";
    if (token === "*" || token === "?") return token === "*" ? "[^/]*" : "[^/]";
    if (!/[{}]/.test(token)) return escaped(token);
    const [, name, isGreedy] = FIELD.exec(token) ?? [];
    if (!name) throw this.fault(`has ${token}, where a field is written as {name}`);
    if (this.fields.includes(name)) throw this.fault(`has {${name}} twice`);
    if (FIELD.test(after)) throw this.fault(`has nothing between {${name}} and ${after}, so neither has an end`);
    this.fields.push(name);
    // A field that could hold its neighbouring separators would be cut by guesswork.
    const neighbours = before.slice(-1) + (endsAfter && /^\.\w+$/.test(after) ? "" : after.slice(0, 1));
    const separators = isGreedy ? "" : neighbours.replace(/[\p{L}\p{N}*?{}]/gu, "");
    return `([^/${escaped(separators).replaceAll("-", "\\-")}]+)`;
  }

  private fault(problem: string): UsageError {
    return new UsageError(`corpus.pattern "${this.written}" ${problem}.`);
  }
}

/** Fills meta and splits, and skips what does not match. `files` have only their top folder for a label; `rows` have more. */
export function applyPattern(written: string, files: FileSource[], output: ManifestOutput): FileSource[] {
  const pattern = new PathPattern(written);
  const unmatched = new Set<string>();
  const fill = (source: FileSource, kept: Meta): boolean => {
    // The pattern may reach above the input, as "{split}/{label}/*" does when the input is data/train.
    const fields = pattern.match(source.source) ?? pattern.match(forwardSlashes(source.path));
    if (!fields) return !unmatched.add(source.source);
    const { split, ...meta } = fields;
    source.meta = Object.assign({}, kept, meta);
    if (split !== undefined) source.split = splitNamed(split) ?? split.toLowerCase();
    return true;
  };
  // A top folder that the pattern describes is a label only if the pattern says so.
  const keepsMeta = ({ isSample, source }: FileSource): boolean => isSample || source.split("/").length > pattern.depth;
  const matched = files.filter((file) => fill(file, keepsMeta(file) ? file.meta : {}));
  const { rows } = output;
  let count = 0;
  for (const row of rows) if (fill(row, row.meta)) rows[count++] = row;
  rows.length = count;
  if (unmatched.size === 0) return matched;

  const named = countedAndNamed([...unmatched], "file", `cannot be matched to "${written}"`);
  const advice = "A field holds none of the separators beside it, unless it is written as {name*}.";
  if (matched.length + count === 0) throw new UsageError(`corpus.pattern matches no file. ${named}. ${advice}`);
  output.warn(`${named}. They are skipped. ${advice}`);
  for (const source of unmatched) output.skipped.push({ source, reason: `it does not match the pattern ${written}` });
  return matched;
}
